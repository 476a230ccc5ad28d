package dev.kindred.coordinator.aggregations;

import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.routing.aggregations.ResultAllowance;
import dev.kindred.routing.mapping.Schema;
import java.util.List;

/** The aggregations of one search, on the coordinator. Not thread-safe. */
public final class AggregationMerger {
    private static final long PARTIALS_BYTES = Runtime.getRuntime().maxMemory() / 5;
    private static final long RESULTS_BYTES = Runtime.getRuntime().maxMemory() / 8;

    private final Reducers reducers;

    /**
     * Checks the request, so make this before asking the shards.
     *
     * @param schemas those of the indices searched
     * @param nowMillis what the shards are told that {@code now} is
     */
    public AggregationMerger(List<Aggregation> aggregations, List<Schema> schemas, long nowMillis) {
        TreeRules.check(aggregations);
        ResultAllowance allowance = new ResultAllowance(ResultAllowance.MAX_BUCKETS, RESULTS_BYTES);
        this.reducers = new Reducers(aggregations, new MergeContext(schemas, nowMillis, allowance));
    }

    /** The heap that the partial results of one shard may take, so that those of all shards fit here together. */
    public long bytesPerShard(int shardCount) {
        return PARTIALS_BYTES / Math.max(1, shardCount);
    }

    /** The results in the order requested, given the partial results of each shard that answered. Call it once. */
    public List<AggregationResult> merge(List<List<PartialAggregation>> byShard) {
        return reducers.reduce(position ->
                byShard.stream().map(partials -> partials.get(position)).toList());
    }
}
