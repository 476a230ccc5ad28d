package dev.kindred.cli.files;

import static java.util.Objects.requireNonNull;

import com.google.common.base.CharMatcher;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** A CSV or TSV file, with its delimiter and header found. Cells are trimmed, and empty rows are passed over. */
public final class Table {
    private static final List<Character> DELIMITERS = List.of(',', ';', '\t', '|');
    private static final int SAMPLE_ROWS = 200;

    private final TextFile file;
    private final char delimiter;
    private final Row header;
    private final int usualWidth;

    /**
     * @param line where the row starts, from 1
     * @param width how many cells the file gives it
     * @param cells without the empty ones at its end
     */
    public record Row(long line, int width, List<String> cells) {
        public String cell(int column) {
            return column < cells.size() ? cells.get(column) : "";
        }
    }

    /** Null arguments are detected. */
    public Table(TextFile file, @Nullable Character delimiter, @Nullable Long headerLine, Consumer<String> notes)
            throws IOException {
        this.file = file;
        this.delimiter = delimiter == null ? detectDelimiter(file) : delimiter;
        List<Row> sample = sample(file, this.delimiter);
        this.usualWidth = usualWidth(sample);
        this.header = headerLine == null
                ? detectHeader(sample, notes)
                : sample.stream()
                        .filter(row -> row.line() == headerLine)
                        .findFirst()
                        .orElseThrow(() -> KindredException.illegalArgument(
                                "line " + headerLine + " is empty, so it cannot be the header"));
    }

    public Row header() {
        return header;
    }

    /**
     * Whether a row has a cell for each column. One that is short is cut off or no part of the table, unless the file
     * is of the kind that leaves out the empty cells at the end of its rows.
     */
    public boolean fits(Row row) {
        int columns = header.cells().size();
        return row.cells().size() <= columns && (row.width() >= columns || usualWidth < columns);
    }

    public char delimiter() {
        return delimiter;
    }

    /** Reads the rows below the header. Where files were joined, the header's repeats are passed over. */
    public void forEachRow(Consumer<Row> action) throws IOException {
        read(file, delimiter, row -> {
            if (row.line() > header.line() && !row.cells().equals(header.cells())) {
                action.accept(row);
            }
            return true;
        });
    }

    private static void read(TextFile file, char delimiter, Predicate<Row> more) throws IOException {
        CSVFormat format = CSVFormat.RFC4180
                .builder()
                .setDelimiter(delimiter)
                .setIgnoreSurroundingSpaces(true)
                .setTrailingData(true)
                .get();
        try (CSVParser parser = CSVParser.parse(file.open(), format)) {
            long line = 1;
            for (Iterator<CSVRecord> records = parser.iterator();
                    hasNext(records, line);
                    line = parser.getCurrentLineNumber() + 1) {
                CSVRecord record = records.next();
                List<String> cells = new ArrayList<>(record.size());
                record.forEach(cell -> cells.add(tidy(cell)));
                while (!cells.isEmpty() && cells.getLast().isEmpty()) {
                    cells.removeLast();
                }
                if (!cells.isEmpty() && !more.test(new Row(line, record.size(), cells))) {
                    return;
                }
            }
        }
    }

    private static boolean hasNext(Iterator<CSVRecord> records, long line) throws IOException {
        try {
            return records.hasNext();
        } catch (UncheckedIOException e) {
            if (e.getCause() instanceof CSVException) {
                throw new KindredException(
                        ErrorCode.MALFORMED_REQUEST,
                        "the row at line " + line + " opens a quote that is never closed",
                        e);
            }
            throw requireNonNull(e.getCause());
        }
    }

    /** Trims a cell, and gives it the same line ends and accents whichever system wrote it. */
    private static String tidy(String cell) {
        // DOS ends a file with a Ctrl-Z.
        String text = cell.equals("\u001a") ? "" : cell.replace("\r\n", "\n").replace('\r', '\n');
        return Normalizer.normalize(CharMatcher.whitespace().trimFrom(text), Normalizer.Form.NFC);
    }

    private static List<Row> sample(TextFile file, char delimiter) throws IOException {
        List<Row> rows = new ArrayList<>();
        read(file, delimiter, row -> rows.add(row) && rows.size() < SAMPLE_ROWS);
        return rows;
    }

    /** The delimiter that splits the most rows into the same number of cells, and then into the most. */
    private static char detectDelimiter(TextFile file) throws IOException {
        char best = DELIMITERS.getFirst();
        long bestScore = 0;
        for (char candidate : DELIMITERS) {
            List<Row> rows;
            try {
                rows = sample(file, candidate);
            } catch (KindredException unbalancedQuotes) {
                continue;
            }
            int width = usualWidth(rows);
            long score = width < 2
                    ? 0
                    : rows.stream().filter(row -> row.width() == width).count() * 10_000 + width;
            if (score > bestScore) {
                best = candidate;
                bestScore = score;
            }
        }
        return best;
    }

    private static int usualWidth(List<Row> rows) {
        Map<Integer, Long> counts = rows.stream().collect(Collectors.groupingBy(Row::width, Collectors.counting()));
        return counts.entrySet().stream()
                .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
                .map(Map.Entry::getKey)
                .orElse(0);
    }

    /** The first row that fills more than half of the table's width. What stands above it is a title. */
    private static Row detectHeader(List<Row> sample, Consumer<String> notes) {
        if (sample.isEmpty()) {
            throw KindredException.illegalArgument("the file is empty");
        }
        int width = Math.min(
                usualWidth(sample),
                sample.stream().mapToInt(row -> row.cells().size()).max().orElse(0));
        Row header = sample.stream()
                .filter(row -> 2 * row.cells().size() > width && !isSeparatorHint(row))
                .findFirst()
                .orElse(sample.getFirst());
        if (!header.equals(sample.getFirst())) {
            notes.accept(
                    "The header is taken from line " + header.line() + ", below a title; --header-line names another.");
        }
        return header;
    }

    /** Excel's first line {@code sep=;}. */
    private static boolean isSeparatorHint(Row row) {
        return row.line() == 1 && row.cell(0).equalsIgnoreCase("sep=");
    }
}
