package dev.kindred.schema.aggregations.metrics;

import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialStats;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.schema.aggregations.tree.NumericMetricSpec;
import dev.kindred.schema.aggregations.values.FieldResolver;
import dev.kindred.schema.aggregations.values.FieldValues;
import dev.kindred.schema.values.ValueFormat;
import java.util.List;

/** {@code weighted_avg}. */
public final class WeightedAvgSpec extends NumericMetricSpec {
    public WeightedAvgSpec(Aggregation request) {
        super(request, request.getWeightedAvg().getValues());
    }

    public FieldValues weights(FieldResolver fields) {
        return fields.numbers(request().getWeightedAvg().getWeight());
    }

    @Override
    protected void checkOptions() {
        require(request().getWeightedAvg().hasWeight(), "the aggregation requires a [weight]");
    }

    @Override
    protected AggregationResult.Builder merge(List<PartialAggregation> parts, ValueFormat format) {
        PartialStats total = Stats.total(parts);
        return single(total.getSum() / total.getSumOfWeights(), format);
    }
}
