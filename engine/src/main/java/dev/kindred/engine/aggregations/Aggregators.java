package dev.kindred.engine.aggregations;

import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialBucket;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.aggregations.Role;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The aggregators inside the buckets of one aggregation. */
final class Aggregators {
    private final Workspace workspace;
    private final List<Aggregation> requests;
    private final List<Aggregator> aggregators;

    Aggregators(Aggregation enclosing, Level level) {
        this.workspace = level.workspace();
        this.requests = enclosing.getAggregationsList();
        this.aggregators = requests.stream().map(request -> of(request, level)).toList();
    }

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

    /** Whether any of them reads documents. */
    boolean readDocuments() {
        return requests.stream().anyMatch(request -> !Role.of(request).isPipeline());
    }

    /** Runs them all in some buckets. */
    Contents aggregate(Buckets buckets) throws IOException {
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
    interface Contents {
        PartialBucket toPartial(int bucket, List<Value> key, long docCount);
    }
}
