package dev.kindred.client.query;

import dev.kindred.proto.v1.RangeQuery;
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

    private Range with(BiConsumer<RangeQuery.Builder, Value> side, Object bound) {
        return new Range(then((query, codec) -> side.accept(query.getRangeBuilder(), codec.value(bound))));
    }
}
