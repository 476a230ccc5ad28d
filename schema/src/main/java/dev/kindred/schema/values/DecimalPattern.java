package dev.kindred.schema.values;

import dev.kindred.proto.errors.KindredException;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.Locale;

/** Prints numbers by a request's pattern, such as {@code #.00}. */
final class DecimalPattern implements ValueFormat {
    private static final int MAX_PATTERN_CHARS = 200;

    /** Not thread-safe, so each use takes a clone. */
    private final DecimalFormat decimals;

    DecimalPattern(String pattern) {
        if (pattern.length() > MAX_PATTERN_CHARS) {
            throw KindredException.illegalArgument(
                    "a number format is limited to " + MAX_PATTERN_CHARS + " characters");
        }
        try {
            this.decimals = new DecimalFormat(pattern, DecimalFormatSymbols.getInstance(Locale.ROOT));
        } catch (IllegalArgumentException e) {
            throw KindredException.illegalArgument("invalid number format " + Values.quote(pattern));
        }
    }

    @Override
    public boolean hasText() {
        return true;
    }

    @Override
    public String format(long value) {
        return ((DecimalFormat) decimals.clone()).format(value);
    }

    @Override
    public String format(double value) {
        return ((DecimalFormat) decimals.clone()).format(value);
    }
}
