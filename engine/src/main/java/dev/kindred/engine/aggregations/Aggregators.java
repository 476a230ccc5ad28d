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
import dev.kindred.engine.aggregations.grouping.GeoGridAggregator;
import dev.kindred.engine.aggregations.grouping.HistogramAggregator;
import dev.kindred.engine.aggregations.grouping.RareTermsAggregator;
import dev.kindred.engine.aggregations.grouping.TermsAggregator;
import dev.kindred.engine.aggregations.metrics.CardinalityAggregator;
import dev.kindred.engine.aggregations.metrics.DigestAggregator;
import dev.kindred.engine.aggregations.metrics.HdrAggregator;
import dev.kindred.engine.aggregations.metrics.PointsAggregator;
import dev.kindred.engine.aggregations.metrics.StatsAggregator;
import dev.kindred.engine.aggregations.metrics.TopHitsAggregator;
import dev.kindred.engine.aggregations.metrics.ValueCountAggregator;
import dev.kindred.engine.aggregations.metrics.WeightedAvgAggregator;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.schema.aggregations.buckets.CompositeSpec;
import dev.kindred.schema.aggregations.buckets.FilterSpec;
import dev.kindred.schema.aggregations.buckets.FiltersSpec;
import dev.kindred.schema.aggregations.buckets.GeoDistanceSpec;
import dev.kindred.schema.aggregations.buckets.GeoGridSpec;
import dev.kindred.schema.aggregations.buckets.GlobalSpec;
import dev.kindred.schema.aggregations.buckets.HistogramSpec;
import dev.kindred.schema.aggregations.buckets.JoinSpec;
import dev.kindred.schema.aggregations.buckets.MissingSpec;
import dev.kindred.schema.aggregations.buckets.NestedSpec;
import dev.kindred.schema.aggregations.buckets.RangeSpec;
import dev.kindred.schema.aggregations.buckets.RareTermsSpec;
import dev.kindred.schema.aggregations.buckets.ReverseNestedSpec;
import dev.kindred.schema.aggregations.buckets.TermsSpec;
import dev.kindred.schema.aggregations.metrics.CardinalitySpec;
import dev.kindred.schema.aggregations.metrics.DigestBasedSpec;
import dev.kindred.schema.aggregations.metrics.GeoMetricSpec;
import dev.kindred.schema.aggregations.metrics.PercentilesSpec;
import dev.kindred.schema.aggregations.metrics.StatsBasedSpec;
import dev.kindred.schema.aggregations.metrics.TopHitsSpec;
import dev.kindred.schema.aggregations.metrics.ValueCountSpec;
import dev.kindred.schema.aggregations.metrics.WeightedAvgSpec;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import java.util.List;

/**
 * Chooses what a shard collects for each aggregation. A kind needs no line here if it is a pipeline, or extends a class
 * that has one.
 */
final class Aggregators {
    private Aggregators() {}

    static Aggregator of(AggregationSpec spec, Level level) {
        if (spec.isPipeline()) {
            return owners -> owner -> PartialAggregation.getDefaultInstance();
        }
        Workspace workspace = level.workspace();
        return switch (spec) {
            case JoinSpec join -> JoinBuckets.aggregator(join, level);
            case NestedSpec nested -> NestedBuckets.descending(nested, level);
            case ReverseNestedSpec reverse -> NestedBuckets.ascending(reverse, level);
            case GlobalSpec global -> FilterBuckets.unfiltered(global, level);
            case FilterSpec filter ->
                FilterBuckets.aggregator(filter, List.of(filter.query()), /* withOther= */ false, level);
            case FiltersSpec filters ->
                FilterBuckets.aggregator(filters, filters.queries(), filters.hasOtherBucket(), level);
            case MissingSpec missing -> MissingBucket.aggregator(missing, level);
            case RangeSpec range -> RangeBuckets.aggregator(range, level);
            case TermsSpec terms -> new TermsAggregator(terms, level);
            case RareTermsSpec rare -> new RareTermsAggregator(rare, level);
            case GeoGridSpec grid -> new GeoGridAggregator(grid, level);
            case GeoDistanceSpec rings -> RangeBuckets.ofDistances(rings, level);
            case GeoMetricSpec points -> new PointsAggregator(points, workspace);
            case HistogramSpec histogram -> new HistogramAggregator(histogram, level);
            case CompositeSpec composite -> new CompositeAggregator(composite, level);
            case StatsBasedSpec stats -> new StatsAggregator(stats, workspace);
            case ValueCountSpec count -> new ValueCountAggregator(count, workspace);
            case WeightedAvgSpec average -> new WeightedAvgAggregator(average, workspace);
            case CardinalitySpec cardinality -> new CardinalityAggregator(cardinality, workspace);
            case PercentilesSpec hdr when hdr.hdrDigits().isPresent() -> new HdrAggregator(hdr, workspace);
            case DigestBasedSpec digest -> new DigestAggregator(digest, workspace);
            case TopHitsSpec hits -> new TopHitsAggregator(hits, level);
            default ->
                throw new IllegalStateException(
                        "no aggregator for " + spec.request().getKindCase());
        };
    }
}
