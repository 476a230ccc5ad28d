package dev.kindred.schema.aggregations.metrics;

import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.schema.aggregations.tree.NumericMetricSpec;
import dev.kindred.schema.aggregations.values.FieldResolver;
import dev.kindred.schema.aggregations.values.FieldValues;
import dev.kindred.schema.values.ValueFormat;
import java.util.List;

/** {@code value_count}. */
public final class ValueCountSpec extends NumericMetricSpec {
    public ValueCountSpec(Aggregation request) {
        super(request, request.getValueCount());
    }

    @Override
    public FieldValues values(FieldResolver fields) {
        return fields.countable(field);
    }

    @Override
    protected AggregationResult.Builder merge(List<PartialAggregation> parts, ValueFormat format) {
        return single((double) Stats.total(parts).getCount(), ValueFormat.RAW);
    }
}
