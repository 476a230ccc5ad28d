package dev.kindred.schema.aggregations.pipelines;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.BucketOrder;
import dev.kindred.proto.v1.BucketSortAggregation;
import dev.kindred.proto.v1.GapPolicy;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.aggregations.tree.BucketKeys;
import dev.kindred.schema.aggregations.tree.BucketOrdering;
import dev.kindred.schema.aggregations.tree.BucketPath;
import dev.kindred.schema.aggregations.tree.ParentPipeline;
import dev.kindred.schema.aggregations.tree.ParentPipelineSpec;
import dev.kindred.schema.aggregations.tree.ResultAllowance;
import dev.kindred.schema.aggregations.values.KeyOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * {@code bucket_sort}: sorts finished buckets, also by the results of pipelines, and keeps a page of them. A bucket with
 * a gap sorts last, and one that has a gap for every criterion is dropped.
 */
public final class BucketSortSpec extends ParentPipelineSpec {
    public BucketSortSpec(Aggregation request) {
        super(request);
    }

    @Override
    protected ParentPipeline pipeline(List<AggregationSpec> siblings) {
        return new BucketSort(name(), request().getBucketSort(), siblings);
    }

    private static final class BucketSort implements ParentPipeline {
        private final String name;
        private final List<Criterion> criteria = new ArrayList<>();
        private final int from;
        private final int size;

        /** With no reader, the criterion is the key. */
        private record Criterion(@Nullable PipelineReader reader, boolean descending) {
            double numberOf(Bucket.Builder bucket) {
                return reader == null
                        ? 0
                        : reader.read(bucket)
                                .orElse(reader.gapPolicy() == GapPolicy.GAP_POLICY_INSERT_ZEROS ? 0 : Double.NaN);
            }

            int compare(Bucket.Builder left, Bucket.Builder right) {
                if (reader != null) {
                    return KeyOrder.compareNumbers(numberOf(left), numberOf(right), descending);
                }
                return descending ? BucketKeys.compare(right, left) : BucketKeys.compare(left, right);
            }
        }

        BucketSort(String name, BucketSortAggregation request, List<AggregationSpec> siblings) {
            this.name = name;
            this.from = request.getFrom();
            this.size = request.hasSize() ? request.getSize() : Integer.MAX_VALUE;
            if (request.getSortCount() == 0 && !request.hasSize() && from == 0) {
                throw KindredException.illegalArgument("[bucket_sort] requires one of [sort], [from] and [size]");
            }
            if (from < 0 || size < 1) {
                throw KindredException.illegalArgument("[from] must not be negative, and [size] must be at least 1");
            }
            BucketOrdering.checkCount(request.getSortList());
            for (BucketOrder sort : request.getSortList()) {
                PipelineReader reader = sort.getPath().equals(BucketPath.KEY)
                        ? null
                        : new PipelineReader(BucketPath.resolve(sort.getPath(), siblings), request.getGapPolicy());
                criteria.add(new Criterion(reader, sort.getDescending()));
            }
        }

        @Override
        public String name() {
            return name;
        }

        @Override
        public List<String> inputs() {
            return criteria.stream()
                    .map(Criterion::reader)
                    .filter(Objects::nonNull)
                    .flatMap(reader -> reader.inputs().stream())
                    .toList();
        }

        @Override
        public List<Bucket.Builder> apply(List<Bucket.Builder> buckets, ResultAllowance allowance) {
            return buckets.stream()
                    .filter(bucket -> criteria.isEmpty()
                            || !criteria.stream().allMatch(criterion -> Double.isNaN(criterion.numberOf(bucket))))
                    .sorted(this::compare)
                    .skip(from)
                    .limit(size)
                    .toList();
        }

        private int compare(Bucket.Builder left, Bucket.Builder right) {
            int order = 0;
            for (int i = 0; order == 0 && i < criteria.size(); i++) {
                order = criteria.get(i).compare(left, right);
            }
            return order;
        }
    }
}
