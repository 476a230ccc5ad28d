package dev.kindred.schema.values;

import com.google.common.primitives.UnsignedLong;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Value;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.OptionalLong;

/**
 * Turns the values of a numeric, date or boolean field into longs that sort as the values do, and back. These longs
 * are what the index holds, both as points and as doc values, so one code path serves every numeric type.
 *
 * @param scalingFactor of a scaled_float; 1 for the other types
 */
public record NumberCodec(Encoding encoding, double scalingFactor) {
    public static final NumberCodec LONG = new NumberCodec(Encoding.LONG, 1);
    public static final NumberCodec INTEGER = new NumberCodec(Encoding.INTEGER, 1);
    public static final NumberCodec SHORT = new NumberCodec(Encoding.SHORT, 1);
    public static final NumberCodec BYTE = new NumberCodec(Encoding.BYTE, 1);
    public static final NumberCodec DOUBLE = new NumberCodec(Encoding.DOUBLE, 1);
    public static final NumberCodec FLOAT = new NumberCodec(Encoding.FLOAT, 1);
    public static final NumberCodec HALF_FLOAT = new NumberCodec(Encoding.HALF_FLOAT, 1);

    public static final NumberCodec UNSIGNED_LONG = new NumberCodec(Encoding.UNSIGNED_LONG, 1);

    /** An unsigned long is encoded by taking this off, which flips its highest bit. */
    private static final BigDecimal UNSIGNED_SHIFT =
            BigDecimal.valueOf(Long.MIN_VALUE).negate();

    public enum Encoding {
        LONG,
        UNSIGNED_LONG,
        INTEGER,
        SHORT,
        BYTE,
        DOUBLE,
        FLOAT,
        HALF_FLOAT,
        SCALED
    }

    /** Multiplies by a factor, and rounds to a long. */
    public static NumberCodec scaled(double factor) {
        return new NumberCodec(Encoding.SCALED, factor);
    }

    public boolean isScaled() {
        return encoding == Encoding.SCALED;
    }

    public boolean isUnsigned() {
        return encoding == Encoding.UNSIGNED_LONG;
    }

    /** Whether an encoded long is the value itself. */
    public boolean isIntegral() {
        return switch (encoding) {
            case LONG, INTEGER, SHORT, BYTE -> true;
            case UNSIGNED_LONG, DOUBLE, FLOAT, HALF_FLOAT, SCALED -> false;
        };
    }

    public double decode(long encoded) {
        return switch (encoding) {
            case LONG, INTEGER, SHORT, BYTE -> (double) encoded;
            case UNSIGNED_LONG ->
                UnsignedLong.fromLongBits(encoded ^ Long.MIN_VALUE).doubleValue();
            case DOUBLE -> Double.longBitsToDouble(flip(encoded));
            case FLOAT, HALF_FLOAT -> Float.intBitsToFloat(flip((int) encoded));
            case SCALED -> (double) encoded / scalingFactor;
        };
    }

    /** Decodes to a long, a float or a double, as suits the type. */
    public Value toValue(long encoded) {
        return switch (encoding) {
            case LONG, INTEGER, SHORT, BYTE -> Values.of(encoded);
            case UNSIGNED_LONG -> Values.ofUnsigned(encoded ^ Long.MIN_VALUE);
            case FLOAT, HALF_FLOAT -> Values.of((float) decode(encoded));
            case DOUBLE, SCALED -> Values.of(decode(encoded));
        };
    }

    /** Encodes at the precision of the type, with no check of its range. */
    public long encode(double value) {
        return switch (encoding) {
            case LONG, INTEGER, SHORT, BYTE -> (long) value;
            case UNSIGNED_LONG -> value < 0x1p63 ? (long) Math.max(0, value) ^ Long.MIN_VALUE : (long) (value - 0x1p63);
            case DOUBLE -> flip(Double.doubleToLongBits(value));
            case FLOAT -> encodeFloat((float) value);
            case HALF_FLOAT -> encodeFloat(Float.float16ToFloat(Float.floatToFloat16((float) value)));
            case SCALED -> Math.round(value * scalingFactor);
        };
    }

