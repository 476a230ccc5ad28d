package dev.kindred.client.query;

import dev.kindred.client.schema.Codec;
import dev.kindred.proto.v1.TopChildrenQuery;
import java.util.function.BiConsumer;

/** The parents of the best matching children, found without scoring every child. */
public final class TopChildren extends Query {
    TopChildren(Recipe recipe) {
        super(recipe);
    }

    /** {@code MAX}, which is the default, {@code SUM} or {@code AVG}, over the children taken. */
    public TopChildren score(Fold mode) {
        return with((join, codec) -> join.setScoreMode(mode.scoreMode()));
    }

    /** How many children each shard takes at first for each hit wanted. The default is 5. */
    public TopChildren factor(int factor) {
        return with((join, codec) -> join.setFactor(factor));
    }

    /** How many times more each further round takes. The default is 2. */
    public TopChildren incrementalFactor(int factor) {
        return with((join, codec) -> join.setIncrementalFactor(factor));
    }

    /** Takes every matching child. */
    public TopChildren exact() {
        return with((join, codec) -> join.setExact(true));
    }

    /** Returns each hit's three best matching children with it. */
    public TopChildren innerHits() {
        return innerHits(InnerHits.top(InnerHits.DEFAULT_SIZE));
    }

    /** Returns each hit's matching children with it. */
    public TopChildren innerHits(InnerHits wanted) {
        return with((join, codec) -> join.setInnerHits(wanted.toProto(codec)));
    }

    /** Names all the children that match, taken or not, for an aggregation's {@code inScope}. */
    public TopChildren scope(String name) {
        return with((join, codec) -> join.setScope(name));
    }

    private TopChildren with(BiConsumer<TopChildrenQuery.Builder, Codec> change) {
        return new TopChildren(then((query, codec) -> change.accept(query.getTopChildrenBuilder(), codec)));
    }
}
