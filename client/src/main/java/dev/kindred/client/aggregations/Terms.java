package dev.kindred.client.aggregations;

import dev.kindred.proto.v1.TermsCut;
import java.util.List;
import java.util.function.Consumer;

/** A bucket for each of the leading values of a field: those of the most documents, unless it is ordered otherwise. */
public final class Terms extends Aggregation<List<Bucket>> {
    Terms(Recipe recipe) {
        super(recipe, Bucket::listOf);
    }

    private Terms(Terms base, Recipe next) {
        super(base, next);
    }

    /** Computes these in each bucket. */
    public Terms with(Aggregation<?>... inner) {
        return new Terms(this, holding(inner));
    }

    /** How many buckets to return. The default is 10. */
    public Terms size(int buckets) {
        return cut(cut -> cut.setSize(buckets));
    }

    /** Leaves out the values of fewer documents. */
    public Terms minCount(long documents) {
        return cut(cut -> cut.setMinDocCount(documents));
    }

    /** Orders by rising value. */
    public Terms orderByKey() {
        return cut(cut -> cut.addOrderBuilder().setPath("_key"));
    }

    /** Orders by one of the aggregations given to {@link #with}, greatest first: a number, or one bucket's count. */
    public Terms highestFirst(Aggregation<?> inner) {
        return cut(cut -> cut.addOrderBuilder().setPath(inner.name).setDescending(true));
    }

    /** As {@link #highestFirst}, least first. */
    public Terms lowestFirst(Aggregation<?> inner) {
        return cut(cut -> cut.addOrderBuilder().setPath(inner.name));
    }

    private Terms cut(Consumer<TermsCut.Builder> change) {
        return new Terms(
                this,
                (aggregation, codec) ->
                        change.accept(aggregation.getTermsBuilder().getCutBuilder()));
    }
}
