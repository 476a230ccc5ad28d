package dev.kindred.schema.aggregations;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Aggregation;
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
import dev.kindred.schema.aggregations.metrics.ExtendedStatsSpec;
import dev.kindred.schema.aggregations.metrics.GeoMetricSpec;
import dev.kindred.schema.aggregations.metrics.PercentilesSpec;
import dev.kindred.schema.aggregations.metrics.SingleStatSpec;
import dev.kindred.schema.aggregations.metrics.StatsSpec;
import dev.kindred.schema.aggregations.metrics.TopHitsSpec;
import dev.kindred.schema.aggregations.metrics.ValueCountSpec;
import dev.kindred.schema.aggregations.metrics.WeightedAvgSpec;
import dev.kindred.schema.aggregations.pipelines.BucketMetricSpec;
import dev.kindred.schema.aggregations.pipelines.BucketSortSpec;
import dev.kindred.schema.aggregations.pipelines.CumulativeSumSpec;
import dev.kindred.schema.aggregations.pipelines.DerivativeSpec;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.values.Values;
import java.util.List;

/** Knows every kind of aggregation, and makes the object of each in a request. */
public final class AggregationSpecs {
    private AggregationSpecs() {}

    public static List<AggregationSpec> of(List<Aggregation> requests) {
        return requests.stream().map(AggregationSpecs::of).toList();
    }

    public static AggregationSpec of(Aggregation request) {
        List<AggregationSpec> children = of(request.getAggregationsList());
        return switch (request.getKindCase()) {
            case CHILDREN -> JoinSpec.toChildren(request, children);
            case PARENT -> JoinSpec.toParents(request, children);
            case NESTED -> new NestedSpec(request, children);
            case REVERSE_NESTED -> new ReverseNestedSpec(request, children);
            case FILTER -> new FilterSpec(request, children);
            case MISSING -> new MissingSpec(request, children);
            case GLOBAL -> new GlobalSpec(request, children);
            case TERMS -> TermsSpec.terms(request, children);
            case MULTI_TERMS -> TermsSpec.multiTerms(request, children);
            case RARE_TERMS -> new RareTermsSpec(request, children);
            case HISTOGRAM -> HistogramSpec.ofNumbers(request, children);
            case DATE_HISTOGRAM -> HistogramSpec.ofDates(request, children);
            case RANGE -> RangeSpec.ofNumbers(request, children);
            case DATE_RANGE -> RangeSpec.ofDates(request, children);
            case FILTERS -> new FiltersSpec(request, children);
            case GEOHASH_GRID -> GeoGridSpec.ofGeohashes(request, children);
            case GEOTILE_GRID -> GeoGridSpec.ofTiles(request, children);
            case GEO_DISTANCE -> new GeoDistanceSpec(request, children);
            case COMPOSITE -> new CompositeSpec(request, children);
            case MIN -> SingleStatSpec.min(request);
            case MAX -> SingleStatSpec.max(request);
            case SUM -> SingleStatSpec.sum(request);
            case AVG -> SingleStatSpec.avg(request);
            case VALUE_COUNT -> new ValueCountSpec(request);
            case STATS -> new StatsSpec(request);
            case EXTENDED_STATS -> new ExtendedStatsSpec(request);
            case WEIGHTED_AVG -> new WeightedAvgSpec(request);
            case CARDINALITY -> new CardinalitySpec(request);
            case PERCENTILES -> PercentilesSpec.percentiles(request);
            case PERCENTILE_RANKS -> PercentilesSpec.ranks(request);
            case GEO_BOUNDS -> GeoMetricSpec.bounds(request);
            case GEO_CENTROID -> GeoMetricSpec.centroid(request);
            case TOP_HITS -> new TopHitsSpec(request);
            case MIN_BUCKET -> BucketMetricSpec.min(request);
            case MAX_BUCKET -> BucketMetricSpec.max(request);
            case SUM_BUCKET -> BucketMetricSpec.sum(request);
            case AVG_BUCKET -> BucketMetricSpec.avg(request);
            case STATS_BUCKET -> BucketMetricSpec.stats(request);
            case CUMULATIVE_SUM -> new CumulativeSumSpec(request);
            case DERIVATIVE -> new DerivativeSpec(request);
            case BUCKET_SORT -> new BucketSortSpec(request);
            case KIND_NOT_SET ->
                throw KindredException.illegalArgument(
                        "the aggregation " + Values.quote(request.getName()) + " has no kind");
        };
    }
}
