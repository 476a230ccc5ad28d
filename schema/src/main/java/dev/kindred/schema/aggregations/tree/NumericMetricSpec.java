package dev.kindred.schema.aggregations.tree;

import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.MetricResult;
import dev.kindred.schema.aggregations.values.FieldResolver;
import dev.kindred.schema.aggregations.values.FieldValues;
import dev.kindred.schema.aggregations.values.FormattedNumbers;
import dev.kindred.schema.values.ValueFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A metric over one field that yields numbers, by which buckets can be ordered. */
public abstract class NumericMetricSpec extends MetricSpec {
    protected final AggregatedField field;

    protected NumericMetricSpec(Aggregation request, AggregatedField field) {
        super(request);
        this.field = field;
    }

    /** The values that it reads: numbers, unless a kind takes others too. */
    public FieldValues values(FieldResolver fields) {
        return fields.numbers(field);
    }

    protected void checkOptions() {}

    /** The result, without its name, of any number of parts or none. Shards use this too, to order their buckets. */
    protected abstract AggregationResult.Builder merge(List<PartialAggregation> parts, ValueFormat format);

    /** A single number, unless a kind has several. */
    @Override
    public @Nullable NamedValue namedValue(String valueName) {
        return NamedValue.single(valueName, Double.NaN);
    }

    @Override
    protected final Reducer reducer(MergeContext context) {
        ValueFormat format = values(context.fields()).format();
        checkOptions();
        return parts -> merge(parts, format);
    }

    /** A result that is one number. NaN stands for no value. */
    protected static AggregationResult.Builder single(double value, ValueFormat format) {
        return AggregationResult.newBuilder()
                .setMetric(MetricResult.newBuilder().setValue(FormattedNumbers.of(value, format)));
    }
}
