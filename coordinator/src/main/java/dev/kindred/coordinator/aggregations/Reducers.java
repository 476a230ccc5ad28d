package dev.kindred.coordinator.aggregations;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.BucketList;
import dev.kindred.runtime.time.BoundedWait;
import dev.kindred.schema.aggregations.ResultAllowance;
import dev.kindred.schema.aggregations.Role;
import dev.kindred.schema.values.Values;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;

/** The aggregations that share a level of the tree: the top, or the buckets of one aggregation. */
final class Reducers {
    private final List<Aggregation> siblings;
    private final ResultAllowance allowance;
    private final Map<Integer, Reducer> reducers = new LinkedHashMap<>();
    private final List<BucketMetric> siblingPipelines = new ArrayList<>();
    private final List<ParentPipeline> parentPipelines;
    private final Comparator<AggregationResult> asRequested;

    Reducers(List<Aggregation> siblings, MergeContext context) {
        this.siblings = siblings;
        this.allowance = context.allowance();
        Map<String, Integer> positions = new HashMap<>();
        List<ParentPipeline> unordered = new ArrayList<>();
        for (Aggregation request : siblings) {
            int position = positions.size();
            positions.put(request.getName(), position);
            try {
                switch (Role.of(request)) {
                    case SIBLING_PIPELINE -> siblingPipelines.add(new BucketMetric(request, siblings));
                    case PARENT_PIPELINE -> unordered.add(ParentPipeline.of(request, siblings));
                    case LONE_BUCKET, MANY_BUCKETS, METRIC -> reducers.put(position, reducerOf(request, context));
                }
            } catch (KindredException e) {
                throw new KindredException(
                        e.code(), "in the aggregation " + Values.quote(request.getName()) + ": " + e.reason(), e);
            }
        }
        this.parentPipelines = ParentPipeline.inRunningOrder(unordered);
        this.asRequested = Comparator.comparing(result -> positions.get(result.getName()));
    }

    /** The results of this level in one bucket, given the parts of the aggregation at each position. */
    List<AggregationResult> reduce(IntFunction<List<PartialAggregation>> partsAt) {
        List<AggregationResult> results = new ArrayList<>(siblings.size());
        reducers.forEach((position, reducer) -> results.add(reducer.reduce(partsAt.apply(position))
                .setName(siblings.get(position).getName())
                .build()));
        for (BucketMetric pipeline : siblingPipelines) {
            results.add(pipeline.compute(results));
        }
        for (AggregationResult result : results) {
            allowance.add(result.hasBucket() || result.hasBuckets() ? Values.of(result.getName()) : result);
        }
        if (!siblingPipelines.isEmpty()) {
            results.sort(asRequested);
        }
        return results;
    }

    /** Gives a bucket its count and the results of this level. */
    Bucket.Builder fill(Bucket.Builder bucket, MergedBucket merged) {
        BoundedWait.checkCaller();
        allowance.add(bucket.setDocCount(merged.docCount()).build());
        return bucket.addAllAggregations(reduce(merged::partsAt));
    }

    /**
     * Makes the buckets that an aggregation has chosen, and runs the pipelines of this level across them.
     *
     * @param heading makes a bucket that has only its key
     */
    BucketList.Builder fillAll(List<MergedBucket> chosen, Function<MergedBucket, Bucket.Builder> heading) {
        allowance.addBuckets(chosen.size());
        List<Bucket.Builder> buckets = new ArrayList<>(chosen.size());
        for (MergedBucket merged : chosen) {
            buckets.add(fill(heading.apply(merged), merged));
        }
        for (ParentPipeline pipeline : parentPipelines) {
            buckets = pipeline.apply(buckets, allowance);
        }
        BucketList.Builder list = BucketList.newBuilder();
        for (Bucket.Builder bucket : buckets) {
            if (!parentPipelines.isEmpty()) {
                List<AggregationResult> sorted = bucket.getAggregationsList().stream()
                        .sorted(asRequested)
                        .toList();
                bucket.clearAggregations().addAllAggregations(sorted);
            }
            list.addBuckets(bucket);
        }
        return list;
    }

    private static Reducer reducerOf(Aggregation request, MergeContext context) {
        return switch (request.getKindCase()) {
            case CHILDREN, PARENT, NESTED, REVERSE_NESTED, FILTER, MISSING, GLOBAL ->
                new LoneBucketReducer(request, context);
            case TERMS, MULTI_TERMS -> new TermsReducer(request, context);
            case HISTOGRAM, DATE_HISTOGRAM -> new HistogramReducer(request, context);
            case RANGE, DATE_RANGE -> ListedBucketsReducer.ofRanges(request, context);
            case FILTERS -> ListedBucketsReducer.ofFilters(request, context);
            case COMPOSITE -> new CompositeReducer(request, context);
            case TOP_HITS -> new TopHitsReducer(request.getTopHits());
            default -> new MetricReducer(request, context);
        };
    }
}
