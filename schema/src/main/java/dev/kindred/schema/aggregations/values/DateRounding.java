package dev.kindred.schema.aggregations.values;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.CalendarInterval;
import dev.kindred.proto.v1.DateHistogramAggregation;
import dev.kindred.proto.v1.HistogramBounds;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.Values;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.function.LongPredicate;

/**
 * Buckets of time, on the clock of a time zone. A day, or anything longer, starts at the first instant of its date.
 * Other intervals start whenever the clock shows a multiple of them, so an hour that repeats has two buckets.
 */
final class DateRounding implements Rounding {
    private static final long DAY_MILLIS = Duration.ofDays(1).toMillis();
    private static final long MAX_INTERVAL_MILLIS = 36_600 * DAY_MILLIS;
    /** Leaves room to add intervals and offsets without overflow. */
    private static final long MAX_EPOCH_MILLIS = Long.MAX_VALUE / 2;

    private static final int MONTHS_A_QUARTER = 3;

    private final FieldValues values;
    private final CalendarInterval calendar;
    private final ZoneId zone;
    private final ZoneRules rules;
    private final long offsetMillis;
    /** 0 for days and longer units of the calendar, whose length varies. */
    private final long intervalMillis;

    private final boolean fixedZone;
    private final long fixedZoneMillis;

    DateRounding(DateHistogramAggregation request, FieldValues values) {
        this.values = values;
        this.calendar = request.getCalendarInterval();
        this.zone = values.zone();
        this.rules = zone.getRules();
        this.offsetMillis = request.getOffsetMillis();
        this.intervalMillis = intervalMillis(request);
        this.fixedZone = rules.isFixedOffset();
        this.fixedZoneMillis = rules.getOffset(Instant.EPOCH).getTotalSeconds() * 1000L;
        if (offsetMillis < -MAX_INTERVAL_MILLIS || offsetMillis > MAX_INTERVAL_MILLIS) {
            throw KindredException.illegalArgument("[offset] must be at most a hundred years");
        }
    }

    @Override
    public long startOf(long value) {
        return floor(checked(value) - offsetMillis) + offsetMillis;
    }

    @Override
    public long next(long start) {
        long from = checked(start) - offsetMillis;
        return (intervalMillis > 0 ? nextOnClock(from) : firstInstantOf(nextUnit(dateAt(from)))) + offsetMillis;
    }

    @Override
    public boolean isFractional() {
        return false;
    }

    @Override
    public long parse(Value value) {
        return values.parseLong(value);
    }

    /** As in OpenSearch, the bound is rounded down first and the offset is added afterwards. */
    @Override
    public long extendedBound(Value bound) {
        return floor(checked(parse(bound))) + offsetMillis;
    }

    /** As in OpenSearch, both bounds are rounded down and the upper one is exclusive. */
    @Override
    public LongPredicate within(HistogramBounds hardBounds) {
        long least = Values.isNull(hardBounds.getMin()) ? Long.MIN_VALUE : floor(checked(parse(hardBounds.getMin())));
        long end = Values.isNull(hardBounds.getMax()) ? Long.MAX_VALUE : floor(checked(parse(hardBounds.getMax())));
        return start -> start >= least && start < end;
    }

    private long floor(long millis) {
        return intervalMillis > 0 ? floorOnClock(millis) : firstInstantOf(startOfUnit(dateAt(millis)));
    }

    private long floorOnClock(long millis) {
        long time = millis;
        while (true) {
            long zoneMillis = zoneMillisAt(time);
            long local = Math.floorDiv(time + zoneMillis, intervalMillis) * intervalMillis;
            ZoneOffsetTransition change = fixedZone ? null : rules.previousTransition(Instant.ofEpochMilli(time + 1));
            if (change == null || change.toEpochSecond() * 1000 <= local - zoneMillis) {
                return local - zoneMillis;
            }
            long changeMillis = change.toEpochSecond() * 1000;
            if (change.isGap() && local >= changeMillis + zoneMillisAt(changeMillis - 1)) {
                // The clock jumped over the multiple, so the bucket starts at the jump.
                return changeMillis;
            }
            time = changeMillis - 1;
        }
    }

