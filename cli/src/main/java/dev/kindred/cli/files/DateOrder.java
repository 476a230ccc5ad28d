package dev.kindred.cli.files;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Whether the day or the month comes first in a date such as 03/04/2025. An unambiguous date, such as 2025-04-03, can
 * be read under either.
 */
public enum DateOrder {
    DMY,
    MDY;

    private static final String TIME =
            "(?:(?:T|,? +)(?<time>\\d{1,2}:\\d\\d(?::\\d\\d(?:\\.\\d{1,9})?)?) ?(?<half>[AaPp][Mm])? ?(?<zone>Z|UTC|[-+]\\d\\d(?::?\\d\\d)?)?)?";
    private static final Pattern YEAR_FIRST =
            Pattern.compile("(?<year>\\d{4})([-/.])(?<month>\\d\\d?)\\2(?<day>\\d\\d?)" + TIME);
    private static final Pattern YEAR_LAST =
            Pattern.compile("(?<first>\\d\\d?)(?<mark>[-/.])(?<second>\\d\\d?)\\k<mark>(?<year>\\d{4})" + TIME);
    private static final Pattern DAY_THEN_NAME =
            Pattern.compile("(?<day>\\d\\d?)[- ](?<month>[A-Za-z]{3,9})\\.?[- ](?<year>\\d{4})" + TIME);
    private static final Pattern NAME_THEN_DAY =
            Pattern.compile("(?<month>[A-Za-z]{3,9})\\.? (?<day>\\d\\d?),? (?<year>\\d{4})" + TIME);
    private static final int MAX_CHARS = 48;

    /** The date, and its time if it has one, in ISO 8601; null if the text is no date in this order. */
    @Nullable
    String toIso(String text) {
        if (text.length() > MAX_CHARS) {
            return null;
        }
        for (Pattern form : List.of(YEAR_FIRST, DAY_THEN_NAME, NAME_THEN_DAY)) {
            Matcher date = form.matcher(text);
            if (date.matches()) {
                return toIso(date, date.group("month"), date.group("day"));
            }
        }
        Matcher date = YEAR_LAST.matcher(text);
        if (!date.matches()) {
            return null;
        }
        return this == DMY
                ? toIso(date, date.group("second"), date.group("first"))
                : toIso(date, date.group("first"), date.group("second"));
    }

    private static @Nullable String toIso(Matcher date, String month, String day) {
        try {
            LocalDate local =
                    LocalDate.of(Integer.parseInt(date.group("year")), monthNumber(month), Integer.parseInt(day));
            String time = date.group("time");
            if (time == null) {
                return local.toString();
            }
            LocalTime clock = LocalTime.parse(time.indexOf(':') == 1 ? "0" + time : time);
            if (date.group("half") != null) {
                clock = clock.withHour(
                        clock.getHour() % 12 + (date.group("half").equalsIgnoreCase("pm") ? 12 : 0));
            }
            String zone = date.group("zone");
            return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(local.atTime(clock))
                    + (zone == null
                            ? ""
                            : ZoneOffset.of(zone.replace("UTC", "Z")).getId());
        } catch (DateTimeException e) {
            return null;
        }
    }

    private static int monthNumber(String text) {
        if (Character.isDigit(text.charAt(0))) {
            return Integer.parseInt(text);
        }
        return Arrays.stream(Month.values())
                .filter(month -> month.name().startsWith(text.toUpperCase(Locale.ROOT)))
                .findFirst()
                .map(Month::getValue)
                .orElse(0);
    }
}
