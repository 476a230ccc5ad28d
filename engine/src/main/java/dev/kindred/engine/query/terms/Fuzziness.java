package dev.kindred.engine.query.terms;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.schema.values.Values;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How many edits a word may be from a term.
 *
 * @param oneEditFrom the length in characters from which a word may have one edit
 * @param twoEditsFrom the same for two edits
 */
public record Fuzziness(int oneEditFrom, int twoEditsFrom) {
    private static final Fuzziness AUTO = new Fuzziness(3, 6);
    private static final Pattern CUSTOM_AUTO = Pattern.compile("AUTO:(\\d{1,9}),(\\d{1,9})", Pattern.CASE_INSENSITIVE);
    private static final Pattern NUMBER = Pattern.compile("\\d{1,9}(\\.\\d{0,9})?");

    /** Reads a number of edits, "AUTO" or "AUTO:low,high". Empty is "AUTO", and more than two edits are two. */
    public static Fuzziness parse(String text) {
        if (text.isEmpty() || text.equalsIgnoreCase("AUTO")) {
            return AUTO;
        }
        if (NUMBER.matcher(text).matches()) {
            double edits = Double.parseDouble(text);
            return new Fuzziness(edits >= 1 ? 0 : Integer.MAX_VALUE, edits >= 2 ? 0 : Integer.MAX_VALUE);
        }
        Matcher custom = CUSTOM_AUTO.matcher(text);
        if (custom.matches() && Integer.parseInt(custom.group(1)) <= Integer.parseInt(custom.group(2))) {
            return new Fuzziness(Integer.parseInt(custom.group(1)), Integer.parseInt(custom.group(2)));
        }
        throw KindredException.illegalArgument(
                "[fuzziness] must be 0, 1, 2, AUTO or AUTO:low,high, but is " + Values.quote(text));
    }

    public int editsFor(String word) {
        int length = word.codePointCount(0, word.length());
        return length >= twoEditsFrom ? 2 : length >= oneEditFrom ? 1 : 0;
    }
}
