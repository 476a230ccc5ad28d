package dev.kindred.coordinator.aggregations;

import com.google.common.collect.Ordering;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.BucketOrder;
import dev.kindred.proto.v1.BucketSortAggregation;
import dev.kindred.proto.v1.GapPolicy;
import dev.kindred.routing.aggregations.BucketPath;
import dev.kindred.routing.aggregations.ResultAllowance;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Sorts finished buckets, by pipelines too, and keeps a page of them. Buckets with a skipped gap are dropped. */
record BucketSort(String name, List<PipelineReader> readers, Comparator<Bucket.Builder> order, int from, int size)
        implements ParentPipeline {
    static BucketSort of(String name, BucketSortAggregation request, List<Aggregation> siblings) {
        if (request.getSortCount() == 0 && !request.hasSize() && request.getFrom() == 0) {
            throw KindredException.illegalArgument("[bucket_sort] requires one of [sort], [from] and [size]");
        }
        int size = request.hasSize() ? request.getSize() : Integer.MAX_VALUE;
        if (request.getFrom() < 0 || size < 1) {
            throw KindredException.illegalArgument("[from] must not be negative, and [size] must be at least 1");
        }
        BucketOrdering.checkCount(request.getSortList());
        List<PipelineReader> readers = new ArrayList<>();
        List<Comparator<Bucket.Builder>> orders = new ArrayList<>();
        for (BucketOrder sort : request.getSortList()) {
            Comparator<Bucket.Builder> rising = BucketKeys::compare;
            if (!sort.getPath().equals(BucketPath.KEY)) {
                PipelineReader reader =
                        new PipelineReader(BucketPath.resolve(sort.getPath(), siblings), request.getGapPolicy());
                readers.add(reader);
                rising = Comparator.comparingDouble(bucket -> numberOf(reader, bucket));
            }
            orders.add(sort.getDescending() ? rising.reversed() : rising);
        }
        return new BucketSort(name, readers, Ordering.compound(orders), request.getFrom(), size);
    }

    @Override
    public List<String> inputs() {
        return readers.stream().flatMap(reader -> reader.inputs().stream()).toList();
    }

    @Override
    public List<Bucket.Builder> apply(List<Bucket.Builder> buckets, ResultAllowance allowance) {
        return buckets.stream()
                .filter(bucket -> readers.stream().noneMatch(reader -> Double.isNaN(numberOf(reader, bucket))))
                .sorted(order)
                .skip(from)
                .limit(size)
                .toList();
    }

    private static double numberOf(PipelineReader reader, Bucket.Builder bucket) {
        return reader.read(bucket).orElse(reader.gapPolicy() == GapPolicy.GAP_POLICY_INSERT_ZEROS ? 0 : Double.NaN);
    }
}
