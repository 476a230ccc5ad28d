package dev.kindred.coordinator.aggregations;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.schema.aggregations.Digests;
import dev.kindred.schema.aggregations.Metrics;
import dev.kindred.schema.aggregations.Requests;
import dev.kindred.schema.values.ValueFormat;
import java.util.List;

/** Merges a metric that yields numbers. */
final class MetricReducer implements Reducer {
    private final Aggregation request;
    private final ValueFormat format;

    MetricReducer(Aggregation request, MergeContext context) {
        this.request = request;
        AggregatedField field = Requests.fieldOfMetric(request);
        this.format = (request.hasValueCount() || request.hasCardinality()
                        ? context.any(field)
                        : context.numbers(field))
                .format();
        switch (request.getKindCase()) {
            case EXTENDED_STATS -> require(request.getExtendedStats().getSigma() >= 0, "[sigma] must not be negative");
            case CARDINALITY ->
                require(
                        request.getCardinality().getPrecisionThreshold() >= 0,
                        "[precision_threshold] must not be negative");
            case WEIGHTED_AVG -> require(request.getWeightedAvg().hasWeight(), "the aggregation requires a [weight]");
            case PERCENTILES, PERCENTILE_RANKS -> Digests.check(request);
            default -> {}
        }
    }

    @Override
    public AggregationResult.Builder reduce(List<PartialAggregation> parts) {
        return Metrics.merge(request, parts, format);
    }

    private static void require(boolean rule, String problem) {
        if (!rule) {
            throw KindredException.illegalArgument(problem);
        }
    }
}
