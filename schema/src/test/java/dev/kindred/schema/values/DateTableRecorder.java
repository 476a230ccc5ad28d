package dev.kindred.schema.values;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Maps;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.DateFormatSymbols;
import java.text.ParsePosition;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalField;
import java.time.temporal.TemporalQueries;
import java.time.temporal.WeekFields;
import java.time.zone.ZoneOffsetTransitionRule;
import java.time.zone.ZoneRules;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

/** Writes the {@link DateTable}s from the data of the JDK that runs it. It runs only by name, and replaces no table. */
class DateTableRecorder {
    private static final Path FOLDER = Path.of("src/main/resources/dev/kindred/schema/values");
    private static final ZonedDateTime SOME_DAY = LocalDate.of(2024, 1, 1).atStartOfDay(ZoneOffset.UTC);

    /** The root first, and each locale after the shorter ones that it may be written as a difference from. */
    private static final List<Locale> LOCALES = Arrays.stream(Locale.getAvailableLocales())
            .filter(locale -> !locale.hasExtensions() && locale.equals(Locale.forLanguageTag(locale.toLanguageTag())))
            .sorted(Comparator.comparing(Locale::toString))
            .toList();

    @Test
    void record() throws IOException {
        write(
                DateTable.ZONES,
                List.of(Locale.ROOT),
                root -> Maps.toMap(
                        ZoneId.getAvailableZoneIds(), id -> encode(ZoneId.of(id).getRules())));
        write(DateTable.WEEKS, List.of(Locale.ROOT), root -> weeks());
        write(DateTable.NAMES, LOCALES, DateTableRecorder::names);
        write(DateTable.SHORT_ZONE_NAMES, LOCALES, locale -> zoneNames(locale, "z"));
        write(DateTable.LONG_ZONE_NAMES, LOCALES, locale -> zoneNames(locale, "zzzz"));
    }

    private static void write(DateTable table, List<Locale> locales, Function<Locale, Map<String, String>> entriesOf)
            throws IOException {
        Path file = FOLDER.resolve(table.resource());
        assertThat(file).as("a table is part of the stored format").doesNotExist();
        Files.createDirectories(file.getParent());
        Map<Locale, Map<String, String>> written = new LinkedHashMap<>();
        try (Writer out = new OutputStreamWriter(new GZIPOutputStream(Files.newOutputStream(file)), UTF_8)) {
            for (Locale locale : locales) {
                Map<String, String> entries = entriesOf.apply(locale);
                written.keySet()
                        .removeIf(other -> !other.equals(Locale.ROOT)
                                && !other.getLanguage().equals(locale.getLanguage()));
                Map<String, String> lines = written.entrySet().stream()
                        .map(parent -> difference(entries, parent.getKey(), parent.getValue()))
                        .min(Comparator.comparingInt(Map::size))
                        .orElseGet(() -> new TreeMap<>(entries));
                out.write("[" + locale.toLanguageTag() + "]\n");
                for (Map.Entry<String, String> line : lines.entrySet()) {
                    out.write(line.getKey() + "\t" + line.getValue() + "\n");
                }
                if (lines.size() > 1) {
                    written.put(locale, entries);
                }
            }
        }
    }

    private static Map<String, String> difference(
            Map<String, String> entries, Locale parent, Map<String, String> inherited) {
        Map<String, String> lines = new TreeMap<>(
                Maps.filterEntries(entries, entry -> !entry.getValue().equals(inherited.get(entry.getKey()))));
        inherited.keySet().stream().filter(key -> !entries.containsKey(key)).forEach(key -> lines.put(key, ""));
        lines.put(DateTable.PARENT, parent.toLanguageTag());
        return lines;
    }

    private static String encode(ZoneRules rules) {
        StringJoiner parts = new StringJoiner("\t")
                .add(String.valueOf(
                        rules.getOffset(Instant.EPOCH.minusSeconds(1L << 40)).getTotalSeconds()));
        rules.getTransitions()
                .forEach(one -> parts.add(
                        one.toEpochSecond() + " " + one.getOffsetAfter().getTotalSeconds()));
        for (ZoneOffsetTransitionRule rule : rules.getTransitionRules()) {
            ZoneOffset clock = switch (rule.getTimeDefinition()) {
                case UTC -> ZoneOffset.UTC;
                case STANDARD -> rule.getStandardOffset();
                case WALL -> rule.getOffsetBefore();
            };
            parts.add(IntStream.of(
                            rule.getMonth().getValue(),
                            rule.getDayOfMonthIndicator(),
                            rule.getDayOfWeek() == null
                                    ? 0
                                    : rule.getDayOfWeek().getValue(),
                            rule.isMidnightEndOfDay()
                                    ? 86_400
                                    : rule.getLocalTime().toSecondOfDay(),
                            clock.getTotalSeconds(),
                            rule.getOffsetBefore().getTotalSeconds(),
                            rule.getOffsetAfter().getTotalSeconds())
                    .mapToObj(String::valueOf)
                    .collect(Collectors.joining(" ")));
        }
        return parts.toString();
    }

