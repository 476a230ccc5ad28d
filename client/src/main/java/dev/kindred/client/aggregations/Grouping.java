package dev.kindred.client.aggregations;

import dev.kindred.client.schema.Codec;
import dev.kindred.proto.v1.AggregationResult;
import java.util.function.BiFunction;

/**
 * An aggregation that sorts documents into one bucket or several.
 *
 * @param <R> a bucket, or a list of them
 */
public final class Grouping<R> extends Aggregation<R> {
    Grouping(Recipe recipe, BiFunction<AggregationResult, Codec, R> reader) {
        super(recipe, reader);
    }

    private Grouping(Grouping<R> base, Recipe next) {
        super(base, next);
    }

    /** Computes these in each bucket. */
    public Grouping<R> with(Aggregation<?>... inner) {
        return new Grouping<>(this, holding(inner));
    }
}
