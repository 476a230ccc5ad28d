package dev.kindred.coordinator.aggregations;

import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.schema.aggregations.FieldValues;
import dev.kindred.schema.aggregations.ResultAllowance;
import dev.kindred.schema.mapping.IndexSchema;
import java.util.List;

/** What all the reducers of one search share. */
record MergeContext(List<IndexSchema> schemas, long nowMillis, ResultAllowance allowance) {
    FieldValues any(AggregatedField field) {
        return FieldValues.any(field, schemas, nowMillis);
    }

    FieldValues numbers(AggregatedField field) {
        return FieldValues.numbers(field, schemas, nowMillis);
    }

    FieldValues dates(AggregatedField field) {
        return FieldValues.dates(field, schemas, nowMillis);
    }
}
