package dev.kindred.schema.values;

import java.text.ParsePosition;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.zone.ZoneRules;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The place of a zone in a pattern. java.time can read zones only with the JDK's data, so the zone is read here first,
 * and {@link #PLACEHOLDER} takes its place in the text.
 *
 * @param before parses the pattern up to the slot, and then sets {@link #REACHED}
 * @param paddedWidth 0 unless the zone is padded with spaces
 * @param names gives the id of the zone that has a name, or null
 */
record ZoneSlot(DateTimeFormatter before, int paddedWidth, Function<String, @Nullable String> names) {
    static final char PLACEHOLDER = '\uFFFF';

    /** No pattern letter sets it. It stays unset if the slot is in an optional section that the text lacks. */
    static final ChronoField REACHED = ChronoField.INSTANT_SECONDS;

    record Taken(String text, ZoneRules zone) {}

    /** Null if the text has no zone here. */
    @Nullable
    Taken take(String text) {
        ParsePosition position = new ParsePosition(0);
        TemporalAccessor parsed = before.parseUnresolved(text, position);
        int slot = position.getIndex();
        if (parsed == null || !parsed.isSupported(REACHED) || slot + paddedWidth > text.length()) {
            return null;
        }
        int start = slot;
        while (start < slot + paddedWidth && text.charAt(start) == ' ') {
            start++;
        }
        WrittenZone zone =
                WrittenZone.read(paddedWidth == 0 ? text : text.substring(0, slot + paddedWidth), start, names);
        if (zone == null || zone.end() < slot + paddedWidth) {
            return null;
        }
        return new Taken(text.substring(0, slot) + PLACEHOLDER + text.substring(zone.end()), zone.rules());
    }
}
