package dev.kindred.schema.analysis;

import com.google.common.base.CharMatcher;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.schema.values.Values;
import java.util.Locale;
import java.util.Map;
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

    /**
     * Nested groups can take many frames for each read, and could overflow the stack between those checks, at a depth
     * that depends on the JIT. They are checked again before they can pass this by more than {@link #FRAMES_OF_SLACK}.
     */
    private static final int MAX_NESTED_FRAMES = 4000;

    private static final int FRAMES_OF_SLACK = 1000;
    /** Where spaces and comments are allowed, they may stand between a group and its quantifier. */
    private static final Pattern REPEATED_GROUP = Pattern.compile("\\)(?:[*+{]|\\\\Q)|\\(\\?[a-zA-Z-]*x");

    private static final CharMatcher SYNTAX = CharMatcher.anyOf("()|?*+{^$\\");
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
    private final int framesPerRead;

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
        framesPerRead = framesPerRead(regex, parseFlags(flags));
    }

    int groupCount() {
        return pattern.matcher("").groupCount();
    }

    public boolean matches(String text) {
        return matcher(text).matches();
    }

    /** A matcher, to be advanced by {@link #find} only. */
    public Matcher matcher(String text) {
        return pattern.matcher(new MeteredText(text));
    }

    public boolean find(Matcher matcher) {
        return matcher.find();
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

    /** An upper bound on the frames between two reads; 0 if no group is repeated, so that they cannot pile up. */
    private static int framesPerRead(String regex, int flags) {
        boolean mayRepeat = REPEATED_GROUP.matcher(regex).find() || (flags & Pattern.COMMENTS) != 0;
        return mayRepeat ? 2 * (1 + SYNTAX.countIn(regex)) : 0;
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
        private long readsToNestingCheck;

        MeteredText(String text) {
            this.text = text;
            long steps = FREE_STEPS
                    + STEPS_PER_CHAR * text.length()
                    + Math.min(4L * text.length() * text.length(), MAX_QUADRATIC_STEPS);
            this.readsLeft = steps / stepsPerRead;
            boolean mayNestDeeply = (text.length() + 1L) * framesPerRead > MAX_NESTED_FRAMES;
            this.readsToNestingCheck = mayNestDeeply ? readsWithinStack(0) : Long.MAX_VALUE;
        }

        @Override
        public char charAt(int index) {
            if (--readsLeft < 0 || (readsLeft % STEPS_BETWEEN_DEPTH_CHECKS == 0 && frames() > MAX_FRAMES)) {
                throw tooCostly();
            }
            if (--readsToNestingCheck == 0) {
                long frames = frames();
                if (frames > MAX_NESTED_FRAMES) {
                    throw tooCostly();
                }
                readsToNestingCheck = readsWithinStack(frames);
            }
            return text.charAt(index);
        }

        private long readsWithinStack(long frames) {
            return Math.max(1, (MAX_NESTED_FRAMES + FRAMES_OF_SLACK - frames) / framesPerRead);
        }

        /** Where a stack overflows depends on the JIT, but the number of frames does not. */
        private static long frames() {
            return StackWalker.getInstance()
                    .walk(frames -> frames.takeWhile(
                                    frame -> !frame.getClassName().equals(BoundedPattern.class.getName()))
                            .count());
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
