package dev.kindred.schema.aggregations.values;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.HistogramAggregation;
import dev.kindred.proto.v1.HistogramBounds;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.Values;
import java.util.function.LongPredicate;

/** Buckets of equal width. */
final class NumberRounding implements Rounding {
    private final FieldValues values;
    private final double interval;
    private final double offset;

    NumberRounding(HistogramAggregation request, FieldValues values) {
        this.values = values;
        this.interval = request.getInterval();
        this.offset = request.getOffset();
        if (!(interval > 0) || Double.isInfinite(interval) || !Double.isFinite(offset)) {
            throw KindredException.illegalArgument(
                    "[interval] must be above 0, and [interval] and [offset] must be finite");
        }
    }

    @Override
    public long startOf(long value) {
        return KeyOrder.pack(floor(KeyOrder.unpack(value)));
    }

    @Override
    public long next(long start) {
        // Aiming at the middle of the next bucket keeps rounding errors from landing in this one again.
        return KeyOrder.pack(floor(KeyOrder.unpack(start) + interval + interval / 2));
    }

    @Override
    public boolean isFractional() {
        return true;
    }

    @Override
    public long parse(Value value) {
        return KeyOrder.pack(values.parseDouble(value));
    }

    @Override
    public long extendedBound(Value bound) {
        return startOf(parse(bound));
    }

    @Override
    public LongPredicate within(HistogramBounds hardBounds) {
        long least = Values.isNull(hardBounds.getMin()) ? Long.MIN_VALUE : parse(hardBounds.getMin());
        long most = Values.isNull(hardBounds.getMax()) ? Long.MAX_VALUE : parse(hardBounds.getMax());
        return start -> start >= least && start <= most;
    }

    private double floor(double value) {
        return Math.floor((value - offset) / interval) * interval + offset;
    }
}
