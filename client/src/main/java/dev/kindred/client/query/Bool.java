package dev.kindred.client.query;

import dev.kindred.proto.v1.BoolQuery;
import java.util.List;
import java.util.function.BiConsumer;

/** A combination of queries. With no clauses, it matches every document. */
public final class Bool extends Query {
    Bool(Recipe recipe) {
        super(recipe);
    }

    /** All must match, and add to the score. */
    public Bool must(Query... clauses) {
        return with(BoolQuery.Builder::addMust, clauses);
    }

    /** All must match, and add nothing to the score. */
    public Bool filter(Query... clauses) {
        return with(BoolQuery.Builder::addFilter, clauses);
    }

    /** Those that match add to the score. One must, unless there is a {@link #must} or a {@link #filter}. */
    public Bool should(Query... clauses) {
        return with(BoolQuery.Builder::addShould, clauses);
    }

    /** None may match. */
    public Bool mustNot(Query... clauses) {
        return with(BoolQuery.Builder::addMustNot, clauses);
    }

    /** How many {@link #should} clauses must match. */
    public Bool minimumShouldMatch(int count) {
        return new Bool(then((query, codec) -> query.getBoolBuilder().setMinimumShouldMatch(Integer.toString(count))));
    }

    private Bool with(BiConsumer<BoolQuery.Builder, dev.kindred.proto.v1.Query> kind, Query... clauses) {
        List<Query> added = List.of(clauses);
        return new Bool(then(
                (query, codec) -> added.forEach(clause -> kind.accept(query.getBoolBuilder(), clause.toProto(codec)))));
    }
}
