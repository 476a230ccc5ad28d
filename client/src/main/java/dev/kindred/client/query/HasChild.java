package dev.kindred.client.query;

import dev.kindred.client.schema.Codec;
import dev.kindred.proto.v1.HasChildQuery;
import java.util.function.BiConsumer;

/** Parents with children that match. */
public final class HasChild extends Query {
    HasChild(Recipe recipe) {
        super(recipe);
    }

    /** Scores each parent by its matching children, instead of as 1. */
    public HasChild score(Fold mode) {
        return with((join, codec) -> join.setScoreMode(mode.scoreMode()));
    }

    /** The fewest matching children. The default is 1; with 0, parents with none match too. */
    public HasChild minChildren(int count) {
        return with((join, codec) -> join.setMinChildren(count));
    }

    /** The most matching children. */
    public HasChild maxChildren(int count) {
        return with((join, codec) -> join.setMaxChildren(count));
    }

    /** Returns each hit's three best matching children with it. */
    public HasChild innerHits() {
        return innerHits(InnerHits.top(InnerHits.DEFAULT_SIZE));
    }

    /** Returns each hit's matching children with it. */
    public HasChild innerHits(InnerHits wanted) {
        return with((join, codec) -> join.setInnerHits(wanted.toProto(codec)));
    }

    /** Names all the children that match, for an aggregation's {@code inScope}. */
    public HasChild scope(String name) {
        return with((join, codec) -> join.setScope(name));
    }

    private HasChild with(BiConsumer<HasChildQuery.Builder, Codec> change) {
        return new HasChild(then((query, codec) -> change.accept(query.getHasChildBuilder(), codec)));
    }
}
