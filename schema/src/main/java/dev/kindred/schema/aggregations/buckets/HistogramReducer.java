package dev.kindred.schema.aggregations.buckets;

import static java.util.Objects.requireNonNull;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.HistogramBounds;
import dev.kindred.proto.v1.HistogramOptions;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.aggregations.tree.BucketOrdering;
import dev.kindred.schema.aggregations.tree.MergeContext;
import dev.kindred.schema.aggregations.tree.MergedBucket;
import dev.kindred.schema.aggregations.tree.Reducer;
import dev.kindred.schema.aggregations.tree.Reducers;
import dev.kindred.schema.aggregations.tree.ResultAllowance;
import dev.kindred.schema.aggregations.values.FieldValues;
import dev.kindred.schema.aggregations.values.KeyOrder;
import dev.kindred.schema.aggregations.values.KeyedValues;
import dev.kindred.schema.aggregations.values.Rounding;
import dev.kindred.schema.values.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.function.UnaryOperator;

/** Merges {@code histogram} and {@code date_histogram}, and fills their gaps. */
final class HistogramReducer implements Reducer {
    private final FieldValues values;
    private final Rounding rounding;
    private final long minDocCount;
    /** The first and last buckets that {@code extended_bounds} asks for. If unset, the highest and the lowest long. */
    private final long extendedFirst;

    private final long extendedLast;

    private final BucketOrdering ordering;
    private final Reducers inside;
    private final ResultAllowance allowance;

    HistogramReducer(HistogramSpec spec, MergeContext context) {
        KeyedValues source = spec.keys(context.fields());
        HistogramOptions options = spec.options();
        this.values = source.values();
        this.rounding = requireNonNull(source.rounding());
        this.minDocCount = options.getMinDocCount();
        if (minDocCount < 0) {
            throw KindredException.illegalArgument("[min_doc_count] must not be negative");
        }
        checkBounds(options.getExtendedBounds(), options.getHardBounds());
        HistogramBounds extended = options.getExtendedBounds();
        this.extendedFirst =
                Values.isNull(extended.getMin()) ? Long.MAX_VALUE : rounding.extendedBound(extended.getMin());
        this.extendedLast =
                Values.isNull(extended.getMax()) ? Long.MIN_VALUE : rounding.extendedBound(extended.getMax());
        this.inside = new Reducers(spec.children(), context);
        this.ordering = new BucketOrdering(options.getOrderList(), spec.children());
        this.allowance = context.allowance();
    }

    @Override
    public AggregationResult.Builder reduce(List<PartialAggregation> parts) {
        SortedMap<List<Value>, MergedBucket> found =
                MergedBucket.byKey(parts, UnaryOperator.identity(), KeyOrder::compare);
        List<MergedBucket> buckets = minDocCount == 0
                ? withoutGaps(found)
                : found.values().stream()
                        .filter(bucket -> bucket.docCount() >= minDocCount)
                        .toList();
        return AggregationResult.newBuilder()
                .setBuckets(inside.fillAll(
                        ordering.sort(buckets),
                        bucket -> Bucket.newBuilder()
                                .setKey(values.show(bucket.key().getFirst()))));
    }

    private List<MergedBucket> withoutGaps(SortedMap<List<Value>, MergedBucket> found) {
        long first = found.isEmpty()
                ? extendedFirst
                : Math.min(extendedFirst, KeyOrder.pack(found.firstKey().getFirst()));
        long last = found.isEmpty()
                ? extendedLast
                : Math.max(extendedLast, KeyOrder.pack(found.lastKey().getFirst()));
        if (first <= last) {
            found.computeIfAbsent(List.of(rounding.keyOf(first)), MergedBucket::new);
            found.computeIfAbsent(List.of(rounding.keyOf(last)), MergedBucket::new);
        }
        List<MergedBucket> buckets = new ArrayList<>();
        for (MergedBucket bucket : found.values()) {
            if (!buckets.isEmpty()) {
                fillGap(buckets, KeyOrder.pack(bucket.key().getFirst()));
            }
            buckets.add(bucket);
        }
        return buckets;
    }

    private void fillGap(List<MergedBucket> buckets, long end) {
        long last = KeyOrder.pack(buckets.getLast().key().getFirst());
        for (long start = rounding.next(last); start < end; start = rounding.next(start)) {
            allowance.requireRoomFor(buckets.size() + 1L);
            buckets.add(new MergedBucket(List.of(rounding.keyOf(start))));
        }
    }

    private void checkBounds(HistogramBounds extended, HistogramBounds hard) {
        requireOrdered(extended.getMin(), extended.getMax(), "the [min] of [extended_bounds] is above its [max]");
        requireOrdered(hard.getMin(), hard.getMax(), "the [min] of [hard_bounds] is above its [max]");
        requireOrdered(hard.getMin(), extended.getMin(), "[extended_bounds] must lie within [hard_bounds]");
        requireOrdered(extended.getMax(), hard.getMax(), "[extended_bounds] must lie within [hard_bounds]");
    }

    private void requireOrdered(Value low, Value high, String problem) {
        if (!Values.isNull(low) && !Values.isNull(high) && rounding.parse(low) > rounding.parse(high)) {
            throw KindredException.illegalArgument(problem);
        }
    }
}
