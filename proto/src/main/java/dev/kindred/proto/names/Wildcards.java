package dev.kindred.proto.names;

import java.util.Collection;

/** Patterns in which "*" stands for any text and nothing else is special. Matching never backtracks. */
public final class Wildcards {
    private Wildcards() {}

    public static boolean isPattern(String text) {
        return text.indexOf('*') >= 0;
    }

    public static boolean matchesAny(Collection<String> patterns, String text) {
        for (String pattern : patterns) {
            if (matches(pattern, text)) {
                return true;
            }
        }
        return false;
    }

    public static boolean matches(String pattern, String text) {
        int star = pattern.indexOf('*');
        if (star < 0) {
            return pattern.equals(text);
        }
        if (!text.regionMatches(0, pattern, 0, star)) {
            return false;
        }
        int matched = star;
        for (int next = pattern.indexOf('*', star + 1); next >= 0; next = pattern.indexOf('*', star + 1)) {
            int found = text.indexOf(pattern.substring(star + 1, next), matched);
            if (found < 0) {
                return false;
            }
            matched = found + next - star - 1;
            star = next;
        }
        String suffix = pattern.substring(star + 1);
        return text.length() - suffix.length() >= matched && text.endsWith(suffix);
    }

    /** Whether some text matches both patterns. */
    public static boolean overlap(String first, String second) {
        if (!isPattern(first) || !isPattern(second)) {
            return matches(first, second) || matches(second, first);
        }
        // Whatever lies between the outer stars of one fits into a star of the other, so only the ends matter.
        int head = Math.min(first.indexOf('*'), second.indexOf('*'));
        int tail = Math.min(first.length() - first.lastIndexOf('*'), second.length() - second.lastIndexOf('*')) - 1;
        return first.regionMatches(0, second, 0, head)
                && first.regionMatches(first.length() - tail, second, second.length() - tail, tail);
    }
}
