package dev.kindred.schema.aggregations;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.schema.values.Values;

/** What part a kind of aggregation plays in a tree of them. */
public enum Role {
    LONE_BUCKET,
    MANY_BUCKETS,
    METRIC,
    /** Computes one result from the buckets of a sibling. */
    SIBLING_PIPELINE,
    /** Adds to the buckets of the enclosing aggregation, or rearranges them. */
    PARENT_PIPELINE;

    public static Role of(Aggregation aggregation) {
        return switch (aggregation.getKindCase()) {
            case CHILDREN, PARENT, NESTED, REVERSE_NESTED, FILTER, MISSING, GLOBAL -> LONE_BUCKET;
            case TERMS, MULTI_TERMS, HISTOGRAM, DATE_HISTOGRAM, RANGE, DATE_RANGE, FILTERS, COMPOSITE -> MANY_BUCKETS;
            case MIN,
                    MAX,
                    SUM,
                    AVG,
                    VALUE_COUNT,
                    STATS,
                    EXTENDED_STATS,
                    WEIGHTED_AVG,
                    CARDINALITY,
                    PERCENTILES,
                    PERCENTILE_RANKS,
                    TOP_HITS -> METRIC;
            case MIN_BUCKET, MAX_BUCKET, SUM_BUCKET, AVG_BUCKET, STATS_BUCKET -> SIBLING_PIPELINE;
            case CUMULATIVE_SUM, DERIVATIVE, BUCKET_SORT -> PARENT_PIPELINE;
            case KIND_NOT_SET ->
                throw KindredException.illegalArgument(
                        "the aggregation " + Values.quote(aggregation.getName()) + " has no kind");
        };
    }

    public boolean hasBuckets() {
        return this == LONE_BUCKET || this == MANY_BUCKETS;
    }

    public boolean isPipeline() {
        return this == SIBLING_PIPELINE || this == PARENT_PIPELINE;
    }
}
