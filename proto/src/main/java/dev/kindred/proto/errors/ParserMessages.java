package dev.kindred.proto.errors;

import java.util.regex.Pattern;

/** Makes the messages of the JSON parser fit to show. */
public final class ParserMessages {
    private static final Pattern INTERNALS = Pattern.compile(
            "(?s)(: enable `| \\((start marker|bound as|not recognized|for \\w+ starting)).*|, from `[^`]*`");

    private ParserMessages() {}

    /** Jackson's message without its own settings and classes, which mean nothing to whoever wrote the JSON. */
    public static String plain(String message) {
        return INTERNALS.matcher(message).replaceFirst("");
    }
}
