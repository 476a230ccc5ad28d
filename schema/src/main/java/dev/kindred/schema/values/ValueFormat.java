package dev.kindred.schema.values;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.proto.v1.Value;

/**
 * Prints the values of a field in an answer, and reads those that a request gives for it. The default methods suit
 * plain numbers and text. Thread-safe.
 */
public interface ValueFormat {
    ValueFormat RAW = new ValueFormat() {};

    /** @param pattern a {@link java.text.DecimalFormat} pattern, or empty for {@link #RAW} */
    static ValueFormat ofNumbers(String pattern) {
        return pattern.isEmpty() ? RAW : new DecimalPattern(pattern);
    }

    /** Whether a number prints as more than itself, so that an answer adds {@code key_as_string} or the like. */
    default boolean hasText() {
        return false;
    }

    default String format(long value) {
        return Long.toString(value);
    }

    default String format(double value) {
        return Double.toString(value);
    }

    /** Prints a term of the doc values. */
    default String format(byte[] term) {
        return new String(term, UTF_8);
    }

    /** A number as {@code fields} and {@code docvalue_fields} show it: a boolean, text, or the number itself. */
    default Value display(Value number) {
        if (!hasText()) {
            return number;
        }
        return Values.of(number.hasLongValue() ? format(number.getLongValue()) : format(Values.toDouble(number)));
    }

    /** Reads an integer, a boolean or a date. */
    default long parseLong(Value value, long nowMillis) {
        return Values.toLong(value);
    }

    /** Like {@link #parseLong}, keeping a number's fraction. */
    default double parseDouble(Value value, long nowMillis) {
        return Values.toDouble(value);
    }

    /** The inverse of {@link #format(byte[])}. */
    default byte[] parseTerm(Value value) {
        return Values.toText(value).getBytes(UTF_8);
    }

    /** For longs that stand for something else, such as dates. A fraction, as of a mean, is cut off. */
    interface OfLongs extends ValueFormat {
        @Override
        default boolean hasText() {
            return true;
        }

        @Override
        default String format(double value) {
            return format((long) value);
        }

        @Override
        default double parseDouble(Value value, long nowMillis) {
            return (double) parseLong(value, nowMillis);
        }
    }
}
