package dev.kindred.cli.files;

import dev.kindred.proto.errors.KindredException;
import java.util.regex.Pattern;

/** The cells of a column that are not of some type, and whether they are mishaps in a column of that type. */
final class Strays {
    private static final Pattern PLACEHOLDER =
            Pattern.compile("(?i)n[./]? ?a\\.?|nan|null|nil|none|unknown|missing|\\\\N|#.*[!?#]|#N/A|[-–—?.]+");

    /** With this many cells of the type for each stray, the column is of the type whatever the strays are. */
    private static final int OVERWHELMING = 9;

    private final String type;
    private long fitting;
    private long strays;
    private boolean allPlaceholders = true;
    private boolean allWords = true;
    private String first = "";

    /** @param type as in "a number" */
    Strays(String type) {
        this.type = type;
    }

    void see(String text, long line, boolean fits) {
        if (fits) {
            fitting++;
            return;
        }
        if (strays++ == 0) {
            first = Readings.quote(text, line);
        }
        allPlaceholders = allPlaceholders && PLACEHOLDER.matcher(text).matches();
        allWords = allWords && text.chars().noneMatch(Character::isDigit);
    }

    boolean isEmpty() {
        return strays == 0;
    }

    /** Stops at a column that a few cells would turn into text. One that mixes 12 with 12a is text in its own right. */
    void refuseMishaps(String column) {
        boolean mishaps = allPlaceholders || (allWords && fitting > strays) || fitting >= OVERWHELMING * strays;
        if (fitting > 0 && strays > 0 && mishaps) {
            throw KindredException.illegalArgument(
                    first + " is not " + type + ", unlike other cells of the column [" + column
                            + "]; name it with --missing if it stands for no value, or name the column with --text to load it as text");
        }
    }
}
