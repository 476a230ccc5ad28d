package dev.kindred.schema.values;

import java.time.Instant;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** One way to write a date. */
interface DateSyntax {
    /**
     * Null for a mismatch, which is routine when several formats are tried, and for a date whose milliseconds since the
     * epoch do not fit a long.
     */
    @Nullable
    Instant parse(String text, ZoneId zone, boolean roundUp);

    String format(Instant instant, ZoneId zone);
}
