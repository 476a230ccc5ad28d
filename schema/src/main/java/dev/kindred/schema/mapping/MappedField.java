package dev.kindred.schema.mapping;

import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.schema.values.DateFormat;
import dev.kindred.schema.values.NumberCodec;
import dev.kindred.schema.values.ValueFormat;
import java.time.ZoneId;
import java.util.List;

/**
 * A field that holds values, or an alias of one.
 *
 * @param codec how numbers, dates and booleans are encoded
 * @param dateFormat the default, unless this is a date field that has its own
 */
public record MappedField(
        String path,
        String nestedPath,
        FieldMapping definition,
        List<MappedField> multiFields,
        NumberCodec codec,
        DateFormat dateFormat)
        implements MappedNode {

    /** A field that no mapping lists, such as {@code _id}. */
    public static MappedField synthetic(String path, FieldMapping definition) {
        return new MappedField(
                path, "", definition, List.of(), new NumberCodec(definition.getType(), 1), DateFormat.DEFAULT);
    }

    public FieldType type() {
        return codec.type();
    }

    public boolean isIndexed() {
        return FieldTypes.isIndexed(definition);
    }

    public boolean hasDocValues() {
        return FieldTypes.hasDocValues(definition);
    }

    /** How to print the field's values, with a request's pattern or, if that is empty, the field's own. */
    public ValueFormat format(String pattern, ZoneId zone) {
        return type() == FieldType.FIELD_TYPE_DATE
                ? ValueFormat.ofDates(dateFormat(pattern), zone)
                : ValueFormat.of(type(), pattern, zone);
    }

    /** A request's date format or, if that is empty, the field's own. */
    public DateFormat dateFormat(String pattern) {
        return pattern.isEmpty() || pattern.equals(dateFormat.pattern()) ? dateFormat : DateFormat.of(pattern);
    }
}
