package dev.kindred.routing.analysis;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.values.Values;
import java.util.Locale;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * A user's Java regular expression, whose work on a text is limited in proportion to the text. The limit counts steps
 * and not time, so every copy of a shard refuses the same documents.
 */
public final class BoundedPattern {
    private static final int MAX_PATTERN_CHARS = 1000;
    /** A short text may take time in the square of its length, as many everyday patterns do, up to this. */
    private static final long MAX_QUADRATIC_STEPS = 1_000_000;

    private static final long FREE_STEPS = 1000;
    /** java.util.regex recurses for each repetition of a group. This is well within any thread's stack. */
    private static final int MAX_FRAMES = 1500;

    private static final int STEPS_BETWEEN_DEPTH_CHECKS = 512;
    private static final long STEPS_PER_CHAR = 200;
    /** Everyday patterns have fewer than ten; see {@link BlindPaths}. */
    private static final int MAX_BLIND_PATHS = 256;

    private static final int FREE_BLIND_PATHS = 16;
    private static final int MAX_GROWTH = 20;
    private static final int FREE_RESULT_CHARS = 1000;
    private static final Map<String, Integer> FLAGS = Map.of(
            "CASE_INSENSITIVE",
            Pattern.CASE_INSENSITIVE,
            "MULTILINE",
            Pattern.MULTILINE,
            "DOTALL",
            Pattern.DOTALL,
            "UNICODE_CASE",
            Pattern.UNICODE_CASE,
            "UNIX_LINES",
            Pattern.UNIX_LINES,
            "LITERAL",
            Pattern.LITERAL,
            "COMMENTS",
            Pattern.COMMENTS,
            "UNICODE_CHAR_CLASS",
            Pattern.UNICODE_CHARACTER_CLASS,
            "UNICODE_CHARACTER_CLASS",
            Pattern.UNICODE_CHARACTER_CLASS);

    private final Pattern pattern;
    private final int stepsPerRead;

    /** Compiles a pattern, with flags as in {@code CASE_INSENSITIVE|COMMENTS}. */
    public BoundedPattern(String regex, String flags) {
        if (regex.length() > MAX_PATTERN_CHARS) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "a pattern is limited to " + MAX_PATTERN_CHARS + " characters");
        }
        try {
            pattern = Pattern.compile(regex, parseFlags(flags));
        } catch (PatternSyntaxException e) {
            throw KindredException.illegalArgument(
                    "invalid pattern " + Values.quote(regex) + ": " + e.getDescription());
        }
        double blindPaths = BlindPaths.count(regex, parseFlags(flags));
        if (!(blindPaths <= MAX_BLIND_PATHS)) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the pattern " + Values.quote(regex) + " has too many ways to match nothing: the limit is "
                            + MAX_BLIND_PATHS + "; drop empty alternatives, and repetitions of what can be empty");
        }
        stepsPerRead = Math.ceilDiv((int) blindPaths, FREE_BLIND_PATHS);
    }

    int groupCount() {
        return pattern.matcher("").groupCount();
    }

    public boolean matches(String text) {
        return guard(matcher(text)::matches);
    }

    /** A matcher, to be advanced by {@link #find} only. */
    public Matcher matcher(String text) {
        return pattern.matcher(new MeteredText(text));
    }

    public boolean find(Matcher matcher) {
        return guard(matcher::find);
    }

    /** Appends the text up to the current match of a matcher, and then the match's replacement. */
    public void appendReplacement(Matcher matcher, StringBuilder result, String replacement) {
        matcher.appendReplacement(result, replacement);
        if (result.length() > FREE_RESULT_CHARS + (long) MAX_GROWTH * matcher.regionEnd()) {
            throw tooCostly();
        }
    }

    /** Refuses a replacement that names a group which the pattern lacks, or that ends in a lone $ or backslash. */
    public void checkReplacement(String replacement) {
        // With an empty alternative in front, the pattern keeps its groups and is sure to match.
        boolean literal = (pattern.flags() & Pattern.LITERAL) != 0;
        try {
            Pattern.compile(literal ? "" : "|" + pattern.pattern(), pattern.flags())
                    .matcher("")
                    .replaceFirst(replacement);
        } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
            throw KindredException.illegalArgument(
                    "invalid replacement " + Values.quote(replacement) + ": " + e.getMessage());
        }
    }

    private boolean guard(BooleanSupplier matching) {
        try {
            return matching.getAsBoolean();
        } catch (StackOverflowError e) {
            // Deeply nested groups can outrun the checks of depth, and Lucene would close its writer on this error.
            throw tooCostly();
        }
    }

    private KindredException tooCostly() {
        return new KindredException(
                ErrorCode.LIMIT_EXCEEDED,
                "the pattern " + Values.quote(pattern.pattern()) + " is too costly on this text");
    }

    private static int parseFlags(String names) {
        int flags = 0;
        for (String name : names.split("\\|")) {
            Integer flag =
                    name.isBlank() ? Integer.valueOf(0) : FLAGS.get(name.trim().toUpperCase(Locale.ROOT));
            if (flag == null) {
                throw KindredException.illegalArgument("unknown pattern flag " + Values.quote(name));
            }
            flags |= flag;
        }
        return flags;
    }

    private final class MeteredText implements CharSequence {
        private final String text;
        private long readsLeft;

        MeteredText(String text) {
            this.text = text;
            long steps = FREE_STEPS
                    + STEPS_PER_CHAR * text.length()
                    + Math.min(4L * text.length() * text.length(), MAX_QUADRATIC_STEPS);
            this.readsLeft = steps / stepsPerRead;
        }

        @Override
        public char charAt(int index) {
            if (--readsLeft < 0 || (readsLeft % STEPS_BETWEEN_DEPTH_CHECKS == 0 && isTooDeep())) {
                throw tooCostly();
            }
            return text.charAt(index);
        }

        /** Where a stack overflows depends on the JIT, but the number of frames does not. */
        private static boolean isTooDeep() {
            return StackWalker.getInstance()
                            .walk(frames -> frames.takeWhile(
                                            frame -> !frame.getClassName().equals(BoundedPattern.class.getName()))
                                    .count())
                    > MAX_FRAMES;
        }

        @Override
        public int length() {
            return text.length();
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return text.substring(start, end);
        }

        @Override
        public String toString() {
            return text;
        }
    }
}
