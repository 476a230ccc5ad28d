package dev.kindred.schema.values;

import dev.kindred.proto.errors.KindredException;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.time.ZoneOffset;

/** Reads the {@code time_zone} of a request. */
public final class TimeZones {
    private TimeZones() {}

    /** A region such as Europe/Berlin or an offset such as +02:00; UTC if the text is empty. */
    public static ZoneId parse(String text) {
        try {
            return text.isEmpty() ? ZoneOffset.UTC : ZoneId.of(text);
        } catch (DateTimeException e) {
            throw KindredException.illegalArgument("unknown time zone " + Values.quote(text));
        }
    }
}
