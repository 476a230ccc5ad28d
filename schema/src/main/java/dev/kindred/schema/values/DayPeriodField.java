package dev.kindred.schema.values;

import java.time.DateTimeException;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.Temporal;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalField;
import java.time.temporal.TemporalUnit;
import java.time.temporal.UnsupportedTemporalTypeException;
import java.time.temporal.ValueRange;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A part of the day such as "in the morning", for parsing only. Its value has two bits for each hour that it includes:
 * one for the hour's first minute, which "noon" is, and one for the rest. Higher bits tell synonyms apart.
 */
enum DayPeriodField implements TemporalField {
    DAY_PERIOD;

    static long bitOf(long hour, long minute) {
        return 1L << (2 * hour + (minute == 0 ? 0 : 1));
    }

    /** Settles an hour of the twelve-hour clock, or checks one of the day. */
    @Override
    public @Nullable TemporalAccessor resolve(
            Map<TemporalField, Long> fields, TemporalAccessor parsed, ResolverStyle style) {
        long period = fields.getOrDefault(this, 0L);
        fields.remove(this);
        long minute = fields.getOrDefault(ChronoField.MINUTE_OF_HOUR, 0L);
        Long halfDayHour = fields.remove(ChronoField.HOUR_OF_AMPM);
        Long hour = fields.get(ChronoField.HOUR_OF_DAY);
        boolean agrees = hour == null || (period & bitOf(hour, minute)) != 0;
        if (halfDayHour != null) {
            long late = ChronoField.HOUR_OF_AMPM.checkValidValue(halfDayHour) + 12;
            long settled = (period & bitOf(late, minute)) != 0 ? late : halfDayHour;
            agrees = hour == null || hour == settled;
            fields.put(ChronoField.HOUR_OF_DAY, settled);
        }
        if (!agrees) {
            throw new DateTimeException("the hour is not in the part of the day");
        }
        return null;
    }

    @Override
    public TemporalUnit getBaseUnit() {
        return ChronoUnit.HOURS;
    }

    @Override
    public TemporalUnit getRangeUnit() {
        return ChronoUnit.DAYS;
    }

    @Override
    public ValueRange range() {
        return ValueRange.of(0, Long.MAX_VALUE);
    }

    @Override
    public boolean isDateBased() {
        return false;
    }

    @Override
    public boolean isTimeBased() {
        return false;
    }

    @Override
    public boolean isSupportedBy(TemporalAccessor temporal) {
        return false;
    }

    @Override
    public ValueRange rangeRefinedBy(TemporalAccessor temporal) {
        throw parsingOnly();
    }

    @Override
    public long getFrom(TemporalAccessor temporal) {
        throw parsingOnly();
    }

    @Override
    public <R extends Temporal> R adjustInto(R temporal, long value) {
        throw parsingOnly();
    }

    private static UnsupportedTemporalTypeException parsingOnly() {
        return new UnsupportedTemporalTypeException("a part of the day can only be parsed");
    }
}