    /** ZZ is the code of an unknown region. */
    private static Map<String, String> weeks() {
        Set<String> regions = new TreeSet<>(List.of("", "ZZ"));
        regions.addAll(List.of(Locale.getISOCountries()));
        regions.addAll(Locale.getISOCountries(Locale.IsoCountryCode.PART3).stream()
                .map(code -> code.substring(0, 2))
                .toList());
        LOCALES.forEach(locale -> regions.add(locale.getCountry()));
        return Maps.toMap(regions, region -> {
            WeekFields weeks = WeekFields.of(Locale.of("en", region));
            return weeks.getFirstDayOfWeek().getValue() + "" + weeks.getMinimalDaysInFirstWeek();
        });
    }

    private static Map<String, String> names(Locale locale) {
        Map<String, String> names = new TreeMap<>();
        Map<String, TemporalField> fields = Map.of(
                "G GGGG GGGGG", ChronoField.ERA,
                "QQQ QQQQ QQQQQ qqq qqqq qqqqq", IsoFields.QUARTER_OF_YEAR,
                "MMM MMMM MMMMM LLL LLLL LLLLL", ChronoField.MONTH_OF_YEAR,
                "EEE EEEE EEEEE ccc cccc ccccc", ChronoField.DAY_OF_WEEK,
                "a", ChronoField.AMPM_OF_DAY);
        fields.forEach((runs, field) -> {
            for (String letters : runs.split(" ", -1)) {
                DateTimeFormatter printer = DateTimeFormatter.ofPattern(letters, locale);
                names.put(
                        letters,
                        LongStream.rangeClosed(
                                        field.range().getMinimum(),
                                        field.range().getMaximum())
                                .mapToObj(value -> value + "=" + printer.format(SOME_DAY.with(field, value)))
                                .collect(Collectors.joining("\t")));
            }
        });
        List.of("B", "BBBB", "BBBBB").forEach(letters -> names.put(letters, dayPeriods(locale, letters)));
        names.put("O", DateTimeFormatter.ofPattern("O", locale).format(SOME_DAY));
        return names;
    }

    /** Finds the times that a name includes by trying them all. */
    private static String dayPeriods(Locale locale, String letters) {
        List<LocalTime> times =
                IntStream.range(0, 48).mapToObj(n -> LocalTime.of(n / 2, n % 2)).toList();
        Set<String> names = new TreeSet<>(List.of("AM", "PM", "am", "pm", "a", "p"));
        for (String pattern : List.of("a", "B", "BBBB", "BBBBB")) {
            times.stream()
                    .map(DateTimeFormatter.ofPattern(pattern, locale)::format)
                    .forEach(names::add);
        }
        DateTimeFormatter parser = DateTimeFormatter.ofPattern("HH:mm " + letters, locale);
        List<String> periods = new ArrayList<>();
        for (String name : names) {
            long bits = 0;
            for (LocalTime time : times) {
                String text = time + " " + name;
                ParsePosition position = new ParsePosition(0);
                if (parser.toFormat().parseObject(text, position) != null && position.getIndex() == text.length()) {
                    bits |= DayPeriodField.bitOf(time.getHour(), time.getMinute());
                }
            }
            if (bits != 0) {
                periods.add(((long) periods.size() << 48 | bits) + "=" + name);
            }
        }
        return String.join("\t", periods);
    }

    /** Asks the parser what each name means, since many zones share one. */
    private static Map<String, String> zoneNames(Locale locale, String letters) {
        DateTimeFormatter parser = DateTimeFormatter.ofPattern(letters, locale);
        Map<String, String> zones = new TreeMap<>();
        for (String[] names : DateFormatSymbols.getInstance(locale).getZoneStrings()) {
            for (String name : names) {
                ParsePosition position = new ParsePosition(0);
                TemporalAccessor parsed = name == null || name.startsWith("GMT") || name.startsWith("UT")
                        ? null
                        : parser.parseUnresolved(name, position);
                if (parsed != null && position.getIndex() == name.length()) {
                    ZoneId zone = parsed.query(TemporalQueries.zoneId());
                    if (!zone.getId().equals(name) && !(zone instanceof ZoneOffset)) {
                        zones.put(name, zone.getId());
                    }
                }
            }
        }
        return zones;
    }
}
