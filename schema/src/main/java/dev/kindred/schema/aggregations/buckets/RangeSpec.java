package dev.kindred.schema.aggregations.buckets;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.BucketRange;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.RangeAggregation;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.aggregations.tree.MergeContext;
import dev.kindred.schema.aggregations.tree.MultiBucketSpec;
import dev.kindred.schema.aggregations.tree.Reducer;
import dev.kindred.schema.aggregations.tree.Reducers;
import dev.kindred.schema.aggregations.values.FieldResolver;
import dev.kindred.schema.aggregations.values.FieldValues;
import dev.kindred.schema.aggregations.values.FormattedNumbers;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.util.Comparator;
import java.util.List;

/** {@code range} and {@code date_range}. */
public final class RangeSpec extends MultiBucketSpec {
    private static final int MAX_RANGES = 10_000;

    private final RangeAggregation options;
    private final boolean ofDates;

    private RangeSpec(Aggregation request, List<AggregationSpec> children, RangeAggregation options, boolean ofDates) {
        super(request, children);
        this.options = options;
        this.ofDates = ofDates;
    }

    public static RangeSpec ofNumbers(Aggregation request, List<AggregationSpec> children) {
        return new RangeSpec(request, children, request.getRange(), /* ofDates= */ false);
    }

    public static RangeSpec ofDates(Aggregation request, List<AggregationSpec> children) {
        return new RangeSpec(request, children, request.getDateRange(), /* ofDates= */ true);
    }

    public FieldValues values(FieldResolver fields) {
        return ofDates ? fields.dates(options.getValues()) : fields.numbers(options.getValues());
    }

    /** The ranges in the order of the request. */
    public List<NumberRange> ranges(FieldValues values) {
        List<BucketRange> ranges = checked(options.getRangesList());
        boolean dates = ofDates && values.type().isDate();
        return ranges.stream()
                .map(range -> new NumberRange(
                        range.getKey(),
                        bound(range.getFrom(), Double.NEGATIVE_INFINITY, values, dates),
                        bound(range.getTo(), Double.POSITIVE_INFINITY, values, dates)))
                .toList();
    }

    @Override
    protected Reducer reducer(MergeContext context) {
        FieldValues values = values(context.fields());
        List<NumberRange> ranges = ranges(values);
        return new ListedBucketsReducer(
                ranges.stream().map(range -> heading(range, values.format())).toList(),
                Comparator.comparing(
                        ranges::get,
                        Comparator.comparingDouble(NumberRange::from).thenComparingDouble(NumberRange::to)),
                new Reducers(children(), context));
    }

    static List<BucketRange> checked(List<BucketRange> ranges) {
        require(!ranges.isEmpty(), "[ranges] must not be empty");
        if (ranges.size() > MAX_RANGES) {
            throw new KindredException(ErrorCode.LIMIT_EXCEEDED, "[ranges] is limited to " + MAX_RANGES + " ranges");
        }
        return ranges;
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

    private static Bucket heading(NumberRange range, ValueFormat format) {
        Bucket.Builder bucket = ListedBucketsReducer.named(
                range.key().isEmpty() ? text(range.from(), format) + "-" + text(range.to(), format) : range.key());
        if (Double.isFinite(range.from())) {
            bucket.setFrom(FormattedNumbers.of(range.from(), format));
        }
        if (Double.isFinite(range.to())) {
            bucket.setTo(FormattedNumbers.of(range.to(), format));
        }
        return bucket.build();
    }

    private static String text(double bound, ValueFormat format) {
        return Double.isFinite(bound) ? format.format(bound) : "*";
    }
}
