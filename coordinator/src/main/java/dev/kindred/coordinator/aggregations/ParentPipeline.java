package dev.kindred.coordinator.aggregations;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.MetricResult;
import dev.kindred.routing.aggregations.ResultAllowance;
import dev.kindred.routing.values.Values;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A pipeline that works across the finished buckets of the aggregation that encloses it. */
sealed interface ParentPipeline permits CumulativeSum, Derivative, BucketSort {
    String name();

    /** The names of the siblings that it reads. */
    List<String> inputs();

    /** Adds its results to the buckets, or chooses among them. */
    List<Bucket.Builder> apply(List<Bucket.Builder> buckets, ResultAllowance allowance);

    static ParentPipeline of(Aggregation request, List<Aggregation> siblings) {
        return switch (request.getKindCase()) {
            case CUMULATIVE_SUM -> new CumulativeSum(request.getName(), request.getCumulativeSum(), siblings);
            case DERIVATIVE -> new Derivative(request.getName(), request.getDerivative(), siblings);
            default -> new BucketSort(request.getName(), request.getBucketSort(), siblings);
        };
    }

    /** As requested, except that each comes after those that it reads. */
    static List<ParentPipeline> inRunningOrder(List<ParentPipeline> requested) {
        Map<String, ParentPipeline> waiting = new LinkedHashMap<>();
        requested.forEach(pipeline -> waiting.put(pipeline.name(), pipeline));
        List<ParentPipeline> ordered = new ArrayList<>();
        while (!waiting.isEmpty()) {
            ParentPipeline ready = waiting.values().stream()
                    .filter(pipeline -> pipeline.inputs().stream().noneMatch(waiting::containsKey))
                    .findFirst()
                    .orElseThrow(() -> KindredException.illegalArgument("the [buckets_path] of the aggregation "
                            + Values.quote(waiting.keySet().iterator().next()) + " leads in a circle"));
            waiting.remove(ready.name());
            ordered.add(ready);
        }
        return ordered;
    }

    default void addResult(Bucket.Builder bucket, MetricResult.Builder metric, ResultAllowance allowance) {
        AggregationResult result =
                AggregationResult.newBuilder().setName(name()).setMetric(metric).build();
        allowance.add(result);
        bucket.addAggregations(result);
    }
}
