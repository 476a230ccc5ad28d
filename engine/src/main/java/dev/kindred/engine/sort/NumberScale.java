package dev.kindred.engine.sort;

import static dev.kindred.proto.v1.FieldType.FIELD_TYPE_DATE;
import static dev.kindred.proto.v1.FieldType.FIELD_TYPE_DOUBLE;
import static dev.kindred.proto.v1.FieldType.FIELD_TYPE_FLOAT;
import static dev.kindred.proto.v1.FieldType.FIELD_TYPE_HALF_FLOAT;
import static dev.kindred.proto.v1.FieldType.FIELD_TYPE_LONG;
import static dev.kindred.proto.v1.FieldType.FIELD_TYPE_SCALED_FLOAT;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.Sort;
import dev.kindred.proto.v1.SortMode;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.values.NumberCodec;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.time.ZoneOffset;

/**
 * The type of a numeric sort key. It is the field's own, unless the key is a sum or a mean that would not fit it, or the
 * request names another.
 *
 * @param format reads the values that a request gives
 */
record NumberScale(NumberCodec codec, ValueFormat format, long nowMillis) {
    static final NumberScale COUNT = new NumberScale(NumberCodec.LONG, ValueFormat.RAW, 0);

    static NumberScale of(MappedField field, Sort sort, SortMode mode, long nowMillis) {
        FieldType type = switch (sort.getNumericType()) {
            case "" -> typeOfKey(field.codec(), mode, sort.hasChildren());
            case "long", "date" -> FIELD_TYPE_LONG;
            case "double" -> FIELD_TYPE_DOUBLE;
            default -> throw KindredException.unsupported("[numeric_type] " + Values.quote(sort.getNumericType()));
        };
        NumberCodec codec = type == field.type() ? field.codec() : new NumberCodec(type, 1);
        return new NumberScale(codec, field.format("", ZoneOffset.UTC), nowMillis);
    }

    /** What stands for a missing value: the end of the type's range, as in OpenSearch, where clients send it back. */
    long extreme(boolean greatest) {
        return switch (codec.type()) {
            case FIELD_TYPE_INTEGER, FIELD_TYPE_SHORT, FIELD_TYPE_BYTE, FIELD_TYPE_BOOLEAN ->
                greatest ? Integer.MAX_VALUE : Integer.MIN_VALUE;
            default -> codec.encode(greatest ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY);
        };
    }

    Value toValue(long encoded) {
        if (codec.type() == FIELD_TYPE_SCALED_FLOAT && (encoded == Long.MAX_VALUE || encoded == Long.MIN_VALUE)) {
            return Values.of(encoded > 0 ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY);
        }
        return codec.toValue(encoded);
    }

    long parse(Value value) {
        return codec.isIntegral()
                ? format.parseLong(value, nowMillis)
                : codec.encode(format.parseDouble(value, nowMillis));
    }

    private static FieldType typeOfKey(NumberCodec values, SortMode mode, boolean ofChildren) {
        FieldType type = values.type();
        if (mode == SortMode.SORT_MODE_MIN || mode == SortMode.SORT_MODE_MAX || type == FIELD_TYPE_DATE) {
            return type;
        }
        if (!values.isIntegral()) {
            return !ofChildren && (type == FIELD_TYPE_FLOAT || type == FIELD_TYPE_HALF_FLOAT)
                    ? FIELD_TYPE_FLOAT
                    : FIELD_TYPE_DOUBLE;
        }
        if (mode == SortMode.SORT_MODE_SUM) {
            return FIELD_TYPE_LONG;
        }
        // OpenSearch rounds the mean of an array of integers. That of children is exact, so 4.4 stars beat 4.
        return ofChildren ? FIELD_TYPE_DOUBLE : type;
    }
}
