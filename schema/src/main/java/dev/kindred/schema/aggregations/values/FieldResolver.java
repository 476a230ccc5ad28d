package dev.kindred.schema.aggregations.values;

import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.types.DataType;
import java.util.List;

/**
 * Resolves the fields that aggregations name: against one index on a shard, and against all that are searched on the
 * coordinator.
 *
 * @param nowMillis the meaning of {@code now} in date math
 */
public record FieldResolver(List<IndexSchema> schemas, long nowMillis) {
    /** Values of any type that has an order. Those of an unmapped field are strings. */
    public FieldValues any(AggregatedField field) {
        return FieldValues.any(field, schemas, nowMillis);
    }

    /** Values that must be numbers, dates or booleans. Those of an unmapped field are numbers. */
    public FieldValues numbers(AggregatedField field) {
        return FieldValues.numbers(field, schemas, nowMillis);
    }

    /** Like {@link #numbers}, but those of an unmapped field are dates. */
    public FieldValues dates(AggregatedField field) {
        return FieldValues.dates(field, schemas, nowMillis);
    }

    /** Like {@link #any}, for values that are only counted, so that points and ranges do too. */
    public FieldValues countable(AggregatedField field) {
        return FieldValues.countable(field, schemas, nowMillis);
    }

    /** Values that must be points. */
    public FieldValues points(AggregatedField field) {
        return FieldValues.points(field, schemas, nowMillis);
    }

    /** Numbers, dates or ranges of them. Those of an unmapped field are of the given type. */
    FieldValues ofHistogram(AggregatedField field, DataType unmappedType) {
        return FieldValues.ofHistogram(field, schemas, unmappedType, nowMillis);
    }
}