    /** Encodes a document's number, refusing one that the type cannot hold. */
    public long encodeChecked(String text, boolean truncate) {
        if (isUnsigned()) {
            BigDecimal exact = Numbers.parseNearLongs(text);
            BigDecimal whole = exact.setScale(0, RoundingMode.DOWN);
            if (!truncate && whole.compareTo(exact) != 0) {
                throw KindredException.illegalArgument(Values.quote(text) + " has a decimal part");
            }
            return Numbers.toLong(whole.subtract(UNSIGNED_SHIFT)).orElseThrow(() -> outOfRange(text));
        }
        if (isIntegral()) {
            return encodeChecked(Numbers.parseLong(text, truncate));
        }
        double value = Numbers.parseDouble(text);
        long encoded = encode(value);
        if (!Double.isFinite(decode(encoded)) || encoded == Long.MAX_VALUE || encoded == Long.MIN_VALUE) {
            throw outOfRange(text);
        }
        return encoded;
    }

    /** Encodes a document's integer, refusing one that the type cannot hold. */
    public long encodeChecked(long value) {
        if (isUnsigned() && value >= 0) {
            return value ^ Long.MIN_VALUE;
        }
        if (!isIntegral()) {
            return encodeChecked(Long.toString(value), true);
        }
        long narrowed = switch (encoding) {
            case INTEGER -> (int) value;
            case SHORT -> (short) value;
            case BYTE -> (byte) value;
            case LONG, UNSIGNED_LONG, DOUBLE, FLOAT, HALF_FLOAT, SCALED -> value;
        };
        if (narrowed != value) {
            throw outOfRange(Long.toString(value));
        }
        return value;
    }

    /** The encoding of a query's term; empty if no value of the type equals it. */
    public OptionalLong encodeTerm(Value term) {
        if (!isIntegral() && !isUnsigned()) {
            return OptionalLong.of(encode(Values.toDouble(term)));
        }
        if (term.hasLongValue() && isIntegral()) {
            return OptionalLong.of(term.getLongValue());
        }
        BigDecimal exact = placeOf(term);
        return exact.stripTrailingZeros().scale() <= 0 ? Numbers.toLong(exact) : OptionalLong.empty();
    }

    /** The least encoding that meets a lower bound; empty if none does. */
    public OptionalLong encodeLower(Value bound, boolean inclusive) {
        BigDecimal place = placeOf(bound);
        BigDecimal least = inclusive
                ? place.setScale(0, RoundingMode.CEILING)
                : place.setScale(0, RoundingMode.FLOOR).add(BigDecimal.ONE);
        return Numbers.toLong(least.max(BigDecimal.valueOf(Long.MIN_VALUE)));
    }

    /** The greatest encoding that meets an upper bound; empty if none does. */
    public OptionalLong encodeUpper(Value bound, boolean inclusive) {
        BigDecimal place = placeOf(bound);
        BigDecimal greatest = inclusive
                ? place.setScale(0, RoundingMode.FLOOR)
                : place.setScale(0, RoundingMode.CEILING).subtract(BigDecimal.ONE);
        return Numbers.toLong(greatest.min(BigDecimal.valueOf(Long.MAX_VALUE)));
    }

    /** Where a bound falls among the encodings, which may be between two of them. */
    private BigDecimal placeOf(Value bound) {
        return switch (encoding) {
            case LONG, INTEGER, SHORT, BYTE -> Numbers.parseNearLongs(Values.toText(bound));
            case UNSIGNED_LONG -> Numbers.parseNearLongs(Values.toText(bound)).subtract(UNSIGNED_SHIFT);
            case DOUBLE -> BigDecimal.valueOf(encode(Values.toDouble(bound)));
            case FLOAT, HALF_FLOAT -> BigDecimal.valueOf(encodeFloat((float) Values.toDouble(bound)));
            case SCALED -> Numbers.parseNearLongs(Values.toText(bound)).multiply(BigDecimal.valueOf(scalingFactor));
        };
    }

    private KindredException outOfRange(String text) {
        return KindredException.illegalArgument(Values.quote(text) + " is out of range for the type");
    }

    private static long encodeFloat(float value) {
        return flip(Float.floatToIntBits(value));
    }

    // The bits of negative floating-point numbers sort backwards. Flipping all but the sign mends that, both ways.
    private static long flip(long bits) {
        return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
    }

    private static int flip(int bits) {
        return bits < 0 ? bits ^ Integer.MAX_VALUE : bits;
    }
}
