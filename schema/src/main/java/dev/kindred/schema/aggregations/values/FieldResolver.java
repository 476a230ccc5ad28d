package dev.kindred.schema.aggregations.values;

import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.schema.mapping.IndexSchema;
import java.util.List;

/**
 * Resolves the fields that aggregations name: against one index on a shard, and against all that are searched on the
 * coordinator.
 *
 * @param nowMillis the meaning of {@code now} in date math
 */
public record FieldResolver(List<IndexSchema> schemas, long nowMillis) {
    /** Values of any type. Those of an unmapped field are strings. */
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
}
