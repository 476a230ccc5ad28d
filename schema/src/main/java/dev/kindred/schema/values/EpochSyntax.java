package dev.kindred.schema.values;

import com.google.common.primitives.Longs;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoField;
import org.jspecify.annotations.Nullable;

/**
 * A count of seconds or milliseconds since the epoch, which may have a fraction.
 *
 * @param scale the power of ten that makes milliseconds of the unit
 */
record EpochSyntax(int scale) implements DateSyntax {
    /** The power of ten that makes nanoseconds of milliseconds. */
    private static final int NANO_SCALE = 6;

    private static final long LAST_NANO_OF_MILLI = 999_999;

    @Override
    public @Nullable Instant parse(String text, ZoneId zone, boolean roundUp) {
        Long whole = Longs.tryParse(text);
        if (whole != null && scale == 0) {
            return instant(whole, roundUp ? LAST_NANO_OF_MILLI : 0);
        }
        if (!Numbers.isNumber(text) || text.contains("e") || text.contains("E")) {
            return null;
        }
        BigDecimal exact = Numbers.parseNearLongs(text).movePointRight(scale);
        if (roundUp && whole != null) {
            exact = exact.add(BigDecimal.TEN.pow(scale)).subtract(BigDecimal.valueOf(1, NANO_SCALE));
        }
        BigDecimal millis = exact.setScale(0, RoundingMode.FLOOR);
        long nanos = exact.subtract(millis).movePointRight(NANO_SCALE).longValue();
        return instant(Numbers.toLong(millis).orElse(Long.MIN_VALUE), nanos);
    }

    @Override
    public String format(Instant instant, ZoneId zone) {
        return BigDecimal.valueOf(instant.toEpochMilli())
                .add(BigDecimal.valueOf(instant.get(ChronoField.NANO_OF_SECOND) % (LAST_NANO_OF_MILLI + 1), NANO_SCALE))
                .movePointLeft(scale)
                .stripTrailingZeros()
                .toPlainString();
    }

    /** The least long is no date: sorts use it for a missing value. */
    private static @Nullable Instant instant(long millis, long nanos) {
        return millis == Long.MIN_VALUE ? null : Instant.ofEpochMilli(millis).plusNanos(nanos);
    }
}
