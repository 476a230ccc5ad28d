package dev.kindred.cli.files;

import com.google.common.collect.Lists;
import dev.kindred.proto.errors.KindredException;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A CSV or TSV file, with its delimiter and header found. */
public final class Table {
    private final Rows rows;
    private final Options options;
    private final Row header;
    private final int usualWidth;

    /**
     * What the user has said about the file. Whatever is null is detected, or stops the reading if it is in doubt.
     *
     * @param missing the cells that stand for no value, such as "n/a"
     */
    public record Options(
            @Nullable Character delimiter,
            boolean quoted,
            @Nullable Long headerLine,
            Set<String> missing,
            @Nullable SummaryRows summaries) {}

    public Table(TextFile file, Options options, Consumer<String> notes) throws IOException {
        this.options = options;
        this.rows = options.delimiter() == null
                ? Rows.detect(file, options.quoted())
                : new Rows(file, options.delimiter(), options.quoted());
        List<Row> sample = rows.sample();
        // Excel's first line "sep=;" is no row.
        sample.removeIf(row -> row.line() == 1 && row.cell(0).matches("(?i)sep=.?"));
        this.usualWidth = Rows.mostCommon(sample, Row::width);
        this.header =
                options.headerLine() == null ? Headers.detect(sample, notes) : Headers.at(options.headerLine(), sample);
    }

    public Row header() {
        return header;
    }

    /**
     * Whether a row has a cell for each column. One that is short is cut off or no part of the table, unless the file is
     * of the kind that leaves out the empty cells at the end of its rows.
     */
    public boolean fits(Row row) {
        int columns = header.cells().size();
        return row.cells().size() <= columns && (row.width() >= columns || usualWidth < columns);
    }

    char delimiter() {
        return rows.delimiter();
    }

    /** Reads the rows of data, with missing values as empty cells. Where files were joined, the header's repeats are passed over. */
    public void forEachRow(Consumer<Row> action) throws IOException {
        rows.forEach(row -> {
            if (row.line() > header.line() && !row.cells().equals(header.cells()) && !isSkippedSummary(row)) {
                action.accept(new Row(
                        row.line(),
                        row.width(),
                        Lists.transform(row.cells(), cell -> options.missing().contains(cell) ? "" : cell)));
            }
        });
    }

    private boolean isSkippedSummary(Row row) {
        if (options.summaries() == SummaryRows.LOAD || header.cells().size() == 1 || !SummaryRows.includes(row)) {
            return false;
        }
        if (options.summaries() == null) {
            throw KindredException.illegalArgument(
                    "[" + row.filledCells().getFirst() + "] on line " + row.line()
                            + " looks like a total or a footnote, not like data; settle it with --summary-rows skip or --summary-rows load");
        }
        return true;
    }
}
