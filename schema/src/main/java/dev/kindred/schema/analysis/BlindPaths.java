package dev.kindred.schema.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Counts the ways in which java.util.regex can pass through a valid pattern without reading the text. {@link
 * BoundedPattern} meters reads, and so cannot see this work, which {@code (|)(|)(|)} doubles with each group. The count
 * errs on the high side.
 */
final class BlindPaths {
    private static final Part READ = new Part(1, false, false, 1);
    private static final Part NOTHING = new Part(1, true, false, 0);
    private static final Part ASSERTION = new Part(1, true, true, 0);
    private static final Pattern GROUP_START = Pattern.compile("\\?(<?[=!]|>|<\\w+>|(\\w*)(?:-(\\w*))?([:)]))");
    private static final Pattern QUANTIFIER = Pattern.compile("(?:[?*+]|\\{(\\d+)(,?)(\\d*)})[?+]?");
    private static final Pattern QUOTE = Pattern.compile("\\\\Q(.*?)(?:\\\\E|\\z)|\\\\.", Pattern.DOTALL);
    private static final Pattern ESCAPE =
            Pattern.compile("[pPxN]\\{[^}]*}|b\\{g}|k<\\w+>|[1-9]\\d*|[cpP].|.", Pattern.DOTALL);

    /**
     * Counts are doubles, so that they saturate.
     *
     * @param blind whether it can match without reading
     * @param asserts whether it can fail without reading
     */
    private record Part(double paths, boolean blind, boolean asserts, double longestChars) {
        Part then(Part next) {
            return new Part(
                    paths * next.paths, blind && next.blind, asserts || next.asserts, longestChars + next.longestChars);
        }

        Part or(Part other) {
            return new Part(
                    blind && other.blind ? paths + other.paths : Math.max(paths, other.paths),
                    blind || other.blind,
                    asserts || other.asserts,
                    Math.max(longestChars, other.longestChars));
        }

        /** The matcher leaves a loop after an optional round that matched nothing. */
        Part repeated(double least, double most) {
            double ways = blind ? Math.max(least, 1) * Math.pow(paths, least) * (most > least ? paths + 1 : 1) : paths;
            return new Part(ways, blind || least == 0, asserts, longestChars * most);
        }
    }

    private final String pattern;
    private boolean comments;
    private int at;

    private BlindPaths(String pattern, boolean comments) {
        this.pattern = pattern;
        this.comments = comments;
    }

    static double count(String regex, int flags) {
        if ((flags & Pattern.LITERAL) != 0) {
            return 1;
        }
        String unquoted = QUOTE.matcher(regex)
                .replaceAll(found -> found.group(1) == null
                        ? "$0"
                        : "x".repeat(found.group(1).length()));
        return new BlindPaths(unquoted, (flags & Pattern.COMMENTS) != 0).alternatives().paths;
    }

    private Part alternatives() {
        Part all = sequence();
        while (take('|')) {
            all = all.or(sequence());
        }
        return all;
    }

    private Part sequence() {
        Part all = NOTHING;
        while (skipComments() && pattern.charAt(at) != '|' && pattern.charAt(at) != ')') {
            all = all.then(quantified(atom()));
        }
        return all;
    }

    private Part atom() {
        // Java takes a count with nothing before it to repeat the empty text.
        if (pattern.charAt(at) == '{') {
            Part repeated = quantified(NOTHING);
            at += repeated.equals(NOTHING) && pattern.startsWith("{", at) ? 1 : 0;
            return repeated;
        }
        return switch (pattern.charAt(at++)) {
            case '(' -> group();
            case '[' -> characterClass();
            case '^', '$' -> ASSERTION;
            case '\\' -> escape();
            default -> READ;
        };
    }

    private Part quantified(Part atom) {
        Matcher count = take(QUANTIFIER);
        if (count == null) {
            return atom;
        }
        if (count.group(1) == null) {
            char sign = count.group().charAt(0);
            return atom.repeated(sign == '+' ? 1 : 0, sign == '?' ? 1 : Integer.MAX_VALUE);
        }
        double least = Double.parseDouble(count.group(1));
        double open = count.group(2).isEmpty() ? least : Integer.MAX_VALUE;
        return atom.repeated(least, count.group(3).isEmpty() ? open : Double.parseDouble(count.group(3)));
    }

    private Part group() {
        boolean outerComments = comments;
        Matcher start = take(GROUP_START);
        if (start != null && start.group(4) != null) {
            comments = (comments || start.group(2).contains("x"))
                    && !String.valueOf(start.group(3)).contains("x");
            if (start.group(4).equals(")")) {
                return NOTHING;
            }
        }
        Part inside = alternatives();
        take(')');
        comments = outerComments;
        String kind = start == null ? "" : start.group(1);
        if (!kind.endsWith("=") && !kind.endsWith("!")) {
            return inside;
        }
        // A look behind tries each length in turn.
        double tries = kind.startsWith("<") && inside.asserts ? inside.longestChars + 1 : 1;
        return new Part(inside.paths * tries, inside.blind || kind.endsWith("!"), true, 0);
    }

    private Part characterClass() {
        take('^');
        take(']');
        while (skipComments() && !take(']')) {
            switch (pattern.charAt(at++)) {
                case '[' -> characterClass();
                case '\\' -> escape();
                default -> {}
            }
        }
        return READ;
    }

    /** A back reference counts as an assertion, since its group may be empty or unset. */
    private Part escape() {
        Matcher escape = ESCAPE.matcher(pattern).region(at, pattern.length());
        if (!escape.lookingAt()) {
            return READ;
        }
        at = escape.end();
        return "bBAGZzk123456789".indexOf(escape.group().charAt(0)) >= 0 ? ASSERTION : READ;
    }

    private boolean take(char wanted) {
        boolean found = skipComments() && pattern.charAt(at) == wanted;
        at += found ? 1 : 0;
        return found;
    }

    /** Where comments are allowed, Java allows them inside a count or the start of a group too. */
    private @Nullable Matcher take(Pattern syntax) {
        int start = at;
        StringBuilder rest = new StringBuilder();
        List<Integer> ends = new ArrayList<>();
        while (skipComments()) {
            rest.append(pattern.charAt(at++));
            ends.add(at);
        }
        Matcher found = syntax.matcher(rest);
        boolean matches = found.lookingAt();
        at = matches ? ends.get(found.end() - 1) : start;
        return matches ? found : null;
    }

    /** Returns whether anything is left of the pattern. */
    private boolean skipComments() {
        for (boolean inComment = false; comments && at < pattern.length(); at++) {
            char next = pattern.charAt(at);
            inComment = next == '#' || (inComment && "\n\r\u0085\u2028\u2029".indexOf(next) < 0);
            if (!inComment && " \t\n\u000B\f\r".indexOf(next) < 0) {
                break;
            }
        }
        return at < pattern.length();
    }
}
