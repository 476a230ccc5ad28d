package dev.kindred.client.query;

import dev.kindred.client.schema.Codec;
import java.util.function.Consumer;

/** Selects and scores documents. Immutable: each option returns a new query. {@link Queries} makes them. */
public class Query {
    private final Recipe recipe;

    /** Runs once the index is known, since only its schema can name classes and fields. */
    interface Recipe {
        void fill(dev.kindred.proto.v1.Query.Builder query, Codec codec);
    }

    Query(Recipe recipe) {
        this.recipe = recipe;
    }

    final Recipe then(Recipe next) {
        return (query, codec) -> {
            recipe.fill(query, codec);
            next.fill(query, codec);
        };
    }

    /** Documents that match both, scored by the sum. */
    public final Query and(Query other) {
        return Queries.bool().must(this, other);
    }

    /** Documents that match either. */
    public final Query or(Query other) {
        return Queries.bool().should(this, other);
    }

    /** Multiplies the score. */
    public final Query boost(double factor) {
        return new Query(then((query, codec) -> query.setBoost((float) factor)));
    }

    /** Has each hit that this query matches list the name. */
    public final Query named(String name) {
        return new Query(then((query, codec) -> query.setName(name)));
    }

    /** Sets options that have no method here, on the query's message. */
    public final Query customize(Consumer<dev.kindred.proto.v1.Query.Builder> change) {
        return new Query(then((query, codec) -> change.accept(query)));
    }

    /** The message, for a raw request. */
    public final dev.kindred.proto.v1.Query toProto(Codec codec) {
        dev.kindred.proto.v1.Query.Builder query = dev.kindred.proto.v1.Query.newBuilder();
        recipe.fill(query, codec);
        return query.build();
    }
}
