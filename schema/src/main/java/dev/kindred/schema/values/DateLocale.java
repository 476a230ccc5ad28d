package dev.kindred.schema.values;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.time.DayOfWeek;
import java.time.temporal.WeekFields;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** What a locale means for dates, from the {@link DateTable}s. */
record DateLocale(Locale locale) {
    private static final List<String> DAYS = List.of("mon", "tue", "wed", "thu", "fri", "sat", "sun");

    /** It heeds the extensions for another region ({@code rg}) and for the first day of the week ({@code fw}). */
    WeekFields weeks() {
        String override = requireNonNullElse(locale.getUnicodeLocaleType("rg"), "");
        String region = override.matches("[a-z]{2}zzzz")
                ? override.substring(0, 2).toUpperCase(Locale.ROOT)
                : locale.getCountry();
        String rule = DateTable.WEEKS.root().get(region);
        String digits = rule == null ? requireNonNull(DateTable.WEEKS.root().get("ZZ")) : rule;
        int chosenDay = DAYS.indexOf(requireNonNullElse(locale.getUnicodeLocaleType("fw"), "")) + 1;
        return WeekFields.of(DayOfWeek.of(chosenDay > 0 ? chosenDay : digits.charAt(0) - '0'), digits.charAt(1) - '0');
    }

    /** The names that a run of pattern letters such as {@code MMM} stands for, by the value of their field. */
    Map<Long, String> names(String letters) {
        Map<Long, String> names = new TreeMap<>();
        for (String entry : text(letters).split("\t", -1)) {
            int equals = entry.indexOf('=');
            names.put(Long.parseLong(entry, 0, equals, 10), entry.substring(equals + 1));
        }
        return names;
    }

    /** What stands before a localized offset, such as "GMT". */
    String offsetPrefix() {
        return text("O");
    }

    private String text(String key) {
        return requireNonNull(DateTable.NAMES.of(locale).get(key), key);
    }
}
