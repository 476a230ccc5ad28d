package dev.kindred.cli.terminal;

import java.util.Locale;

/** Makes users' text safe and short enough to print. */
public final class TerminalText {
    private TerminalText() {}

    /** Replaces control characters, which could move the cursor or forge a line, and cuts what is too long. */
    public static String oneLine(String text, int maxChars) {
        StringBuilder line = new StringBuilder();
        text.codePoints().limit(maxChars).forEach(c -> line.appendCodePoint(Character.isISOControl(c) ? ' ' : c));
        return text.codePointCount(0, text.length()) > maxChars ? line + "..." : line.toString();
    }

    public static String count(long count, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
    }
}
