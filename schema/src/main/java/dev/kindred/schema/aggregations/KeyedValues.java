package dev.kindred.schema.aggregations;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.CompositeSource;
import dev.kindred.proto.v1.DateHistogramAggregation;
import dev.kindred.proto.v1.HistogramAggregation;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.values.Values;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A field, and how its values become keys: as they are, or by the start of their bucket.
 *
 * @param rounding null for terms
 */
public record KeyedValues(
        AggregatedField request,
        FieldValues values,
        @Nullable Rounding rounding) {
    public static KeyedValues of(AggregatedField terms, List<IndexSchema> schemas, long nowMillis) {
        return new KeyedValues(terms, FieldValues.any(terms, schemas, nowMillis), null);
    }

    private static KeyedValues of(HistogramAggregation histogram, List<IndexSchema> schemas, long nowMillis) {
        FieldValues values = FieldValues.numbers(histogram.getValues(), schemas, nowMillis);
        return new KeyedValues(histogram.getValues(), values, new NumberRounding(histogram, values));
    }

    private static KeyedValues of(DateHistogramAggregation histogram, List<IndexSchema> schemas, long nowMillis) {
        FieldValues values = FieldValues.dates(histogram.getValues(), schemas, nowMillis);
        return new KeyedValues(histogram.getValues(), values, new DateRounding(histogram, values));
    }

    public static KeyedValues of(CompositeSource source, List<IndexSchema> schemas, long nowMillis) {
        return switch (source.getKindCase()) {
            case TERMS -> of(source.getTerms(), schemas, nowMillis);
            case HISTOGRAM -> of(source.getHistogram(), schemas, nowMillis);
            case DATE_HISTOGRAM -> of(source.getDateHistogram(), schemas, nowMillis);
            case KIND_NOT_SET ->
                throw KindredException.illegalArgument("the source " + Values.quote(source.getName()) + " has no kind");
        };
    }

    /** For a {@code histogram} or a {@code date_histogram}. */
    public static KeyedValues ofHistogram(Aggregation request, List<IndexSchema> schemas, long nowMillis) {
        return request.hasHistogram()
                ? of(request.getHistogram(), schemas, nowMillis)
                : of(request.getDateHistogram(), schemas, nowMillis);
    }

    /** The key for a value that a request gives. Null stays null. */
    public Value parse(Value value) {
        return rounding == null || Values.isNull(value) ? values.parse(value) : rounding.keyOf(rounding.parse(value));
    }

    /** See {@link FieldValues#adopt}. The keys of a grid are of one kind in every index. */
    public Value adopt(Value key) {
        return rounding == null ? values.adopt(key) : key;
    }
}
