package dev.kindred.proto.names;

import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import java.util.Locale;

/** The names and families of field types. */
public final class FieldTypes {
    private static final String PREFIX = "FIELD_TYPE_";

    private FieldTypes() {}

    /** The name that mappings in JSON use, such as {@code half_float}. */
    public static String nameOf(FieldType type) {
        return type.name().replace(PREFIX, "").toLowerCase(Locale.ROOT);
    }

    public static boolean isObject(FieldType type) {
        return type == FieldType.FIELD_TYPE_OBJECT || type == FieldType.FIELD_TYPE_NESTED;
    }

    /** Whether it is one of the number types, which dates and booleans are not. */
    public static boolean isNumber(FieldType type) {
        return switch (type) {
            case FIELD_TYPE_LONG,
                    FIELD_TYPE_INTEGER,
                    FIELD_TYPE_SHORT,
                    FIELD_TYPE_BYTE,
                    FIELD_TYPE_DOUBLE,
                    FIELD_TYPE_FLOAT,
                    FIELD_TYPE_HALF_FLOAT,
                    FIELD_TYPE_SCALED_FLOAT -> true;
            default -> false;
        };
    }

    /** Whether queries can use an index of the field. */
    public static boolean isIndexed(FieldMapping field) {
        return holdsValues(field.getType()) && (!field.hasIndex() || field.getIndex());
    }

    /** Whether sorts and aggregations can read the field. */
    public static boolean hasDocValues(FieldMapping field) {
        if (field.getType() == FieldType.FIELD_TYPE_TEXT) {
            return field.getFielddata();
        }
        return holdsValues(field.getType()) && (!field.hasDocValues() || field.getDocValues());
    }

    private static boolean holdsValues(FieldType type) {
        return !isObject(type) && type != FieldType.FIELD_TYPE_BINARY && type != FieldType.FIELD_TYPE_ALIAS;
    }
}
