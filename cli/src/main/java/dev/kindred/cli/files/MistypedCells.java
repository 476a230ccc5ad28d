package dev.kindred.cli.files;

import dev.kindred.proto.errors.KindredException;
import java.util.regex.Pattern;

/**
 * Collects the cells of a column that do not parse as some type, to tell a column of that type with a few bad cells
 * from a column of text.
 */
final class MistypedCells {
    private static final Pattern PLACEHOLDER =
            Pattern.compile("(?i)n[./]? ?a\\.?|nan|null|nil|none|unknown|missing|\\\\N|#.*[!?#]|#N/A|[-–—?.]+");

    /** A number as accountants write it: in brackets, or with a currency, a percent sign or a minus at its end. */
    private static final Pattern DRESSED =
            Pattern.compile("\\([\\d.,]+\\)|-?\\p{Sc} ?-?[\\d.,]+|-?[\\d.,]+ ?[-%\\p{Sc}]");

    /** Such as 12a, B-52 or 1.2.3. */
    private static final Pattern CODE = Pattern.compile("(?=.*\\d)\\p{Alnum}[-\\w./]*(?<!-)");

    /** With this many good cells for each bad one, the column has the type, whatever the bad ones hold. */
    private static final int OVERWHELMING = 9;

    private final String type;
    private long fitting;
    private long strays;
    private boolean allMishaps = true;
    private boolean anyCode;
    private String first = "";

    /** @param type as in "a number" */
    MistypedCells(String type) {
        this.type = type;
    }

    void see(String text, long line, boolean fits) {
        if (fits) {
            fitting++;
            return;
        }
        if (strays++ == 0) {
            first = ConventionDetector.quote(text, line);
        }
        allMishaps = allMishaps
                && (PLACEHOLDER.matcher(text).matches() || DRESSED.matcher(text).matches());
        anyCode = anyCode || CODE.matcher(text).matches();
    }

    boolean isEmpty() {
        return strays == 0;
    }

    /** Fails if a few cells would turn the column into text. One that mixes 12 with 12a is text in its own right. */
    void refuseMishaps(String column) {
        boolean mishaps = allMishaps || (!anyCode && fitting > strays) || fitting >= OVERWHELMING * strays;
        if (fitting > 0 && strays > 0 && mishaps) {
            throw KindredException.illegalArgument(
                    first + " is not " + type + ", unlike other cells of the column [" + column
                            + "]; correct it, name it with --missing if it stands for no value, or name the column with --text to load it as text");
        }
    }

    static boolean isPlaceholder(String cell) {
        return PLACEHOLDER.matcher(cell).matches();
    }
}
