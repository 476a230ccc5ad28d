package dev.kindred.schema.values;

import com.google.common.math.IntMath;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/**
 * Reads the two forms that nearly every document uses, {@code 2024-05-17} and {@code 2024-05-17T08:30:00.123Z} (with
 * a fraction of up to nine digits or none, and with or without the Z), without allocating a parse context. Anything
 * else goes to the general syntax.
 */
record IsoSyntax(DateSyntax general) implements DateSyntax {
    private static final String SHAPE = "0000-00-00T00:00:00.000000000";
    private static final int DATE_CHARS = 10;
    private static final int SECONDS_CHARS = 19;
    private static final int FRACTION_START = 20;

    @Override
    public @Nullable Instant parse(String text, ZoneId zone, boolean roundUp) {
        boolean zulu = text.length() > SECONDS_CHARS && text.endsWith("Z");
        int length = zulu ? text.length() - 1 : text.length();
        if (roundUp || !(zulu || zone.equals(ZoneOffset.UTC)) || !hasShape(text, length)) {
            return general.parse(text, zone, roundUp);
        }
        try {
            LocalDate date = LocalDate.of(number(text, 0, 4), number(text, 5, 7), number(text, 8, 10));
            LocalTime time = length == DATE_CHARS
                    ? LocalTime.MIDNIGHT
                    : LocalTime.of(number(text, 11, 13), number(text, 14, 16), number(text, 17, 19));
            return Instant.ofEpochSecond(date.toEpochSecond(time, ZoneOffset.UTC), nanos(text, length));
        } catch (DateTimeException e) {
            return null;
        }
    }

    @Override
    public String format(Instant instant, ZoneId zone) {
        return general.format(instant, zone);
    }

    private static boolean hasShape(String text, int length) {
        boolean hasFraction = length > FRACTION_START && length <= SHAPE.length();
        if (length != DATE_CHARS && length != SECONDS_CHARS && !hasFraction) {
            return false;
        }
        for (int i = 0; i < length; i++) {
            char found = text.charAt(i);
            if (SHAPE.charAt(i) == '0' ? found < '0' || found > '9' : found != SHAPE.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    private static int nanos(String text, int length) {
        return length > FRACTION_START
                ? number(text, FRACTION_START, length) * IntMath.pow(10, SHAPE.length() - length)
                : 0;
    }

    /** The digits have been checked. */
    private static int number(String text, int start, int end) {
        int number = 0;
        for (int i = start; i < end; i++) {
            number = number * 10 + (text.charAt(i) - '0');
        }
        return number;
    }
}
