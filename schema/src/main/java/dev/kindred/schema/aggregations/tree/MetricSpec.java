package dev.kindred.schema.aggregations.tree;

import dev.kindred.proto.v1.Aggregation;
import java.util.List;

/** An aggregation that sums up the documents of a bucket, and has no buckets of its own. */
public abstract non-sealed class MetricSpec extends AggregationSpec {
    protected MetricSpec(Aggregation request) {
        super(request, List.of());
    }

    /** Checks the options, and returns what merges the results of the shards. */
    protected abstract Reducer reducer(MergeContext context);
}
