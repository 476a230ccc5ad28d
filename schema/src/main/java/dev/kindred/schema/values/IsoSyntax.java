package dev.kindred.schema.values;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;

/**
 * Reads the two forms that nearly every document uses, {@code 2024-05-17} and {@code 2024-05-17T08:30:00.123Z} (with
 * or without the fraction and the Z), without allocating a parse context. Anything else goes to the general syntax.
 */
record IsoSyntax(DateSyntax general) implements DateSyntax {
    private static final String SHAPE = "0000-00-00T00:00:00.000";
    private static final int DATE_CHARS = 10;
    private static final int SECONDS_CHARS = 19;

    @Override
    public long parse(String text, ZoneId zone, boolean roundUp) {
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
            return date.toEpochSecond(time, ZoneOffset.UTC) * 1000
                    + (length > SECONDS_CHARS ? number(text, 20, 23) : 0);
        } catch (DateTimeException e) {
            return NO_MATCH;
        }
    }

    @Override
    public String format(long millis, ZoneId zone) {
        return general.format(millis, zone);
    }

    private static boolean hasShape(String text, int length) {
        if (length != DATE_CHARS && length != SECONDS_CHARS && length != SHAPE.length()) {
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

    private static int number(String text, int start, int end) {
        return Integer.parseInt(text, start, end, 10);
    }
}
