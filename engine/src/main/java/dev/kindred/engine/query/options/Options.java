package dev.kindred.engine.query.options;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;

/** Each check returns the value that passes it, and otherwise refuses the request by the option's name. */
public final class Options {
    private Options() {}

    public static void require(boolean present, String queryName, String option) {
        if (!present) {
            throw KindredException.illegalArgument("[" + queryName + "] requires [" + option + "]");
        }
    }

    public static int atLeast(int least, int value, String option) {
        if (value < least) {
            throw refusal(option, "at least " + least, value);
        }
        return value;
    }

    public static float nonNegative(float value, String option) {
        if (!(value >= 0) || Float.isInfinite(value)) {
            throw refusal(option, "a finite number that is not negative", value);
        }
        return Math.abs(value); // Lucene refuses -0
    }

    /** Boosts multiply as queries nest, and Lucene fails on a product that overflows. */
    public static float boostUpTo(float limit, float product) {
        if (product > limit) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "the boosts multiply to " + product + ", and the limit is " + limit);
        }
        return product;
    }

    public static float fraction(float value, String option) {
        if (!(value >= 0 && value <= 1)) {
            throw refusal(option, "between 0 and 1", value);
        }
        return value;
    }

    /** Refuses the constant that protobuf gives to a number from a later version of an enum. */
    public static <E extends Enum<E>> E known(E constant, String option) {
        if (constant.name().equals("UNRECOGNIZED")) {
            throw KindredException.unsupported("that value of [" + option + "]");
        }
        return constant;
    }

    public static String notLongerThan(int maxChars, String text, String what) {
        if (text.length() > maxChars) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    what + " has " + text.length() + " characters, and the limit is " + maxChars);
        }
        return text;
    }

    private static KindredException refusal(String option, String wanted, Object value) {
        return KindredException.illegalArgument("[" + option + "] must be " + wanted + ", but is " + value);
    }
}
