package dev.kindred.client.query;

import dev.kindred.client.schema.Codec;
import dev.kindred.proto.v1.HasParentQuery;
import java.util.function.BiConsumer;

/** Children whose parent matches. */
public final class HasParent extends Query {
    HasParent(Recipe recipe) {
        super(recipe);
    }

    /** Gives each child its parent's score, instead of 1. */
    public HasParent scored() {
        return with((join, codec) -> join.setScore(true));
    }

    /** Returns each hit's parent with it. */
    public HasParent innerHits() {
        return innerHits(InnerHits.top(1));
    }

    /** Returns each hit's parent with it, under a name or with highlights. */
    public HasParent innerHits(InnerHits wanted) {
        return with((join, codec) -> join.setInnerHits(wanted.toProto(codec)));
    }

    /** Names all the parents that match, for an aggregation's {@code inScope}. */
    public HasParent scope(String name) {
        return with((join, codec) -> join.setScope(name));
    }

    private HasParent with(BiConsumer<HasParentQuery.Builder, Codec> change) {
        return new HasParent(then((query, codec) -> change.accept(query.getHasParentBuilder(), codec)));
    }
}
