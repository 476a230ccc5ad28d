package dev.kindred.engine.query.scoring;

import dev.kindred.engine.fields.Fields;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.schema.values.Values;

/** Finds the fields that score functions read. */
final class NumberFields {
    private NumberFields() {}

    static SearchField require(Fields fields, String name, String functionName) {
        SearchField field = fields.field(name);
        if (field == null || !field.isNumeric() || !field.hasDocValues()) {
            throw new KindredException(
                    ErrorCode.INVALID_QUERY,
                    "[" + functionName + "] needs a number or date field with doc values, and " + Values.quote(name)
                            + (field == null ? " is not mapped" : " is not one"));
        }
        return field;
    }
}
