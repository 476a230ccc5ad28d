package dev.kindred.schema.values;

import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.TemporalAccessor;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneOffsetTransitionRule;
import java.time.zone.ZoneRules;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A time zone that the text of a date names, with its rules from {@link DateTable#ZONES}.
 *
 * @param end where its text ends
 */
record WrittenZone(ZoneRules rules, int end) {
    private static final Pattern UNIVERSAL = Pattern.compile("GMT0?|UTC?");
    private static final DateTimeFormatter OFFSET =
            new DateTimeFormatterBuilder().appendOffsetId().toFormatter(Locale.ROOT);
    private static final Map<String, ZoneRules> RULES = new ConcurrentHashMap<>();

    /**
     * Reads an offset, with or without a prefix such as UTC, or else the longest id or name.
     *
     * @param names gives the id of the zone that has a name, or null
     */
    static @Nullable WrittenZone read(String text, int start, Function<String, @Nullable String> names) {
        if (hasSign(text, start)) {
            return offsetAt(text, start);
        }
        Matcher universal = UNIVERSAL.matcher(text).region(start, text.length());
        if (universal.lookingAt()) {
            // Some locales write the offset from UTC with a true minus sign.
            String plain = text.replace("UTC\u2212", "UTC-");
            boolean mayHaveOffset = !universal.group().equals("GMT0") && hasSign(plain, universal.end());
            return Objects.requireNonNullElse(
                    mayHaveOffset ? offsetAt(plain, universal.end()) : null,
                    new WrittenZone(ZoneOffset.UTC.getRules(), universal.end()));
        }
        for (int end = text.length(); end > start; end--) {
            String name = text.substring(start, end);
            String id = Objects.requireNonNullElse(names.apply(name), name);
            String rules = DateTable.ZONES.root().get(id);
            if (rules != null) {
                return new WrittenZone(RULES.computeIfAbsent(rules, WrittenZone::decode), end);
            }
        }
        return text.startsWith("Z", start) ? new WrittenZone(ZoneOffset.UTC.getRules(), start + 1) : null;
    }

    private static boolean hasSign(String text, int at) {
        return text.startsWith("+", at) || text.startsWith("-", at);
    }

    private static @Nullable WrittenZone offsetAt(String text, int start) {
        try {
            ParsePosition position = new ParsePosition(start);
            TemporalAccessor offset = OFFSET.parseUnresolved(text, position);
            return offset == null
                    ? null
                    : new WrittenZone(ZoneOffset.from(offset).getRules(), position.getIndex());
        } catch (DateTimeException outOfRange) {
            return null;
        }
    }

    /**
     * Parts are separated by tabs, and offsets are in seconds. The first part is the earliest offset. One of two numbers
     * is a transition: its epoch second and the new offset. A longer one is a yearly rule: month, day, weekday or 0,
     * second of the day, the offset in which that is counted, and the offsets before and after.
     */
    private static ZoneRules decode(String encoded) {
        String[] parts = encoded.split("\t", -1);
        ZoneOffset first = offsetOf(parts[0]);
        List<ZoneOffsetTransition> transitions = new ArrayList<>();
        List<ZoneOffsetTransitionRule> yearly = new ArrayList<>();
        for (int i = 1; i < parts.length; i++) {
            String[] numbers = parts[i].split(" ", -1);
            if (numbers.length == 2) {
                ZoneOffset before =
                        transitions.isEmpty() ? first : transitions.getLast().getOffsetAfter();
                LocalDateTime when = LocalDateTime.ofEpochSecond(Long.parseLong(numbers[0]), 0, before);
                transitions.add(ZoneOffsetTransition.of(when, before, offsetOf(numbers[1])));
            } else {
                yearly.add(decodeRule(numbers));
            }
        }
        return ZoneRules.of(first, first, List.of(), transitions, yearly);
    }

    private static ZoneOffsetTransitionRule decodeRule(String[] numbers) {
        int weekday = Integer.parseInt(numbers[2]);
        int second = Integer.parseInt(numbers[3]);
        boolean endOfDay = second > LocalTime.MAX.toSecondOfDay();
        return ZoneOffsetTransitionRule.of(
                Month.of(Integer.parseInt(numbers[0])),
                Integer.parseInt(numbers[1]),
                weekday == 0 ? null : DayOfWeek.of(weekday),
                LocalTime.ofSecondOfDay(endOfDay ? 0 : second),
                endOfDay,
                ZoneOffsetTransitionRule.TimeDefinition.STANDARD,
                offsetOf(numbers[4]),
                offsetOf(numbers[5]),
                offsetOf(numbers[6]));
    }

    private static ZoneOffset offsetOf(String seconds) {
        return ZoneOffset.ofTotalSeconds(Integer.parseInt(seconds));
    }
}
