package dev.kindred.schema.aggregations.buckets;

import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.DateHistogramAggregation;
import dev.kindred.proto.v1.HistogramAggregation;
import dev.kindred.proto.v1.HistogramOptions;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.aggregations.tree.MergeContext;
import dev.kindred.schema.aggregations.tree.MultiBucketSpec;
import dev.kindred.schema.aggregations.tree.Reducer;
import dev.kindred.schema.aggregations.values.FieldResolver;
import dev.kindred.schema.aggregations.values.KeyedValues;
import java.util.List;
import java.util.function.Function;

/** {@code histogram} and {@code date_histogram}. */
public final class HistogramSpec extends MultiBucketSpec {
    private final Function<FieldResolver, KeyedValues> keys;
    private final HistogramOptions options;

    private HistogramSpec(
            Aggregation request,
            List<AggregationSpec> children,
            Function<FieldResolver, KeyedValues> keys,
            HistogramOptions options) {
        super(request, children);
        this.keys = keys;
        this.options = options;
    }

    public static HistogramSpec ofNumbers(Aggregation request, List<AggregationSpec> children) {
        HistogramAggregation histogram = request.getHistogram();
        return new HistogramSpec(
                request, children, fields -> KeyedValues.of(histogram, fields), histogram.getOptions());
    }

    public static HistogramSpec ofDates(Aggregation request, List<AggregationSpec> children) {
        DateHistogramAggregation histogram = request.getDateHistogram();
        return new HistogramSpec(
                request, children, fields -> KeyedValues.of(histogram, fields), histogram.getOptions());
    }

    /** The values, with their rounding. */
    public KeyedValues keys(FieldResolver fields) {
        return keys.apply(fields);
    }

    public HistogramOptions options() {
        return options;
    }

    @Override
    public boolean fillsGaps() {
        return options.getMinDocCount() == 0;
    }

    @Override
    protected Reducer reducer(MergeContext context) {
        return new HistogramReducer(this, context);
    }
}
