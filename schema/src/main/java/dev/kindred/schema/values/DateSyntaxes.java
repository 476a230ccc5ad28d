package dev.kindred.schema.values;

import static java.util.Map.entry;

import dev.kindred.proto.errors.KindredException;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the syntax for a format's name, or builds it from a pattern. */
final class DateSyntaxes {
    private static final String STRICT = "strict_";
    private static final String FULL = "uuuu-MM-dd'T'HH:mm:ss.SSSXXX";
    private static final String OPTIONAL_TIME = "uuuu[-MM[-dd]]['T'[HH[:mm[:ss[.SSS]]][XXX]]]";
    private static final Pattern FLEXIBLE_PART = Pattern.compile("\\.SSS|XXX?");
    /** A locale whose weeks are those of ISO 8601. */
    private static final Locale ISO_WEEKS = Locale.UK;

    /** The patterns that the named formats print. Each also exists with the prefix "strict_". */
    private static final Map<String, String> NAMED = Map.ofEntries(
            entry("date", "uuuu-MM-dd"),
            entry("date_time", FULL),
            entry("date_time_no_millis", "uuuu-MM-dd'T'HH:mm:ssXXX"),
            entry("date_hour", "uuuu-MM-dd'T'HH"),
            entry("date_hour_minute", "uuuu-MM-dd'T'HH:mm"),
            entry("date_hour_minute_second", "uuuu-MM-dd'T'HH:mm:ss"),
            entry("date_hour_minute_second_millis", "uuuu-MM-dd'T'HH:mm:ss.SSS"),
            entry("date_hour_minute_second_fraction", "uuuu-MM-dd'T'HH:mm:ss.SSS"),
            entry("hour", "HH"),
            entry("hour_minute", "HH:mm"),
            entry("hour_minute_second", "HH:mm:ss"),
            entry("hour_minute_second_millis", "HH:mm:ss.SSS"),
            entry("hour_minute_second_fraction", "HH:mm:ss.SSS"),
            entry("time", "HH:mm:ss.SSSXXX"),
            entry("time_no_millis", "HH:mm:ssXXX"),
            entry("t_time", "'T'HH:mm:ss.SSSXXX"),
            entry("t_time_no_millis", "'T'HH:mm:ssXXX"),
            entry("year", "uuuu"),
            entry("year_month", "uuuu-MM"),
            entry("year_month_day", "uuuu-MM-dd"),
            entry("ordinal_date", "uuuu-DDD"),
            entry("ordinal_date_time", "uuuu-DDD'T'HH:mm:ss.SSSXXX"),
            entry("ordinal_date_time_no_millis", "uuuu-DDD'T'HH:mm:ssXXX"),
            entry("week_date", "YYYY-'W'ww-e"),
            entry("week_date_time", "YYYY-'W'ww-e'T'HH:mm:ss.SSSXXX"),
            entry("week_date_time_no_millis", "YYYY-'W'ww-e'T'HH:mm:ssXXX"),
            entry("weekyear", "YYYY"),
            entry("weekyear_week", "YYYY-'W'ww"),
            entry("weekyear_week_day", "YYYY-'W'ww-e"),
            entry("basic_date", "uuuuMMdd"),
            entry("basic_date_time", "uuuuMMdd'T'HHmmss.SSSXX"),
            entry("basic_date_time_no_millis", "uuuuMMdd'T'HHmmssXX"),
            entry("basic_ordinal_date", "uuuuDDD"),
            entry("basic_ordinal_date_time", "uuuuDDD'T'HHmmss.SSSXX"),
            entry("basic_ordinal_date_time_no_millis", "uuuuDDD'T'HHmmssXX"),
            entry("basic_time", "HHmmss.SSSXX"),
            entry("basic_time_no_millis", "HHmmssXX"),
            entry("basic_t_time", "'T'HHmmss.SSSXX"),
            entry("basic_t_time_no_millis", "'T'HHmmssXX"),
            entry("basic_week_date", "YYYY'W'wwe"),
            entry("basic_week_date_time", "YYYY'W'wwe'T'HHmmss.SSSXX"),
            entry("basic_week_date_time_no_millis", "YYYY'W'wwe'T'HHmmssXX"));

