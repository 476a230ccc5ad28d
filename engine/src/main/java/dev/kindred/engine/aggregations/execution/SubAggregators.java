package dev.kindred.engine.aggregations.execution;

import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialBucket;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The aggregators inside the buckets of one aggregation. */
public final class SubAggregators {
    private final Workspace workspace;
    private final List<AggregationSpec> specs;
    private final List<Aggregator> aggregators;

    public SubAggregators(AggregationSpec enclosing, Level level) {
        this.workspace = level.workspace();
        this.specs = enclosing.children();
        this.aggregators = specs.stream().map(level::aggregatorOf).toList();
    }

    /** Whether any of them reads documents. */
    public boolean readDocuments() {
        return specs.stream().anyMatch(spec -> !spec.isPipeline());
    }

    /** Runs them all in some buckets. */
    public Contents aggregate(Buckets buckets) throws IOException {
        List<Aggregator.Partials> outcomes = new ArrayList<>(aggregators.size());
        for (Aggregator aggregator : aggregators) {
            outcomes.add(aggregator.aggregate(buckets));
        }
        return (bucket, key, docCount) -> {
            PartialBucket.Builder partial =
                    PartialBucket.newBuilder().addAllKey(key).setDocCount(docCount);
            workspace.keep(partial.build());
            for (Aggregator.Partials outcome : outcomes) {
                PartialAggregation inner = outcome.of(bucket);
                partial.addAggregations(inner.hasBuckets() ? inner : workspace.keep(inner));
            }
            return partial.build();
        };
    }

    /** What was found inside each bucket. */
    @FunctionalInterface
    public interface Contents {
        PartialBucket toPartial(int bucket, List<Value> key, long docCount);
    }
}
