package dev.kindred.schema.values;

import com.google.common.primitives.Longs;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.ZoneId;

/**
 * A count of seconds or milliseconds since the epoch.
 *
 * @param scale the power of ten that makes milliseconds of the unit
 */
record EpochSyntax(int scale) implements DateSyntax {
    @Override
    public long parse(String text, ZoneId zone, boolean roundUp) {
        Long whole = Longs.tryParse(text);
        if (whole != null && scale == 0) {
            return whole;
        }
        if (!Numbers.isNumber(text) || text.contains("e") || text.contains("E")) {
            return NO_MATCH;
        }
        BigDecimal millis = Numbers.parseNearLongs(text).movePointRight(scale);
        if (roundUp && whole != null) {
            millis = millis.add(BigDecimal.TEN.pow(scale)).subtract(BigDecimal.ONE);
        }
        return Numbers.toLong(millis.setScale(0, RoundingMode.FLOOR)).orElse(NO_MATCH);
    }

    @Override
    public String format(long millis, ZoneId zone) {
        return BigDecimal.valueOf(millis, scale).stripTrailingZeros().toPlainString();
    }
}
