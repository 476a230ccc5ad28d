package dev.kindred.engine.sort;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Sort;
import dev.kindred.proto.v1.SortMode;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.types.DataType;
import dev.kindred.schema.types.DataTypes;
import dev.kindred.schema.types.DateType;
import dev.kindred.schema.values.NumberCodec;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.time.ZoneOffset;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The type of a numeric sort key. It is the field's own, unless the key is a sum or a mean that would not fit it, or the
 * request names another.
 *
 * @param format reads the values that a request gives
 * @param toKeyUnit converts the field's dates to the unit of the key; null if they are in it
 */
record NumberScale(
        NumberCodec codec, ValueFormat format, @Nullable LongUnaryOperator toKeyUnit, long nowMillis) {
    static final NumberScale COUNT = new NumberScale(NumberCodec.LONG, ValueFormat.RAW, null, 0);

    static NumberScale of(DataType field, Sort sort, SortMode mode, long nowMillis) {
        return switch (sort.getNumericType()) {
            case "" -> inOwnUnit(field, codecOfKey(field, mode, sort.hasChildren()), nowMillis);
            case "long" -> inOwnUnit(field, NumberCodec.LONG, nowMillis);
            case "unsigned_long" -> asUnsigned(field, nowMillis);
            case "double" -> inUnitOf(DataTypes.DATE, field, NumberCodec.DOUBLE, nowMillis);
            default -> inUnitOf(dateTypeNamed(sort.getNumericType(), field), field, NumberCodec.LONG, nowMillis);
        };
    }

    /** Whether the keys are the longs that a field of a type indexes. */
    boolean isThatOf(DataType field) {
        return toKeyUnit == null && codec.equals(field.codec());
    }

    /** What stands for a missing value: the end of the type's range, as in OpenSearch, where clients send it back. */
    long extreme(boolean greatest) {
        return switch (codec.encoding()) {
            case INTEGER, SHORT, BYTE -> greatest ? Integer.MAX_VALUE : Integer.MIN_VALUE;
            case LONG, UNSIGNED_LONG, DOUBLE, FLOAT, HALF_FLOAT, SCALED ->
                codec.encode(greatest ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY);
        };
    }

    Value toValue(long encoded) {
        if (codec.isScaled() && (encoded == Long.MAX_VALUE || encoded == Long.MIN_VALUE)) {
            return Values.of(encoded > 0 ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY);
        }
        return codec.toValue(encoded);
    }

    long parse(Value value) {
        if (codec.isUnsigned()) {
            return codec.encodeChecked(Values.toText(value), true);
        }
        return codec.isIntegral()
                ? format.parseLong(value, nowMillis)
                : codec.encode(format.parseDouble(value, nowMillis));
    }

    private static NumberScale inOwnUnit(DataType field, NumberCodec codec, long nowMillis) {
        return new NumberScale(codec, field.exactFormat("", ZoneOffset.UTC), null, nowMillis);
    }

    /** Signed and unsigned keys of different indices already compare exactly, so no field needs converting. */
    private static NumberScale asUnsigned(DataType field, long nowMillis) {
        if (field.valueKind() != DataType.ValueKind.INTEGER) {
            throw KindredException.illegalArgument(
                    "[numeric_type] [unsigned_long] needs a field of integers, not one of type [" + field.name() + "]");
        }
        return inOwnUnit(field, field.codec().isUnsigned() ? field.codec() : NumberCodec.LONG, nowMillis);
    }

    /** Only dates have a unit to convert. */
    private static NumberScale inUnitOf(DateType unit, DataType field, NumberCodec codec, long nowMillis) {
        if (!(field instanceof DateType dates) || dates.id() == unit.id()) {
            return inOwnUnit(field, codec, nowMillis);
        }
        ValueFormat format = unit.with(dates.dateFormat("")).exactFormat("", ZoneOffset.UTC);
        return new NumberScale(codec, format, indexed -> unit.encode(dates.decode(indexed)), nowMillis);
    }

    /** A field that is not a date can be sorted as {@code date}, which takes its numbers for milliseconds. */
    private static DateType dateTypeNamed(String name, DataType field) {
        if (!(DataTypes.named(name).orElse(null) instanceof DateType named)) {
            throw KindredException.unsupported("[numeric_type] " + Values.quote(name));
        }
        if (!field.isDate() && named.id() != DataTypes.DATE.id()) {
            throw KindredException.illegalArgument(
                    "[numeric_type] [" + name + "] needs a date field, not one of type [" + field.name() + "]");
        }
        return named;
    }

    private static NumberCodec codecOfKey(DataType field, SortMode mode, boolean ofChildren) {
        NumberCodec own = field.codec();
        if (mode == SortMode.SORT_MODE_MIN || mode == SortMode.SORT_MODE_MAX || field.isDate()) {
            return own;
        }
        if (own.isUnsigned()) {
            return ofChildren && mode != SortMode.SORT_MODE_SUM ? NumberCodec.DOUBLE : own;
        }
        if (!own.isIntegral()) {
            boolean floats = own.equals(NumberCodec.FLOAT) || own.equals(NumberCodec.HALF_FLOAT);
            return floats && !ofChildren ? NumberCodec.FLOAT : NumberCodec.DOUBLE;
        }
        if (mode == SortMode.SORT_MODE_SUM) {
            return NumberCodec.LONG;
        }
        // OpenSearch rounds the mean of an array of integers. That of children is exact, so 4.4 stars beat 4.
        return ofChildren ? NumberCodec.DOUBLE : own;
    }
}
