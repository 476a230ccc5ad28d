package dev.kindred.schema.values;

import com.google.common.primitives.Longs;
import dev.kindred.proto.errors.KindredException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.OptionalLong;
import java.util.regex.Pattern;

/** Reads numbers from text. A huge exponent, as in 1e999999999, costs no more time than a small one. */
public final class Numbers {
    private static final int MAX_CHARS = 1000;
    private static final int MAX_LONG_DIGITS = 20;
    private static final Pattern DECIMAL = Pattern.compile("[+-]?(\\d++\\.?\\d*+|\\.\\d++)([eE][+-]?\\d{1,9})?");
    private static final BigDecimal HUGE = new BigDecimal("1e21");
    private static final BigDecimal TINY = new BigDecimal("1e-21");

    private Numbers() {}

    /** Whether the text is a decimal number. Java's suffixes and hexadecimal forms are not. */
    public static boolean isNumber(String text) {
        return text.length() <= MAX_CHARS && DECIMAL.matcher(text).matches();
    }

    /** Reads a decimal number, or an infinity by its Java name. */
    public static double parseDouble(String text) {
        boolean infinite = text.equals("Infinity") || text.equals("-Infinity");
        return Double.parseDouble(infinite ? text : checked(text));
    }

    /** Reads an integer. A fraction is cut off if {@code truncate} is set, and refused otherwise. */
    public static long parseLong(String text, boolean truncate) {
        Long plain = Longs.tryParse(text);
        if (plain != null) {
            return plain;
        }
        BigDecimal exact = parseNearLongs(text);
        BigDecimal whole = exact.setScale(0, RoundingMode.DOWN);
        if (!truncate && whole.compareTo(exact) != 0) {
            throw KindredException.illegalArgument(Values.quote(text) + " has a decimal part");
        }
        return toLong(whole)
                .orElseThrow(
                        () -> KindredException.illegalArgument(Values.quote(text) + " is out of range for a long"));
    }

    /** Parses exactly, but replaces a huge or tiny number with a cheaper one that compares the same with every 64-bit integer. */
    static BigDecimal parseNearLongs(String text) {
        BigDecimal number = new BigDecimal(checked(text));
        long magnitude = (long) number.precision() - number.scale();
        if (number.signum() == 0) {
            return BigDecimal.ZERO;
        }
        if (Math.abs(magnitude) <= MAX_LONG_DIGITS) {
            return number;
        }
        return (magnitude > 0 ? HUGE : TINY).multiply(BigDecimal.valueOf(number.signum()));
    }

    /** A whole number as a long, if it fits. */
    static OptionalLong toLong(BigDecimal whole) {
        BigInteger integer = whole.toBigInteger();
        return integer.bitLength() < Long.SIZE ? OptionalLong.of(integer.longValue()) : OptionalLong.empty();
    }

    private static String checked(String text) {
        String trimmed = text.trim();
        if (!isNumber(trimmed)) {
            throw KindredException.illegalArgument(Values.quote(text) + " is not a number");
        }
        return trimmed;
    }
}
