package dev.kindred.engine.aggregations;

import dev.kindred.engine.aggregations.buckets.FilterBuckets;
import dev.kindred.engine.aggregations.buckets.JoinBuckets;
import dev.kindred.engine.aggregations.buckets.MissingBucket;
import dev.kindred.engine.aggregations.buckets.NestedBuckets;
import dev.kindred.engine.aggregations.buckets.RangeBuckets;
import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Level;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.grouping.CompositeAggregator;
import dev.kindred.engine.aggregations.grouping.HistogramAggregator;
import dev.kindred.engine.aggregations.grouping.TermsAggregator;
import dev.kindred.engine.aggregations.metrics.CardinalityAggregator;
import dev.kindred.engine.aggregations.metrics.PercentilesAggregator;
import dev.kindred.engine.aggregations.metrics.StatsAggregator;
import dev.kindred.engine.aggregations.metrics.TopHitsAggregator;
import dev.kindred.engine.aggregations.metrics.ValueCountAggregator;
import dev.kindred.engine.aggregations.metrics.WeightedAvgAggregator;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.v1.Aggregation;

/** Chooses the aggregator for each kind of aggregation. */
final class Aggregators {
    private Aggregators() {}

    static Aggregator of(Aggregation request, Level level) {
        Workspace workspace = level.workspace();
        return switch (request.getKindCase()) {
            case CHILDREN, PARENT -> JoinBuckets.aggregator(request, level);
            case NESTED -> NestedBuckets.descending(request, level);
            case REVERSE_NESTED -> NestedBuckets.ascending(request, level);
            case FILTER, FILTERS, GLOBAL -> FilterBuckets.aggregator(request, level);
            case MISSING -> MissingBucket.aggregator(request, level);
            case RANGE, DATE_RANGE -> RangeBuckets.aggregator(request, level);
            case TERMS, MULTI_TERMS -> new TermsAggregator(request, level);
            case HISTOGRAM, DATE_HISTOGRAM -> new HistogramAggregator(request, level);
            case COMPOSITE -> new CompositeAggregator(request, level);
            case MIN, MAX, SUM, AVG, STATS, EXTENDED_STATS -> new StatsAggregator(request, workspace);
            case VALUE_COUNT -> new ValueCountAggregator(request.getValueCount(), workspace);
            case WEIGHTED_AVG -> new WeightedAvgAggregator(request.getWeightedAvg(), workspace);
            case CARDINALITY -> new CardinalityAggregator(request.getCardinality(), workspace);
            case PERCENTILES, PERCENTILE_RANKS -> new PercentilesAggregator(request, workspace);
            case TOP_HITS -> new TopHitsAggregator(request.getTopHits(), level);
            case MIN_BUCKET,
                    MAX_BUCKET,
                    SUM_BUCKET,
                    AVG_BUCKET,
                    STATS_BUCKET,
                    CUMULATIVE_SUM,
                    DERIVATIVE,
                    BUCKET_SORT,
                    KIND_NOT_SET -> owners -> owner -> PartialAggregation.getDefaultInstance();
        };
    }
}
