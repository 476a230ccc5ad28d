package dev.kindred.client.query;

import dev.kindred.proto.v1.RangeQuery;
import dev.kindred.proto.v1.RangeRelation;
import dev.kindred.proto.v1.Value;
import java.util.function.BiConsumer;

/** Documents with a value between bounds. On a date, a bound may also be date math such as "now-7d". */
public final class Range extends Query {
    Range(Recipe recipe) {
        super(recipe);
    }

    /** Greater than. */
    public Range gt(Object bound) {
        return with(RangeQuery.Builder::setGt, bound);
    }

    /** Greater than or equal to. */
    public Range gte(Object bound) {
        return with(RangeQuery.Builder::setGte, bound);
    }

    /** Less than. */
    public Range lt(Object bound) {
        return with(RangeQuery.Builder::setLt, bound);
    }

    /** Less than or equal to. */
    public Range lte(Object bound) {
        return with(RangeQuery.Builder::setLte, bound);
    }

    /** On a field of ranges: those that lie within the bounds, instead of all that overlap them. */
    public Range within() {
        return new Range(
                then((query, codec) -> query.getRangeBuilder().setRelation(RangeRelation.RANGE_RELATION_WITHIN)));
    }

    /** On a field of ranges: those that cover all between the bounds. */
    public Range containing() {
        return new Range(
                then((query, codec) -> query.getRangeBuilder().setRelation(RangeRelation.RANGE_RELATION_CONTAINS)));
    }

    private Range with(BiConsumer<RangeQuery.Builder, Value> side, Object bound) {
        return new Range(then((query, codec) -> side.accept(query.getRangeBuilder(), codec.value(bound))));
    }
}
