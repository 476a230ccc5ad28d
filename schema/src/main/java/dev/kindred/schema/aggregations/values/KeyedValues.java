package dev.kindred.schema.aggregations.values;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.CompositeSource;
import dev.kindred.proto.v1.DateHistogramAggregation;
import dev.kindred.proto.v1.HistogramAggregation;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.types.DataTypes;
import dev.kindred.schema.values.Values;
import org.jspecify.annotations.Nullable;

/**
 * A field, and how its values become keys: as they are, or by the start of their bucket.
 *
 * @param rounding null for terms
 */
public record KeyedValues(FieldValues values, @Nullable Rounding rounding) {
    public static KeyedValues of(HistogramAggregation histogram, FieldResolver fields) {
        FieldValues values = fields.ofHistogram(histogram.getValues(), DataTypes.DOUBLE);
        return new KeyedValues(values, new NumberRounding(histogram, values));
    }

    public static KeyedValues of(DateHistogramAggregation histogram, FieldResolver fields) {
        FieldValues values = fields.ofHistogram(histogram.getValues(), DataTypes.DATE);
        return new KeyedValues(values, new DateRounding(histogram, values));
    }

    public static KeyedValues of(CompositeSource source, FieldResolver fields) {
        return switch (source.getKindCase()) {
            case TERMS -> new KeyedValues(fields.any(source.getTerms()), null);
            case HISTOGRAM -> of(source.getHistogram(), fields);
            case DATE_HISTOGRAM -> of(source.getDateHistogram(), fields);
            case KIND_NOT_SET ->
                throw KindredException.illegalArgument("the source " + Values.quote(source.getName()) + " has no kind");
        };
    }

    /** The key for a value that a request gives. Null stays null. */
    public Value parse(Value value) {
        return rounding == null || Values.isNull(value) ? values.parse(value) : rounding.keyOf(rounding.parse(value));
    }

    /** See {@link FieldValues#adopt}. Rounded keys are of the same kind in every index. */
    public Value adopt(Value key) {
        return rounding == null ? values.adopt(key) : key;
    }
}
