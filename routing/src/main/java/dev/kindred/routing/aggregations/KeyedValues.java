package dev.kindred.routing.aggregations;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.CompositeSource;
import dev.kindred.proto.v1.DateHistogramAggregation;
import dev.kindred.proto.v1.HistogramAggregation;
import dev.kindred.proto.v1.Value;
import dev.kindred.routing.mapping.Schema;
import dev.kindred.routing.values.Values;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A field, and how its values become keys: as they are, or by the start of their bucket.
 *
 * @param grid null for terms
 */
public record KeyedValues(
        AggregatedField request,
        FieldValues values,
        @Nullable Grid grid) {
    public static KeyedValues of(AggregatedField terms, List<Schema> schemas, long nowMillis) {
        return new KeyedValues(terms, FieldValues.any(terms, schemas, nowMillis), null);
    }

    private static KeyedValues of(HistogramAggregation histogram, List<Schema> schemas, long nowMillis) {
        FieldValues values = FieldValues.numbers(histogram.getValues(), schemas, nowMillis);
        return new KeyedValues(histogram.getValues(), values, new NumberGrid(histogram, values));
    }

    private static KeyedValues of(DateHistogramAggregation histogram, List<Schema> schemas, long nowMillis) {
        FieldValues values = FieldValues.dates(histogram.getValues(), schemas, nowMillis);
        return new KeyedValues(histogram.getValues(), values, new TimeGrid(histogram, values));
    }

    public static KeyedValues of(CompositeSource source, List<Schema> schemas, long nowMillis) {
        return switch (source.getKindCase()) {
            case TERMS -> of(source.getTerms(), schemas, nowMillis);
            case HISTOGRAM -> of(source.getHistogram(), schemas, nowMillis);
            case DATE_HISTOGRAM -> of(source.getDateHistogram(), schemas, nowMillis);
            case KIND_NOT_SET ->
                throw KindredException.illegalArgument("the source " + Values.quote(source.getName()) + " has no kind");
        };
    }

    /** For a {@code histogram} or a {@code date_histogram}. */
    public static KeyedValues ofHistogram(Aggregation request, List<Schema> schemas, long nowMillis) {
        return request.hasHistogram()
                ? of(request.getHistogram(), schemas, nowMillis)
                : of(request.getDateHistogram(), schemas, nowMillis);
    }

    /** The key for a value that a request gives. Null stays null. */
    public Value parse(Value value) {
        return grid == null || Values.isNull(value) ? values.parse(value) : grid.keyOf(grid.parse(value));
    }

    /** See {@link FieldValues#adopt}. The keys of a grid are of one kind in every index. */
    public Value adopt(Value key) {
        return grid == null ? values.adopt(key) : key;
    }
}
