package dev.kindred.schema.aggregations.metrics;

import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.CardinalityAggregation;
import dev.kindred.schema.aggregations.tree.NumericMetricSpec;
import dev.kindred.schema.aggregations.values.FieldResolver;
import dev.kindred.schema.aggregations.values.FieldValues;
import dev.kindred.schema.values.ValueFormat;
import java.util.List;

/** {@code cardinality}. */
public final class CardinalitySpec extends NumericMetricSpec {
    private final CardinalityAggregation options;

    public CardinalitySpec(Aggregation request) {
        super(request, request.getCardinality().getValues());
        this.options = request.getCardinality();
    }

    public DistinctCounter newCounter() {
        return new DistinctCounter(options);
    }

    @Override
    public FieldValues values(FieldResolver fields) {
        return fields.countable(field);
    }

    @Override
    protected void checkOptions() {
        require(options.getPrecisionThreshold() >= 0, "[precision_threshold] must not be negative");
    }

    @Override
    protected AggregationResult.Builder merge(List<PartialAggregation> parts, ValueFormat format) {
        return single((double) DistinctCounter.merge(options, parts).count(), ValueFormat.RAW);
    }
}
