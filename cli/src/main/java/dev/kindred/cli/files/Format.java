package dev.kindred.cli.files;

import java.io.IOException;
import java.io.Reader;
import java.nio.CharBuffer;
import java.util.regex.Pattern;

/** The kinds of file that can be loaded. */
public enum Format {
    /** The lines of a {@code _bulk} request. */
    BULK,
    /** One JSON object a line. */
    JSONL,
    /** An array of objects, or objects that span lines. */
    JSON,
    /** A table with any delimiter. */
    CSV,
    TSV;

    private static final int SAMPLE_CHARS = 1 << 20;
    private static final Pattern ARRAY = Pattern.compile("\\[\\s*[{\\]]");
    private static final Pattern ACTION =
            Pattern.compile("\\{\\s*\"(index|create|update|delete)\"\\s*:\\s*\\{[^\\n\\r]*}\\s*}[ \\t]*(\\R|$)");
    private static final Pattern LEADING_COMMENTS = Pattern.compile("(?s)(?:\\s++|//[^\\n]*+|/\\*.*?\\*/){0,200}");

    /** A line such as "POST /_bulk" above JSON. It is rejected later, and must not pass for the header of a table. */
    private static final Pattern PREAMBLE = Pattern.compile("^[^{\\[,;\\t\\r\\n]*\\R(?=\\[?\\s*\\{\\s*\")");

    /** Goes by the content, since names mislead: {@code .json} is used for three of these. */
    public static Format detect(TextFile file) throws IOException {
        CharBuffer sample = CharBuffer.allocate(SAMPLE_CHARS);
        try (Reader text = file.open()) {
            while (sample.hasRemaining() && text.read(sample) >= 0) {
                // Reads until the sample is full or the file ends.
            }
        }
        String start = LEADING_COMMENTS.matcher(sample.flip()).replaceFirst("");
        start = PREAMBLE.matcher(start).replaceFirst("");
        if (ARRAY.matcher(start).lookingAt()) {
            return JSON;
        }
        if (!start.startsWith("{")) {
            return CSV;
        }
        if (ACTION.matcher(start).lookingAt()) {
            return BULK;
        }
        return start.lines().findFirst().orElse("").strip().endsWith("}") ? JSONL : JSON;
    }
}
