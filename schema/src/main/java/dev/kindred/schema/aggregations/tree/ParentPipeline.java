package dev.kindred.schema.aggregations.tree;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.SetMultimap;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.MetricResult;
import dev.kindred.schema.values.Values;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A pipeline that works across the finished buckets of the aggregation that encloses it. */
public interface ParentPipeline {
    String name();

    /** The names of the siblings that it reads. */
    List<String> inputs();

    /** Adds its results to the buckets, or chooses among them. */
    List<Bucket.Builder> apply(List<Bucket.Builder> buckets, ResultAllowance allowance);

    /** In the order requested, except that each comes after those that it reads. */
    static List<ParentPipeline> inRunningOrder(List<ParentPipeline> requested) {
        Set<String> waiting =
                requested.stream().map(ParentPipeline::name).collect(Collectors.toCollection(LinkedHashSet::new));
        SetMultimap<String, Integer> readers = HashMultimap.create();
        for (int position = 0; position < requested.size(); position++) {
            for (String input : requested.get(position).inputs()) {
                readers.put(input, position);
            }
        }
        // A pipeline is looked at once to begin with, and again when something that it reads has run.
        NavigableSet<Integer> candidates =
                IntStream.range(0, requested.size()).boxed().collect(Collectors.toCollection(TreeSet::new));
        List<ParentPipeline> ordered = new ArrayList<>();
        while (!candidates.isEmpty()) {
            ParentPipeline next = requested.get(candidates.removeFirst());
            if (next.inputs().stream().noneMatch(waiting::contains)) {
                waiting.remove(next.name());
                ordered.add(next);
                candidates.addAll(readers.get(next.name()));
            }
        }
        if (!waiting.isEmpty()) {
            throw KindredException.illegalArgument("the [buckets_path] of the aggregation "
                    + Values.quote(waiting.iterator().next()) + " leads in a circle");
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
