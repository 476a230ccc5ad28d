package dev.kindred.schema.values;

import com.google.common.primitives.UnsignedLong;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Value;

/** Makes and converts {@link Value}s. A conversion that fails is an illegal argument. */
public final class Values {
    public static final Value NULL = Value.getDefaultInstance();

    private static final int MAX_QUOTED_CHARS = 100;

    private Values() {}

    public static Value of(String value) {
        return Value.newBuilder().setStringValue(value).build();
    }

    public static Value of(long value) {
        return Value.newBuilder().setLongValue(value).build();
    }

    public static Value of(double value) {
        return Value.newBuilder().setDoubleValue(value).build();
    }

    public static Value of(float value) {
        return Value.newBuilder().setFloatValue(value).build();
    }

    public static Value of(boolean value) {
        return Value.newBuilder().setBoolValue(value).build();
    }

    /** An integer from 0 to 2^64 - 1, given by its bits. */
    public static Value ofUnsigned(long bits) {
        return Value.newBuilder().setUnsignedLongValue(bits).build();
    }

    public static boolean isNull(Value value) {
        return value.getKindCase() == Value.KindCase.KIND_NOT_SET;
    }

    public static String toText(Value value) {
        return switch (value.getKindCase()) {
            case STRING_VALUE -> value.getStringValue();
            case LONG_VALUE -> Long.toString(value.getLongValue());
            case UNSIGNED_LONG_VALUE -> Long.toUnsignedString(value.getUnsignedLongValue());
            case DOUBLE_VALUE -> Double.toString(value.getDoubleValue());
            case FLOAT_VALUE -> Float.toString(value.getFloatValue());
            case BOOL_VALUE -> Boolean.toString(value.getBoolValue());
            case KIND_NOT_SET -> throw KindredException.illegalArgument("a value is needed, but it is null");
        };
    }

    /** A number, or a string that spells one. */
    public static double toDouble(Value value) {
        return switch (value.getKindCase()) {
            case LONG_VALUE -> (double) value.getLongValue();
            case UNSIGNED_LONG_VALUE ->
                UnsignedLong.fromLongBits(value.getUnsignedLongValue()).doubleValue();
            case DOUBLE_VALUE -> value.getDoubleValue();
            case FLOAT_VALUE -> value.getFloatValue();
            case STRING_VALUE, BOOL_VALUE, KIND_NOT_SET -> Numbers.parseDouble(toText(value));
        };
    }

    /** Like {@link #toDouble}, but exact, and with any fraction cut off. */
    public static long toLong(Value value) {
        return value.hasLongValue() ? value.getLongValue() : Numbers.parseLong(toText(value), true);
    }

    public static boolean toBoolean(Value value) {
        return value.hasBoolValue() ? value.getBoolValue() : parseBoolean(toText(value));
    }

    /** Reads "true" or "false"; as in OpenSearch, the empty string is false. */
    public static boolean parseBoolean(String text) {
        return switch (text) {
            case "true" -> true;
            case "false", "" -> false;
            default -> throw KindredException.illegalArgument(quote(text) + " is neither [true] nor [false]");
        };
    }

    /** Orders text as Lucene orders terms, by UTF-8 bytes, which differs from {@link String#compareTo} past U+FFFF. */
    public static int compareCodePoints(String left, String right) {
        int shared = Math.min(left.length(), right.length());
        for (int i = 0; i < shared; i++) {
            if (left.charAt(i) != right.charAt(i)) {
                return Integer.compare(left.codePointAt(i), right.codePointAt(i));
            }
        }
        return Integer.compare(left.length(), right.length());
    }

    /** A user's text in brackets, cut to a length that suits an error message. */
    public static String quote(String text) {
        if (text.length() <= MAX_QUOTED_CHARS) {
            return "[" + text + "]";
        }
        int end = Character.isLowSurrogate(text.charAt(MAX_QUOTED_CHARS)) ? MAX_QUOTED_CHARS - 1 : MAX_QUOTED_CHARS;
        return "[" + text.substring(0, end) + "...]";
    }
}
