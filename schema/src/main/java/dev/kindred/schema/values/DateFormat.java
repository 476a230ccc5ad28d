package dev.kindred.schema.values;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.kindred.proto.errors.KindredException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One or more date formats separated by {@code ||}: names such as {@code epoch_second}, or java.time patterns. Any of
 * them reads a date, and the first prints it. Thread-safe.
 */
public final class DateFormat {
    private static final int MAX_PATTERN_CHARS = 1000;
    private static final int MAX_DATE_CHARS = 200;
    private static final Cache<String, DateFormat> RECENT =
            CacheBuilder.newBuilder().maximumSize(256).build();

    public static final DateFormat DEFAULT = of("strict_date_optional_time||epoch_millis");

    private final String pattern;
    private final List<DateSyntax> syntaxes;

    private DateFormat(String pattern, Locale locale) {
        if (pattern.length() > MAX_PATTERN_CHARS) {
            throw KindredException.illegalArgument("a date format is limited to " + MAX_PATTERN_CHARS + " characters");
        }
        this.pattern = pattern;
        this.syntaxes = Arrays.stream(pattern.split("\\|\\|", -1))
                .map(one -> DateSyntaxes.of(one.trim(), locale))
                .toList();
    }

    /** Refuses a pattern that is not valid. */
    public static DateFormat of(String pattern) {
        return of(pattern, Locale.ENGLISH);
    }

    public static DateFormat of(String pattern, Locale locale) {
        return RECENT.asMap().computeIfAbsent(locale + " " + pattern, key -> new DateFormat(pattern, locale));
    }

    public String pattern() {
        return pattern;
    }

    /** Reads a date, in UTC unless it says otherwise, as milliseconds since the epoch. */
    public long parse(String text) {
        return parseInstant(text, ZoneOffset.UTC, false).toEpochMilli();
    }

    /**
     * Reads a date.
     *
     * @param zone applies if the text has none
     * @param roundUp whether missing parts of the time of day are their greatest, as {@code lte} and {@code gt} need
     */
    public Instant parseInstant(String text, ZoneId zone, boolean roundUp) {
        Instant instant = tryParse(text, zone, roundUp);
        if (instant == null) {
            throw KindredException.illegalArgument(
                    "failed to parse date " + Values.quote(text) + " with format [" + pattern + "]");
        }
        return instant;
    }

    public boolean matches(String text) {
        return tryParse(text, ZoneOffset.UTC, false) != null;
    }

    public String format(Instant instant, ZoneId zone) {
        try {
            return syntaxes.getFirst().format(instant, zone);
        } catch (DateTimeException e) {
            throw KindredException.illegalArgument("cannot print the date " + instant.toEpochMilli() + " with format ["
                    + pattern + "]: " + e.getMessage());
        }
    }

    private @Nullable Instant tryParse(String text, ZoneId zone, boolean roundUp) {
        Instant instant = null;
        if (!text.isEmpty() && text.length() <= MAX_DATE_CHARS) {
            for (int i = 0; i < syntaxes.size() && instant == null; i++) {
                instant = syntaxes.get(i).parse(text, zone, roundUp);
            }
        }
        return instant;
    }
}
