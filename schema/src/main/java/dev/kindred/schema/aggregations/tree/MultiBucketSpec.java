package dev.kindred.schema.aggregations.tree;

import dev.kindred.proto.v1.Aggregation;
import java.util.List;

/** An aggregation whose result is a list of buckets. */
public abstract non-sealed class MultiBucketSpec extends AggregationSpec {
    protected MultiBucketSpec(Aggregation request, List<AggregationSpec> children) {
        super(request, children);
    }

    /** Checks the options, and returns what merges the results of the shards. */
    protected abstract Reducer reducer(MergeContext context);

    /** Whether it has a bucket for every interval between its first and last, as a derivative needs. */
    public boolean fillsGaps() {
        return false;
    }
}