    private long nextOnClock(long start) {
        long usual = start + intervalMillis;
        if (fixedZone || (floorOnClock(usual) == usual && floorOnClock(usual - 1) == start)) {
            return usual;
        }
        // The clocks changed: bisect for the first instant that lies in a later bucket.
        long inside = start;
        long beyond = usual + intervalMillis + 2 * DAY_MILLIS;
        while (beyond - inside > 1) {
            long middle = inside + (beyond - inside) / 2;
            if (floorOnClock(middle) > start) {
                beyond = middle;
            } else {
                inside = middle;
            }
        }
        return beyond;
    }

    private long zoneMillisAt(long millis) {
        return fixedZone
                ? fixedZoneMillis
                : rules.getOffset(Instant.ofEpochMilli(millis)).getTotalSeconds() * 1000L;
    }

    private LocalDate dateAt(long millis) {
        return LocalDate.ofEpochDay(Math.floorDiv(millis + zoneMillisAt(millis), DAY_MILLIS));
    }

    private long firstInstantOf(LocalDate date) {
        return fixedZone
                ? date.toEpochDay() * DAY_MILLIS - fixedZoneMillis
                : date.atStartOfDay(zone).toEpochSecond() * 1000;
    }

    private LocalDate startOfUnit(LocalDate date) {
        return switch (calendar) {
            case CALENDAR_INTERVAL_WEEK -> date.with(DayOfWeek.MONDAY);
            case CALENDAR_INTERVAL_MONTH -> date.withDayOfMonth(1);
            case CALENDAR_INTERVAL_QUARTER ->
                LocalDate.of(date.getYear(), date.getMonth().firstMonthOfQuarter(), 1);
            case CALENDAR_INTERVAL_YEAR -> date.withDayOfYear(1);
            default -> date;
        };
    }

    private LocalDate nextUnit(LocalDate date) {
        LocalDate start = startOfUnit(date);
        return switch (calendar) {
            case CALENDAR_INTERVAL_WEEK -> start.plusWeeks(1);
            case CALENDAR_INTERVAL_MONTH -> start.plusMonths(1);
            case CALENDAR_INTERVAL_QUARTER -> start.plusMonths(MONTHS_A_QUARTER);
            case CALENDAR_INTERVAL_YEAR -> start.plusYears(1);
            default -> start.plusDays(1);
        };
    }

    private static long checked(long millis) {
        if (millis < -MAX_EPOCH_MILLIS || millis > MAX_EPOCH_MILLIS) {
            throw KindredException.illegalArgument("[" + millis + "] is too far from 1970 for a date histogram");
        }
        return millis;
    }

    private static long intervalMillis(DateHistogramAggregation request) {
        return switch (request.getCalendarInterval()) {
            case CALENDAR_INTERVAL_SECOND -> Duration.ofSeconds(1).toMillis();
            case CALENDAR_INTERVAL_MINUTE -> Duration.ofMinutes(1).toMillis();
            case CALENDAR_INTERVAL_HOUR -> Duration.ofHours(1).toMillis();
            case CALENDAR_INTERVAL_DAY,
                    CALENDAR_INTERVAL_WEEK,
                    CALENDAR_INTERVAL_MONTH,
                    CALENDAR_INTERVAL_QUARTER,
                    CALENDAR_INTERVAL_YEAR -> 0;
            case CALENDAR_INTERVAL_UNSPECIFIED, UNRECOGNIZED -> {
                long fixed = request.getFixedIntervalMillis();
                if (fixed < 1 || fixed > MAX_INTERVAL_MILLIS) {
                    throw KindredException.illegalArgument(
                            "a date histogram requires a [calendar_interval], or a [fixed_interval] from 1 ms to a hundred years");
                }
                yield fixed;
            }
        };
    }
}
