package dev.kindred.coordinator.aggregations;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.BucketKey;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.FiltersAggregation;
import dev.kindred.schema.aggregations.FieldValues;
import dev.kindred.schema.aggregations.Metrics;
import dev.kindred.schema.aggregations.NumberRange;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Merges ranges and filters, whose buckets the request lists. */
final class ListedBucketsReducer implements Reducer {
    private static final int MAX_FILTERS = 1_024;

    /** The buckets with only their keys, in the order of the request. */
    private final List<Bucket> headings;
    /** Positions in the request, in the order of the answer. */
    private final List<Integer> positions;

    private final Reducers inside;

    private ListedBucketsReducer(List<Bucket> headings, Comparator<Integer> order, Reducers inside) {
        this.headings = headings;
        this.positions =
                IntStream.range(0, headings.size()).boxed().sorted(order).toList();
        this.inside = inside;
    }

    static Reducer ofRanges(Aggregation request, MergeContext context) {
        FieldValues values = request.hasRange()
                ? context.numbers(request.getRange().getValues())
                : context.dates(request.getDateRange().getValues());
        List<NumberRange> ranges = NumberRange.of(request, values);
        return new ListedBucketsReducer(
                ranges.stream().map(range -> heading(range, values.format())).toList(),
                Comparator.comparing(
                        ranges::get,
                        Comparator.comparingDouble(NumberRange::from).thenComparingDouble(NumberRange::to)),
                new Reducers(request.getAggregationsList(), context));
    }

    static Reducer ofFilters(Aggregation request, MergeContext context) {
        FiltersAggregation filters = request.getFilters();
        if (filters.getFiltersCount() == 0) {
            throw KindredException.illegalArgument("[filters] must not be empty");
        }
        if (filters.getFiltersCount() > MAX_FILTERS) {
            throw new KindredException(ErrorCode.LIMIT_EXCEEDED, "[filters] is limited to " + MAX_FILTERS + " filters");
        }
        List<Bucket> headings = new ArrayList<>();
        filters.getFiltersList()
                .forEach(filter -> headings.add(named(filter.getKey()).build()));
        if (filters.hasOtherBucketKey()) {
            headings.add(named(filters.getOtherBucketKey()).build());
        }
        return new ListedBucketsReducer(
                headings, Comparator.naturalOrder(), new Reducers(request.getAggregationsList(), context));
    }

    @Override
    public AggregationResult.Builder reduce(List<PartialAggregation> parts) {
        List<MergedBucket> buckets = positions.stream()
                .map(position -> MergedBucket.at(position, parts))
                .toList();
        return AggregationResult.newBuilder()
                .setBuckets(inside.fillAll(
                        buckets,
                        bucket -> headings.get((int) bucket.key().getFirst().getLongValue()).toBuilder()));
    }

    private static Bucket heading(NumberRange range, ValueFormat format) {
        Bucket.Builder bucket = named(
                range.key().isEmpty() ? text(range.from(), format) + "-" + text(range.to(), format) : range.key());
        if (Double.isFinite(range.from())) {
            bucket.setFrom(Metrics.number(range.from(), format));
        }
        if (Double.isFinite(range.to())) {
            bucket.setTo(Metrics.number(range.to(), format));
        }
        return bucket.build();
    }

    private static String text(double bound, ValueFormat format) {
        return Double.isFinite(bound) ? format.format(bound) : "*";
    }

    private static Bucket.Builder named(String key) {
        return Bucket.newBuilder().setKey(BucketKey.newBuilder().setValue(Values.of(key)));
    }
}
