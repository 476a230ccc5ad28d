package dev.kindred.schema.values;

import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalField;
import java.time.temporal.TemporalQueries;
import java.time.temporal.WeekFields;
import java.time.zone.ZoneRules;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A date written as calendar fields, any of which may be missing: those default to the start of 1970. */
record CalendarSyntax(DateTimeFormatter parser, List<ZoneSlot> zoneSlots, DateLocale locale, DateTimeFormatter printer)
        implements DateSyntax {
    private static final int EPOCH_YEAR = 1970;
    private static final Instant FIRST = Instant.ofEpochMilli(Long.MIN_VALUE + 1);
    private static final Instant LAST = Instant.ofEpochMilli(Long.MAX_VALUE).plusNanos(999_999);

    @Override
    public @Nullable Instant parse(String text, ZoneId zone, boolean roundUp) {
        if (zoneSlots.isEmpty()) {
            return parse(text, null, zone, roundUp);
        }
        if (text.indexOf(ZoneSlot.PLACEHOLDER) >= 0) {
            return null;
        }
        Instant instant = parseWithZones(text, zone, roundUp);
        // What looked like a zone may belong to another optional section.
        return instant == null ? parse(text, null, zone, roundUp) : instant;
    }

    private @Nullable Instant parseWithZones(String text, ZoneId zone, boolean roundUp) {
        ZoneSlot.Taken last = null;
        try {
            for (ZoneSlot slot : zoneSlots) {
                ZoneSlot.Taken taken = slot.take(last == null ? text : last.text());
                last = taken == null ? last : taken;
            }
        } catch (DateTimeException | ArithmeticException e) {
            return null;
        }
        return last == null ? null : parse(last.text(), last.zone(), zone, roundUp);
    }

    private @Nullable Instant parse(String text, @Nullable ZoneRules named, ZoneId otherwise, boolean roundUp) {
        try {
            ParsePosition position = new ParsePosition(0);
            // Unlike DateTimeFormatter.parse, this reports most mismatches without the cost of an exception.
            Object result = parser.toFormat().parseObject(text, position);
            if (!(result instanceof TemporalAccessor parsed) || position.getIndex() < text.length()) {
                return null;
            }
            LocalTime time = Objects.requireNonNullElse(parsed.query(TemporalQueries.localTime()), LocalTime.MIDNIGHT);
            LocalDateTime local = dateOf(parsed).atTime(roundUp ? roundUp(time, text) : time);
            ZoneRules rules = named != null
                    ? named
                    : Objects.requireNonNullElse(parsed.query(TemporalQueries.zone()), otherwise)
                            .getRules();
            // For a time that a clock change skips or repeats, this is the offset from before the change.
            Instant instant = local.toInstant(rules.getOffset(local));
            return instant.isBefore(FIRST) || instant.isAfter(LAST) ? null : instant;
        } catch (DateTimeException | ArithmeticException e) {
            return null;
        }
    }

    @Override
    public String format(Instant instant, ZoneId zone) {
        return printer.format(instant.atZone(zone));
    }

    private LocalDate dateOf(TemporalAccessor parsed) {
        LocalDate whole = parsed.query(TemporalQueries.localDate());
        if (whole != null) {
            return whole;
        }
        for (WeekFields weeks : List.of(WeekFields.ISO, locale.weeks())) {
            if (parsed.isSupported(weeks.weekBasedYear())) {
                return LocalDate.of(parsed.get(weeks.weekBasedYear()), Month.JULY, 1)
                        .with(weeks.weekOfWeekBasedYear(), get(parsed, weeks.weekOfWeekBasedYear(), 1))
                        .with(weeks.dayOfWeek(), 1);
            }
        }
        int year = get(parsed, ChronoField.YEAR, get(parsed, ChronoField.YEAR_OF_ERA, EPOCH_YEAR));
        if (parsed.isSupported(ChronoField.DAY_OF_YEAR)) {
            return LocalDate.ofYearDay(year, parsed.get(ChronoField.DAY_OF_YEAR));
        }
        int month = get(parsed, ChronoField.MONTH_OF_YEAR, 3 * get(parsed, IsoFields.QUARTER_OF_YEAR, 1) - 2);
        return LocalDate.of(year, month, get(parsed, ChronoField.DAY_OF_MONTH, 1));
    }

    /** Resolving fills in zeros, so only an unresolved parse shows which parts were written. */
    private LocalTime roundUp(LocalTime time, String text) {
        TemporalAccessor written = parser.parseUnresolved(text, new ParsePosition(0));
        if (written.isSupported(ChronoField.NANO_OF_SECOND)) {
            return time;
        }
        LocalTime last = time.withNano(999_999_999);
        if (written.isSupported(ChronoField.SECOND_OF_MINUTE)) {
            return last;
        }
        if (written.isSupported(ChronoField.MINUTE_OF_HOUR)) {
            return last.withSecond(59);
        }
        boolean hasHour = time.getHour() > 0 || written.isSupported(ChronoField.HOUR_OF_DAY);
        return hasHour ? last.withSecond(59).withMinute(59) : LocalTime.MAX;
    }

    private static int get(TemporalAccessor parsed, TemporalField field, int otherwise) {
        return parsed.isSupported(field) ? Math.toIntExact(parsed.getLong(field)) : otherwise;
    }
}
