package dev.kindred.schema.values;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.Value;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Prints the values of a field in an answer, and reads those that a request gives for it. Thread-safe. */
public final class ValueFormat {
    private static final int MAX_PATTERN_CHARS = 200;

    public static final ValueFormat RAW = of(FieldType.FIELD_TYPE_DOUBLE, "", ZoneOffset.UTC);

    private final FieldType type;
    private final ZoneId zone;
    private final @Nullable DateFormat dates;
    private final @Nullable DecimalFormat decimals;

    private ValueFormat(FieldType type, ZoneId zone, @Nullable DateFormat dates, @Nullable DecimalFormat decimals) {
        this.type = type;
        this.zone = zone;
        this.dates = dates;
        this.decimals = decimals;
    }

    /**
     * The format for a type.
     *
     * @param pattern a date format for dates, a {@link DecimalFormat} pattern for numbers, or empty for the default
     */
    public static ValueFormat of(FieldType type, String pattern, ZoneId zone) {
        if (type == FieldType.FIELD_TYPE_DATE) {
            return ofDates(pattern.isEmpty() ? DateFormat.DEFAULT : DateFormat.of(pattern), zone);
        }
        return new ValueFormat(type, zone, null, pattern.isEmpty() ? null : decimalFormat(type, pattern));
    }

    public static ValueFormat ofDates(DateFormat format, ZoneId zone) {
        return new ValueFormat(FieldType.FIELD_TYPE_DATE, zone, format, null);
    }

    /** Whether a number prints as more than itself, so that an answer adds {@code key_as_string} or the like. */
    public boolean hasText() {
        return dates != null || decimals != null || type == FieldType.FIELD_TYPE_BOOLEAN;
    }

    /** Prints an integer, a date in milliseconds, or a boolean as 0 or 1. */
    public String format(long value) {
        if (dates != null) {
            return dates.format(value, zone);
        }
        if (decimals != null) {
            return ((DecimalFormat) decimals.clone()).format(value);
        }
        return type == FieldType.FIELD_TYPE_BOOLEAN ? Boolean.toString(value != 0) : Long.toString(value);
    }

    public String format(double value) {
        if (decimals != null) {
            return ((DecimalFormat) decimals.clone()).format(value);
        }
        return hasText() ? format((long) value) : Double.toString(value);
    }

    /** Prints a term of the doc values: an address, or UTF-8 text. */
    public String format(byte[] term) {
        return type == FieldType.FIELD_TYPE_IP ? IpAddresses.format(term) : new String(term, UTF_8);
    }

    /** A number as {@code fields} and {@code docvalue_fields} show it: a boolean, text, or the number itself. */
    public Value display(Value number) {
        if (type == FieldType.FIELD_TYPE_BOOLEAN) {
            return Values.of(number.getLongValue() != 0);
        }
        if (!hasText()) {
            return number;
        }
        return Values.of(number.hasLongValue() ? format(number.getLongValue()) : format(Values.toDouble(number)));
    }

    /** Reads an integer, a boolean or a date. A date may be date math, or a number of milliseconds. */
    public long parseLong(Value value, long nowMillis) {
        if (dates != null && value.hasStringValue()) {
            return new DateMath(dates, zone, nowMillis).parse(value, false);
        }
        if (type == FieldType.FIELD_TYPE_BOOLEAN && (value.hasBoolValue() || value.hasStringValue())) {
            return Values.toBoolean(value) ? 1 : 0;
        }
        return Values.toLong(value);
    }

    /** Like {@link #parseLong}, keeping a number's fraction. */
    public double parseDouble(Value value, long nowMillis) {
        boolean integral = dates != null || type == FieldType.FIELD_TYPE_BOOLEAN;
        return integral ? (double) parseLong(value, nowMillis) : Values.toDouble(value);
    }

    /** The inverse of {@link #format(byte[])}. */
    public byte[] parseTerm(Value value) {
        String text = Values.toText(value);
        return type == FieldType.FIELD_TYPE_IP ? IpAddresses.parse(text) : text.getBytes(UTF_8);
    }

    private static DecimalFormat decimalFormat(FieldType type, String pattern) {
        switch (type) {
            case FIELD_TYPE_TEXT, FIELD_TYPE_KEYWORD, FIELD_TYPE_JOIN, FIELD_TYPE_IP, FIELD_TYPE_BOOLEAN ->
                throw KindredException.illegalArgument(
                        "the format " + Values.quote(pattern) + " can only apply to a number or a date");
            default -> {}
        }
        if (pattern.length() > MAX_PATTERN_CHARS) {
            throw KindredException.illegalArgument(
                    "a number format is limited to " + MAX_PATTERN_CHARS + " characters");
        }
        try {
            return new DecimalFormat(pattern, DecimalFormatSymbols.getInstance(Locale.ROOT));
        } catch (IllegalArgumentException e) {
            throw KindredException.illegalArgument("invalid number format " + Values.quote(pattern));
        }
    }
}
