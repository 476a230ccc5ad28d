package dev.kindred.schema.aggregations.pipelines;

import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.DerivativeAggregation;
import dev.kindred.proto.v1.MetricResult;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.aggregations.tree.NamedValue;
import dev.kindred.schema.aggregations.tree.ParentPipeline;
import dev.kindred.schema.aggregations.tree.ParentPipelineSpec;
import dev.kindred.schema.aggregations.tree.ResultAllowance;
import dev.kindred.schema.aggregations.values.FormattedNumbers;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** {@code derivative}: the change of a number from each bucket of a histogram to the next. */
public final class DerivativeSpec extends ParentPipelineSpec {
    public DerivativeSpec(Aggregation request) {
        super(request);
    }

    @Override
    public void checkPlace(List<AggregationSpec> enclosing) {
        requireHistogramWithoutGaps(enclosing);
    }

    @Override
    public @Nullable NamedValue namedValue(String valueName) {
        return valueName.equals("normalized_value")
                ? result -> FormattedNumbers.valueOr(result.getMetric().getNormalizedValue(), Double.NaN)
                : NamedValue.single(valueName, Double.NaN);
    }

    @Override
    protected ParentPipeline pipeline(List<AggregationSpec> siblings) {
        DerivativeAggregation options = request().getDerivative();
        PipelineReader reader = PipelineReader.of(options.getInput(), siblings);
        ValueFormat format = PipelineReader.formatOf(options.getInput());
        require(options.getUnitMillis() >= 0, "[unit] must not be negative");
        return new Derivative(name(), reader, format, options.getUnitMillis());
    }

    /** With a unit above 0, the change is also given for that much time. */
    private record Derivative(String name, PipelineReader reader, ValueFormat format, long unitMillis)
            implements ParentPipeline {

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
                    MetricResult.Builder metric =
                            MetricResult.newBuilder().setValue(FormattedNumbers.of(change, format));
                    if (unitMillis > 0) {
                        double units = (startOf(buckets.get(i)) - startOf(buckets.get(i - 1))) / (double) unitMillis;
                        metric.setNormalizedValue(FormattedNumbers.of(change / units, format));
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
}
