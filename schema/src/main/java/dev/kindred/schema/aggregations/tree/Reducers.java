package dev.kindred.schema.aggregations.tree;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.BucketList;
import dev.kindred.schema.values.Values;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;

/** Merges the aggregations at one level of the tree: at the top, or inside the buckets of one aggregation. */
public final class Reducers {
    private final List<AggregationSpec> siblings;
    private final ResultAllowance allowance;
    private final Runnable checkCancelled;
    private final Map<Integer, Reducer> reducers = new LinkedHashMap<>();
    private final Map<String, SiblingPipelineSpec.Pipeline> siblingPipelines = new LinkedHashMap<>();
    private final List<ParentPipeline> parentPipelines;
    private final Comparator<AggregationResult> asRequested;

    public Reducers(List<AggregationSpec> siblings, MergeContext context) {
        this.siblings = siblings;
        this.allowance = context.allowance();
        this.checkCancelled = context.checkCancelled();
        Map<String, Integer> positions = new HashMap<>();
        List<ParentPipeline> unordered = new ArrayList<>();
        for (AggregationSpec spec : siblings) {
            int position = positions.size();
            positions.put(spec.name(), position);
            try {
                switch (spec) {
                    case SingleBucketSpec bucket -> reducers.put(position, bucket.reducer(context));
                    case MultiBucketSpec buckets -> reducers.put(position, buckets.reducer(context));
                    case MetricSpec metric -> reducers.put(position, metric.reducer(context));
                    case SiblingPipelineSpec pipeline -> siblingPipelines.put(spec.name(), pipeline.pipeline(siblings));
                    case ParentPipelineSpec pipeline -> unordered.add(pipeline.pipeline(siblings));
                }
            } catch (KindredException e) {
                throw new KindredException(
                        e.code(), "in the aggregation " + Values.quote(spec.name()) + ": " + e.reason(), e);
            }
        }
        this.parentPipelines = ParentPipeline.inRunningOrder(unordered);
        this.asRequested = Comparator.comparing(result -> positions.get(result.getName()));
    }

    /** The results of this level in one bucket, given the parts of the aggregation at each position. */
    public List<AggregationResult> reduce(IntFunction<List<PartialAggregation>> partsAt) {
        List<AggregationResult> results = new ArrayList<>(siblings.size());
        reducers.forEach((position, reducer) -> results.add(reducer.reduce(partsAt.apply(position))
                .setName(siblings.get(position).name())
                .build()));
        siblingPipelines.forEach((name, pipeline) ->
                results.add(pipeline.compute(results).setName(name).build()));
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
        checkCancelled.run();
        allowance.add(bucket.setDocCount(merged.docCount()).build());
        return bucket.addAllAggregations(reduce(merged::partsAt));
    }

    /**
     * Makes the buckets that an aggregation has chosen, and runs the pipelines of this level across them.
     *
     * @param heading makes a bucket that has only its key
     */
    public BucketList.Builder fillAll(List<MergedBucket> chosen, Function<MergedBucket, Bucket.Builder> heading) {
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
}
