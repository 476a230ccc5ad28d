package dev.kindred.cli.files;

import java.util.List;
import java.util.regex.Pattern;

/** What to do with the rows of a table that are not data: its totals and its footnotes. */
public enum SummaryRows {
    SKIP,
    LOAD;

    private static final Pattern TOTAL = Pattern.compile(
            "(?iu)((grand|sub)[ -]?)?(totals?|totale|totaal|totalt|sum|summe|suma|summa|somme|gesamt(summe|ergebnis)?|insgesamt|average|итого|合计|合計)"
                    + "( général| general)? ?(\\(.*\\))? ?:?");

    /** A number with any sign or unit, or a filler such as a dash. */
    private static final Pattern FIGURE = Pattern.compile("\\P{L}*|\\P{L}*\\d.*");

    private static final Pattern FOOTNOTE = Pattern.compile(
            "(?is)((sources?|notes?) ?:|(generated|exported|printed)\\b|[*#]+ |\\(?\\d+ (rows?|records?)\\b).*");

    /** Whether a row is a total's label with only figures beside it, or a footnote alone. */
    static boolean includes(Row row) {
        List<String> cells = row.filledCells();
        if (cells.size() == 1 && FOOTNOTE.matcher(cells.getFirst()).matches()) {
            return true;
        }
        return TOTAL.matcher(cells.getFirst()).matches()
                && cells.stream().skip(1).allMatch(FIGURE.asMatchPredicate());
    }
}
