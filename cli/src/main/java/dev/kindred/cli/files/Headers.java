package dev.kindred.cli.files;

import dev.kindred.proto.errors.KindredException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Finds a table's header among its first rows. */
final class Headers {
    /** A table with a column for each year has numbers in its header. */
    private static final Pattern YEAR = Pattern.compile("(19|20)\\d\\d");

    private Headers() {}

    static Row at(long line, List<Row> sample) {
        return sample.stream()
                .filter(row -> row.line() == line)
                .findFirst()
                .orElseThrow(() -> KindredException.illegalArgument(
                        "--header-line is " + line + ", but none of the file's first rows starts there"));
    }

    /** The first row that is as long as most, and more than half filled. What stands above it is a title. */
    static Row detect(List<Row> sample, Consumer<String> notes) {
        if (sample.isEmpty()) {
            throw KindredException.illegalArgument("the file is empty");
        }
        int length = Rows.mostCommon(sample, row -> row.cells().size());
        int width = Math.min(
                Rows.mostCommon(sample, Row::width),
                sample.stream().mapToInt(row -> row.cells().size()).max().orElse(0));
        Row header = sample.stream()
                .filter(row ->
                        row.cells().size() >= length && 2 * row.filledCells().size() > width)
                .findFirst()
                .orElse(sample.getFirst());
        header.cells().stream().filter(Headers::isValue).findFirst().ifPresent(value -> {
            throw KindredException.illegalArgument(
                    "line " + header.line() + " should name the columns, but has the value [" + value
                            + "]; add a header, or give its line with --header-line");
        });
        if (!header.equals(sample.getFirst())) {
            notes.accept(
                    "The header is taken from line " + header.line() + ", below a title; --header-line names another.");
        }
        return header;
    }

    private static boolean isValue(String cell) {
        return !YEAR.matcher(cell).matches()
                && (Arrays.stream(DecimalMark.values()).anyMatch(mark -> mark.parse(cell) != null)
                        || Arrays.stream(DateOrder.values()).anyMatch(order -> order.toIso(cell) != null));
    }
}
