package dev.kindred.cli.terminal;

import com.google.common.base.Strings;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Rows of text in aligned columns. */
public final class TextTable {
    private static final int MAX_CELL_CHARS = 400;

    private final List<List<String>> rows = new ArrayList<>();

    public TextTable(String... headings) {
        rows.add(List.of(headings));
    }

    public void add(Object... cells) {
        rows.add(Arrays.stream(cells)
                .map(cell -> TerminalText.oneLine(cell.toString(), MAX_CELL_CHARS))
                .toList());
    }

    /** Prints a blank line and then the table, unless it has no rows. */
    public void print(PrintWriter out) {
        if (rows.size() == 1) {
            return;
        }
        int[] widths = IntStream.range(0, rows.getFirst().size())
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElse(0))
                .toArray();
        out.println();
        for (List<String> row : rows) {
            out.println(IntStream.range(0, widths.length)
                    .mapToObj(column -> Strings.padEnd(row.get(column), widths[column], ' '))
                    .collect(Collectors.joining("  "))
                    .stripTrailing());
        }
    }
}