    private DateSyntaxes() {}

    static DateSyntax of(String format, Locale locale) {
        // Old mappings spell the names in camel case.
        String name = format.replaceAll("(?<=[a-z])(?=[A-Z])", "_").toLowerCase(Locale.ROOT);
        boolean strict = name.startsWith(STRICT);
        String plain = strict ? name.substring(STRICT.length()) : name;
        return switch (plain) {
            case "epoch_millis" -> new EpochSyntax(0);
            case "epoch_second" -> new EpochSyntax(3);
            case "date_optional_time", "iso8601" -> new IsoSyntax(named(OPTIONAL_TIME, FULL, strict));
            case "date_optional_time_nanos" -> new IsoSyntax(named(OPTIONAL_TIME, nanosPrinter(), strict));
            case "rfc3339_lenient" -> named(OPTIONAL_TIME, FULL, true);
            default -> {
                String pattern = NAMED.get(plain);
                yield pattern == null
                        ? custom(format, locale)
                        : named(pattern.replace(".SSSXXX", "[.SSS]XXX"), pattern, strict || plain.startsWith("basic_"));
            }
        };
    }

    /** Prints as many digits of the fraction as it has, and at least three. */
    private static DateTimeFormatter nanosPrinter() {
        return new DateTimeFormatterBuilder()
                .appendPattern("uuuu-MM-dd'T'HH:mm:ss")
                .appendFraction(ChronoField.NANO_OF_SECOND, 3, 9, true)
                .appendPattern("XXX")
                .toFormatter(ISO_WEEKS);
    }

    private static DateSyntax named(String read, String print, boolean strict) {
        return named(read, new DatePattern(print, ISO_WEEKS).printer(), strict);
    }

    /** A named format reads a fraction of any length and an offset in any style; unless strict, unpadded numbers too. */
    private static DateSyntax named(String read, DateTimeFormatter printer, boolean strict) {
        String pattern = strict ? read : read.replaceAll("([MdHms])\\1", "$1");
        DateTimeFormatterBuilder parser = new DateTimeFormatterBuilder();
        Matcher flexible = FLEXIBLE_PART.matcher(pattern);
        int done = 0;
        while (flexible.find()) {
            new DatePattern(pattern.substring(done, flexible.start()), ISO_WEEKS).appendParserTo(parser);
            if (flexible.group().startsWith(".")) {
                parser.appendFraction(ChronoField.NANO_OF_SECOND, 1, 9, true);
            } else {
                parser.parseLenient().appendOffset("+HH", "Z").parseStrict();
            }
            done = flexible.end();
        }
        new DatePattern(pattern.substring(done), ISO_WEEKS).appendParserTo(parser);
        return new CalendarSyntax(
                parser.toFormatter(ISO_WEEKS).withResolverStyle(ResolverStyle.STRICT),
                List.of(),
                new DateLocale(ISO_WEEKS),
                printer);
    }

    private static DateSyntax custom(String pattern, Locale locale) {
        if (pattern.isEmpty()) {
            throw KindredException.illegalArgument("a date format cannot be empty");
        }
        try {
            // Elasticsearch 6 marked java.time patterns with a leading 8.
            String plain = pattern.replaceFirst("^8", "");
            // This only checks it.
            new DateTimeFormatterBuilder().appendPattern(plain);
            DatePattern compiled = new DatePattern(plain, locale);
            return new CalendarSyntax(
                    compiled.parser(), compiled.zoneSlots(), new DateLocale(locale), compiled.printer());
        } catch (IllegalArgumentException e) {
            throw KindredException.illegalArgument(
                    "invalid date format " + Values.quote(pattern) + ": " + e.getMessage());
        }
    }
}
