package dev.kindred.coordinator.aggregations;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.DerivativeAggregation;
import dev.kindred.proto.v1.MetricResult;
import dev.kindred.schema.aggregations.Metrics;
import dev.kindred.schema.aggregations.ResultAllowance;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.util.List;
import java.util.OptionalDouble;

/**
 * The change of a number from each bucket of a histogram to the next.
 *
 * @param unitMillis 0 if the change is not also wanted for a unit of time
 */
record Derivative(String name, PipelineReader reader, ValueFormat format, long unitMillis) implements ParentPipeline {
    Derivative(String name, DerivativeAggregation request, List<Aggregation> siblings) {
        this(
                name,
                PipelineReader.of(request.getInput(), siblings),
                PipelineReader.formatOf(request.getInput()),
                request.getUnitMillis());
        if (unitMillis < 0) {
            throw KindredException.illegalArgument("[unit] must not be negative");
        }
    }

    @Override
    public List<String> inputs() {
        return reader.inputs();
    }

    @Override
    public List<Bucket.Builder> apply(List<Bucket.Builder> buckets, ResultAllowance allowance) {
        for (int i = 1; i < buckets.size(); i++) {
            OptionalDouble before = reader.read(buckets.get(i - 1));
            OptionalDouble after = reader.read(buckets.get(i));
            if (before.isPresent() && after.isPresent()) {
                double change = after.getAsDouble() - before.getAsDouble();
                MetricResult.Builder metric = MetricResult.newBuilder().setValue(Metrics.number(change, format));
                if (unitMillis > 0) {
                    double units = (startOf(buckets.get(i)) - startOf(buckets.get(i - 1))) / (double) unitMillis;
                    metric.setNormalizedValue(Metrics.number(change / units, format));
                }
                addResult(buckets.get(i), metric, allowance);
            }
        }
        return buckets;
    }

    private static double startOf(Bucket.Builder bucket) {
        return Values.toDouble(bucket.getKey().getValue());
    }
}
