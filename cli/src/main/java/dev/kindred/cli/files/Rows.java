package dev.kindred.cli.files;

import static java.util.Objects.requireNonNull;

import com.google.common.base.CharMatcher;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** Splits a file into rows of trimmed cells, and passes over the empty ones. */
record Rows(TextFile file, char delimiter, boolean quoted) {
    private static final List<Character> DELIMITERS = List.of(',', ';', '\t', '|');
    private static final int SAMPLE_ROWS = 200;

    /** Joined files keep their byte-order marks, and DOS ends a file with a Ctrl-Z. */
    private static final CharMatcher PADDING = CharMatcher.whitespace().or(CharMatcher.anyOf("\uFEFF\u001a\0"));

    /** By the delimiter that splits the most rows into the same number of cells, and then into the most. */
    static Rows detect(TextFile file, boolean quoted) throws IOException {
        Rows best = new Rows(file, DELIMITERS.getFirst(), quoted);
        long bestEven = 0;
        int bestWidth = 0;
        for (char delimiter : DELIMITERS) {
            Rows candidate = new Rows(file, delimiter, quoted);
            List<Row> sample = candidate.sample();
            int width = mostCommon(sample, Row::width);
            long even = sample.stream().filter(row -> row.width() == width).count();
            if (width > 1 && (even > bestEven || (even == bestEven && width > bestWidth))) {
                best = candidate;
                bestEven = even;
                bestWidth = width;
            }
        }
        return best;
    }

    /** The most common value of a measure, the greatest if several tie; 0 if there are no rows. */
    static int mostCommon(List<Row> rows, ToIntFunction<Row> measure) {
        Multiset<Integer> counts = HashMultiset.create();
        rows.forEach(row -> counts.add(measure.applyAsInt(row)));
        return counts.elementSet().stream()
                .max(Comparator.<Integer>comparingInt(counts::count).thenComparing(Comparator.naturalOrder()))
                .orElse(0);
    }

    /** The first rows. Stray quotes are let through, since the delimiter may be a wrong guess. */
    List<Row> sample() throws IOException {
        List<Row> rows = new ArrayList<>();
        read(format().setTrailingData(true).setLenientEof(true), row -> rows.add(row) && rows.size() < SAMPLE_ROWS);
        return rows;
    }

    void forEach(Consumer<Row> action) throws IOException {
        read(format(), row -> {
            action.accept(row);
            return true;
        });
    }

    private CSVFormat.Builder format() {
        return CSVFormat.RFC4180
                .builder()
                .setDelimiter(delimiter)
                .setIgnoreSurroundingSpaces(true)
                .setQuote(quoted ? Character.valueOf('"') : null);
    }

    private void read(CSVFormat.Builder format, Predicate<Row> wantsMore) throws IOException {
        try (CSVParser parser = CSVParser.parse(file.open(), format.get())) {
            Iterator<CSVRecord> records = parser.iterator();
            for (long line = 1; hasNext(records, line); line = parser.getCurrentLineNumber() + 1) {
                CSVRecord record = records.next();
                List<String> cells = new ArrayList<>(record.size());
                record.forEach(cell -> cells.add(tidy(cell)));
                while (!cells.isEmpty() && cells.getLast().isEmpty()) {
                    cells.removeLast();
                }
                if (!cells.isEmpty() && !wantsMore.test(new Row(line, record.size(), cells))) {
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
                        "the row at line " + line
                                + " opens a quote that does not close at the end of a cell; double the quotes inside a cell, or give --no-quotes if they are all plain text",
                        e);
            }
            throw requireNonNull(e.getCause());
        }
    }

    /** Trims a cell, and gives it the same line ends and accents whichever system wrote it. */
    private static String tidy(String cell) {
        return Normalizer.normalize(
                PADDING.trimFrom(cell.replace("\r\n", "\n").replace('\r', '\n')), Normalizer.Form.NFC);
    }
}
