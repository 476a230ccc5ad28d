package dev.kindred.schema.values;

import java.time.ZoneId;

/** One way to write a date. */
interface DateSyntax {
    /** A mismatch is routine when several formats are tried, so it is a value and not an exception. */
    long NO_MATCH = Long.MIN_VALUE;

    /** Milliseconds since the epoch, or {@link #NO_MATCH}. */
    long parse(String text, ZoneId zone, boolean roundUp);

    String format(long millis, ZoneId zone);
}
