package dev.kindred.schema.values;

import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.format.SignStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalField;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Compiles a valid java.time pattern so that names, weeks and zones come from the {@link DateTable}s. */
final class DatePattern {
    /** Padding and a run of one letter, or quoted text, or any other character. */
    private static final Pattern TOKEN = Pattern.compile("(?s)(p*+)(([a-zA-Z])\\3*+)|(?:'[^']*+')++|.");

    private static final LocalDate BASE_OF_TWO_DIGIT_YEARS = LocalDate.of(2000, 1, 1);
    private static final int MAX_YEAR_DIGITS = 19;

    private final List<MatchResult> tokens;
    private final DateLocale locale;

    DatePattern(String pattern, Locale locale) {
        this.tokens = TOKEN.matcher(pattern).results().toList();
        this.locale = new DateLocale(locale);
    }

    /** Where the pattern has a zone, this expects the placeholder of one of the {@link #zoneSlots}. */
    DateTimeFormatter parser() {
        return appendTo(new DateTimeFormatterBuilder(), tokens, true)
                .toFormatter(Locale.ROOT)
                .withResolverStyle(ResolverStyle.STRICT);
    }

    /** Nothing that is printed is stored, so zones and parts of the day are left to the JDK. */
    DateTimeFormatter printer() {
        return appendTo(new DateTimeFormatterBuilder(), tokens, false).toFormatter(locale.locale());
    }

    void appendParserTo(DateTimeFormatterBuilder builder) {
        appendTo(builder, tokens, true);
    }

    List<ZoneSlot> zoneSlots() {
        List<ZoneSlot> slots = new ArrayList<>();
        for (int i = 0; i < tokens.size(); i++) {
            MatchResult token = tokens.get(i);
            if (isZone(token)) {
                DateTimeFormatter before = appendTo(new DateTimeFormatterBuilder(), tokens.subList(0, i), true)
                        .parseDefaulting(ZoneSlot.REACHED, 0)
                        .toFormatter(Locale.ROOT);
                slots.add(new ZoneSlot(before, token.group(1).length(), zoneNames(token.group(2))));
            }
        }
        return slots;
    }

    private Function<String, @Nullable String> zoneNames(String letters) {
        if (letters.equals("VV")) {
            return name -> null;
        }
        DateTable table = letters.length() == 4 ? DateTable.LONG_ZONE_NAMES : DateTable.SHORT_ZONE_NAMES;
        return table.of(locale.locale())::get;
    }

    private DateTimeFormatterBuilder appendTo(
            DateTimeFormatterBuilder builder, List<MatchResult> part, boolean parsing) {
        for (MatchResult token : part) {
            String letters = token.group(2);
            if (letters == null) {
                builder.appendPattern(token.group());
            } else if (parsing && isZone(token)) {
                builder.appendLiteral(ZoneSlot.PLACEHOLDER);
            } else {
                if (!token.group(1).isEmpty()) {
                    builder.padNext(token.group(1).length());
                }
                appendLetters(builder, letters, parsing);
            }
        }
        return builder;
    }

    private void appendLetters(DateTimeFormatterBuilder builder, String letters, boolean parsing) {
        int count = letters.length();
        switch (letters) {
            case "G", "GG", "GGG" -> appendNames(builder, ChronoField.ERA, "G");
            case "GGGG", "GGGGG" -> appendNames(builder, ChronoField.ERA, letters);
            case "QQQ", "QQQQ", "QQQQQ", "qqq", "qqqq", "qqqqq" ->
                appendNames(builder, IsoFields.QUARTER_OF_YEAR, letters);
            case "MMM", "MMMM", "MMMMM", "LLL", "LLLL", "LLLLL" ->
                appendNames(builder, ChronoField.MONTH_OF_YEAR, letters);
            case "E", "EE", "EEE", "EEEE", "EEEEE", "eee", "eeee", "eeeee" ->
                appendNames(builder, ChronoField.DAY_OF_WEEK, "E".repeat(Math.max(3, count)));
            case "ccc", "cccc", "ccccc" -> appendNames(builder, ChronoField.DAY_OF_WEEK, letters);
            case "a" -> appendNames(builder, ChronoField.AMPM_OF_DAY, letters);
            case "c", "e", "ee" -> builder.appendValue(locale.weeks().dayOfWeek(), count);
            case "W" -> builder.appendValue(locale.weeks().weekOfMonth(), 1);
            case "w", "ww" ->
                builder.appendValue(locale.weeks().weekOfWeekBasedYear(), count, 2, SignStyle.NOT_NEGATIVE);
            case "YY" -> builder.appendValueReduced(locale.weeks().weekBasedYear(), 2, 2, BASE_OF_TWO_DIGIT_YEARS);
            default -> {
                if (letters.startsWith("Y") && count <= MAX_YEAR_DIGITS) {
                    SignStyle sign = count < 4 ? SignStyle.NORMAL : SignStyle.EXCEEDS_PAD;
                    builder.appendValue(locale.weeks().weekBasedYear(), count, MAX_YEAR_DIGITS, sign);
                } else if (parsing && letters.startsWith("B")) {
                    appendNames(builder, DayPeriodField.DAY_PERIOD, letters);
                } else if (parsing && (letters.startsWith("O") || letters.equals("ZZZZ"))) {
                    builder.append(localizedOffset(letters));
                } else {
                    builder.appendPattern(letters);
                }
            }
        }
    }

    private void appendNames(DateTimeFormatterBuilder builder, TemporalField field, String letters) {
        builder.appendText(field, locale.names(letters));
    }

    private DateTimeFormatter localizedOffset(String letters) {
        // The root locale has this prefix in every JDK.
        if (locale.offsetPrefix().equals("GMT")) {
            return DateTimeFormatter.ofPattern(letters, Locale.ROOT);
        }
        return new DateTimeFormatterBuilder()
                .appendLiteral(locale.offsetPrefix())
                .appendOffset(letters.length() == 1 ? "+H:mm:ss" : "+HH:MM:ss", "")
                .toFormatter(Locale.ROOT);
    }

    private static boolean isZone(MatchResult token) {
        return token.group(3) != null && "zvV".contains(token.group(3));
    }
}
