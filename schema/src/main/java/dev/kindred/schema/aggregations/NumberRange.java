package dev.kindred.schema.aggregations;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.BucketRange;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.Values;
import java.util.List;

/**
 * One bucket of a range aggregation.
 *
 * @param key empty if the request gave none
 * @param from inclusive; negative infinity if open
 * @param to exclusive; positive infinity if open
 */
public record NumberRange(String key, double from, double to) {
    private static final int MAX_RANGES = 10_000;

    /** The ranges of a {@code range} or {@code date_range} aggregation, in the order of the request. */
    public static List<NumberRange> of(Aggregation request, FieldValues values) {
        List<BucketRange> ranges = (request.hasRange() ? request.getRange() : request.getDateRange()).getRangesList();
        if (ranges.isEmpty()) {
            throw KindredException.illegalArgument("[ranges] must not be empty");
        }
        if (ranges.size() > MAX_RANGES) {
            throw new KindredException(ErrorCode.LIMIT_EXCEEDED, "[ranges] is limited to " + MAX_RANGES + " ranges");
        }
        boolean dates = request.hasDateRange() && values.type().isDate();
        return ranges.stream()
                .map(range -> new NumberRange(
                        range.getKey(),
                        bound(range.getFrom(), Double.NEGATIVE_INFINITY, values, dates),
                        bound(range.getTo(), Double.POSITIVE_INFINITY, values, dates)))
                .toList();
    }

    private static double bound(Value bound, double open, FieldValues values, boolean dates) {
        if (Values.isNull(bound)) {
            return open;
        }
        if (dates && !bound.hasStringValue()) {
            // The format decides what a number means: with "yyyy" it is a year, with "epoch_second" seconds.
            return values.parseDouble(Values.of(Long.toString(Values.toLong(bound))));
        }
        double parsed = values.parseDouble(bound);
        if (Double.isNaN(parsed)) {
            throw KindredException.illegalArgument("the bound of a range must be a number");
        }
        return parsed;
    }
}
