package dev.kindred.schema.values;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Value;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAdjusters;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the dates of a request, which may be expressions such as {@code now-1d/d} or {@code 2024-05-17||+1M}.
 *
 * @param zone applies to dates that have none, and to rounding
 * @param nowMillis the coordinator's clock, so that every shard agrees on {@code now}
 */
public record DateMath(DateFormat format, ZoneId zone, long nowMillis) {
    private static final Pattern STEP = Pattern.compile("(/|[+-]\\d{0,9})([yMwdhHms])");
    private static final int MAX_STEPS_CHARS = 200;

    /**
     * Reads a date or an expression. A number that the format does not read counts milliseconds.
     *
     * @param roundUp whether rounding goes to the last instant of the unit, as {@code lte} and {@code gt} need
     */
    public Instant instantOf(Value value, boolean roundUp) {
        String text = Values.toText(value);
        if (value.hasStringValue() || format.matches(text)) {
            return instantOf(text, roundUp);
        }
        Instant milli = Instant.ofEpochMilli(Values.toLong(value));
        return roundUp ? milli.plusMillis(1).minusNanos(1) : milli;
    }

    /** Like {@link #instantOf(Value, boolean)}, in milliseconds since the epoch. */
    public long parse(String text, boolean roundUp) {
        return instantOf(text, roundUp).toEpochMilli();
    }

    private Instant instantOf(String text, boolean roundUp) {
        if (text.startsWith("now")) {
            return apply(Instant.ofEpochMilli(nowMillis), text.substring("now".length()), roundUp);
        }
        int bars = text.indexOf("||");
        return bars < 0
                ? format.parseInstant(text, zone, roundUp)
                : apply(format.parseInstant(text.substring(0, bars), zone, false), text.substring(bars + 2), roundUp);
    }

    private Instant apply(Instant anchor, String steps, boolean roundUp) {
        try {
            ZonedDateTime time = anchor.atZone(zone);
            Matcher step = STEP.matcher(steps);
            for (int at = 0; at < steps.length(); at = step.end()) {
                if (at > MAX_STEPS_CHARS || !step.region(at, steps.length()).lookingAt()) {
                    throw KindredException.illegalArgument("invalid date math " + Values.quote(steps)
                            + ": expected steps such as +1d, -2h or /M, with the units y, M, w, d, h, m and s");
                }
                time = step(time, step.group(1), unit(step.group(2)), roundUp);
            }
            // Throws if the milliseconds do not fit a long.
            var unused = time.toInstant().toEpochMilli();
            return time.toInstant();
        } catch (DateTimeException | ArithmeticException e) {
            throw KindredException.illegalArgument(
                    "the date math " + Values.quote(steps) + " leaves the range of dates");
        }
    }

    private static ZonedDateTime step(ZonedDateTime time, String operation, ChronoUnit unit, boolean roundUp) {
        if (operation.equals("/")) {
            ZonedDateTime start = startOf(time, unit);
            return roundUp ? startOf(start.plus(1, unit), unit).minusNanos(1) : start;
        }
        return time.plus(Long.parseLong(operation.length() == 1 ? operation + "1" : operation), unit);
    }

    private static ZonedDateTime startOf(ZonedDateTime time, ChronoUnit unit) {
        LocalDate day = time.toLocalDate();
        return switch (unit) {
            case YEARS -> day.withDayOfYear(1).atStartOfDay(time.getZone());
            case MONTHS -> day.withDayOfMonth(1).atStartOfDay(time.getZone());
            case WEEKS ->
                day.with(TemporalAdjusters.previousOrSame(DayOfWeek.MONDAY)).atStartOfDay(time.getZone());
            case DAYS -> day.atStartOfDay(time.getZone());
            default -> time.truncatedTo(unit);
        };
    }

    private static ChronoUnit unit(String letter) {
        return switch (letter) {
            case "y" -> ChronoUnit.YEARS;
            case "M" -> ChronoUnit.MONTHS;
            case "w" -> ChronoUnit.WEEKS;
            case "d" -> ChronoUnit.DAYS;
            case "m" -> ChronoUnit.MINUTES;
            case "s" -> ChronoUnit.SECONDS;
            default -> ChronoUnit.HOURS;
        };
    }
}
