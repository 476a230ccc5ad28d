package dev.kindred.schema.aggregations.values;

import dev.kindred.proto.v1.HistogramBounds;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.Values;
import java.util.function.LongPredicate;

/** The buckets of a histogram. Numbers are doubles packed by {@link KeyOrder#pack}, and dates are epoch milliseconds. */
public sealed interface Rounding permits NumberRounding, DateRounding {
    /** Where the bucket that holds a value starts. */
    long startOf(long value);

    /** Where the bucket after this one starts. */
    long next(long start);

    /** Whether bucket starts are packed doubles rather than epoch milliseconds. */
    boolean isFractional();

    /** A value that a request gives, in the form that the other methods take. */
    long parse(Value value);

    /** The start of the bucket that a bound of {@code extended_bounds} asks for. */
    long extendedBound(Value bound);

    /** Tells from its start whether a bucket lies within {@code hard_bounds}. */
    LongPredicate within(HistogramBounds hardBounds);

    default Value keyOf(long start) {
        return isFractional() ? Values.of(KeyOrder.unpack(start)) : Values.of(start);
    }
}
