package dev.kindred.client.aggregations;

import dev.kindred.client.schema.Codec;
import dev.kindred.proto.v1.AggregationResult;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/**
 * A summary to compute, and the key by which its typed result is read. Immutable: each option returns a new
 * aggregation that reads the same result. {@link Aggregations} makes them.
 *
 * @param <R> its result
 */
public class Aggregation<R> {
    private static final AtomicLong NAMES = new AtomicLong();

    final String name;

    private final Recipe recipe;
    private final BiFunction<AggregationResult, Codec, R> reader;

    interface Recipe {
        void fill(dev.kindred.proto.v1.Aggregation.Builder aggregation, Codec codec);
    }

    Aggregation(Recipe recipe, BiFunction<AggregationResult, Codec, R> reader) {
        this.name = "aggregation" + NAMES.incrementAndGet();
        this.recipe = recipe;
        this.reader = reader;
    }

    Aggregation(Aggregation<R> base, Recipe next) {
        this.name = base.name;
        this.reader = base.reader;
        this.recipe = (aggregation, codec) -> {
            base.recipe.fill(aggregation, codec);
            next.fill(aggregation, codec);
        };
    }

    static Recipe holding(Aggregation<?>... inner) {
        List<Aggregation<?>> added = List.of(inner);
        return (aggregation, codec) -> added.forEach(each -> aggregation.addAggregations(each.toProto(codec)));
    }

    /** Runs over the documents that the join with this scope matches, instead of over the hits. Top level only. */
    public final Aggregation<R> inScope(String scope) {
        return new Aggregation<>(this, (aggregation, codec) -> aggregation.setScope(scope));
    }

    /** Sets options that have no method here, on the aggregation's message. */
    public final Aggregation<R> customize(Consumer<dev.kindred.proto.v1.Aggregation.Builder> change) {
        return new Aggregation<>(this, (aggregation, codec) -> change.accept(aggregation));
    }

    /** The message, for a raw request. */
    public final dev.kindred.proto.v1.Aggregation toProto(Codec codec) {
        dev.kindred.proto.v1.Aggregation.Builder aggregation = dev.kindred.proto.v1.Aggregation.newBuilder();
        recipe.fill(aggregation, codec);
        return aggregation.setName(name).build();
    }

    /** Reads this aggregation's result from among those of a raw response. */
    public final R read(List<AggregationResult> results, Codec codec) {
        for (AggregationResult result : results) {
            if (result.getName().equals(name)) {
                return reader.apply(result, codec);
            }
        }
        throw new IllegalArgumentException("this aggregation was not asked for here; keep the one given to the search"
                + " in a variable, and read an inner one from its bucket");
    }
}
