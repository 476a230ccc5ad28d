package dev.kindred.coordinator.aggregations;

import dev.kindred.coordinator.hits.Rankings;
import dev.kindred.coordinator.memory.AnswerMemory;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialBucket;
import dev.kindred.proto.internal.Ranking;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.Hits;
import dev.kindred.routing.state.FeatureLevels;
import dev.kindred.runtime.memory.HeapPlan;
import dev.kindred.runtime.time.BoundedWait;
import dev.kindred.schema.aggregations.AggregationSpecs;
import dev.kindred.schema.aggregations.TreeRules;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.aggregations.tree.MergeContext;
import dev.kindred.schema.aggregations.tree.Reducers;
import dev.kindred.schema.aggregations.tree.ResultAllowance;
import dev.kindred.schema.aggregations.values.FieldResolver;
import dev.kindred.schema.mapping.IndexSchema;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;

/** The aggregations of one search, on the coordinator. Only {@link #admit} is thread-safe. */
public final class AggregationMerger {
    private static final long PARTIALS_BYTES = HeapPlan.ofJvm().bytes(HeapPlan.Cap.PARTIAL_AGGREGATIONS);
    private static final long RESULTS_BYTES = HeapPlan.ofJvm().bytes(HeapPlan.Cap.AGGREGATION_RESULTS);

    /** A bucket with its key and lists, or a metric, beyond its serialized size. */
    private static final int BYTES_PER_PARTIAL = 128;

    private final Reducers reducers;
    private final AnswerMemory.Lease memory;
    private final AtomicLong partialBytes = new AtomicLong();

    /**
     * Checks the request, so make this before asking the shards.
     *
     * @param schemas those of the indices searched
     * @param nowMillis what the shards are told that {@code now} is
     * @param featureLevel that of the cluster
     */
    public AggregationMerger(
            List<Aggregation> aggregations,
            List<IndexSchema> schemas,
            long nowMillis,
            int featureLevel,
            AnswerMemory.Lease memory) {
        List<AggregationSpec> specs = AggregationSpecs.of(aggregations);
        requireKnownToEveryNode(specs, featureLevel);
        TreeRules.check(specs);
        ResultAllowance allowance =
                new ResultAllowance(ResultAllowance.MAX_BUCKETS, RESULTS_BYTES, memory::holdBuckets);
        this.memory = memory;
        this.reducers = new Reducers(
                specs,
                new MergeContext(
                        new FieldResolver(schemas, nowMillis),
                        allowance,
                        AggregationMerger::pageOf,
                        BoundedWait::checkCaller));
    }

    /** The heap that the partial results of one shard may take, so that those of all shards fit here together. */
    public long bytesPerShard(int shardCount) {
        return PARTIALS_BYTES / Math.max(1, shardCount);
    }

    /** Charges the partial results of a shard as they arrive. They are held until they have been merged. */
    public void admit(List<PartialAggregation> partials) {
        long bytes = BYTES_PER_PARTIAL * countParts(partials);
        memory.holdBuckets(bytes);
        partialBytes.addAndGet(bytes);
    }

    /** The results in the order requested, given the partial results of each shard that answered. Call it once. */
    public List<AggregationResult> merge(List<List<PartialAggregation>> byShard) {
        List<AggregationResult> results = reducers.reduce(position ->
                byShard.stream().map(partials -> partials.get(position)).toList());
        memory.release(partialBytes.getAndSet(0));
        return results;
    }

    private static void requireKnownToEveryNode(List<AggregationSpec> specs, int clusterLevel) {
        for (AggregationSpec spec : specs) {
            if (spec.featureLevel() > clusterLevel) {
                String kind = spec.request().getKindCase().name().toLowerCase(Locale.ROOT);
                FeatureLevels.require(spec.featureLevel(), clusterLevel, "the [" + kind + "] aggregation");
            }
            requireKnownToEveryNode(spec.children(), clusterLevel);
        }
    }

    private static Hits pageOf(List<Ranking> rankings, int from, int size) {
        return Rankings.page(Rankings.merge(rankings, from + size), from, size);
    }

    private static long countParts(List<PartialAggregation> partials) {
        long count = partials.size();
        for (PartialAggregation partial : partials) {
            for (PartialBucket bucket : partial.getBuckets().getBucketsList()) {
                count += 1 + countParts(bucket.getAggregationsList());
            }
        }
        return count;
    }
}
