package dev.kindred.cli.load;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.cli.files.Column;
import dev.kindred.cli.files.ColumnType;
import dev.kindred.cli.files.Columns;
import dev.kindred.cli.files.DateOrder;
import dev.kindred.cli.files.DecimalMark;
import dev.kindred.cli.files.Format;
import dev.kindred.cli.files.JsonRecords;
import dev.kindred.cli.files.Row;
import dev.kindred.cli.files.SummaryRows;
import dev.kindred.cli.files.Table;
import dev.kindred.cli.files.TextFile;
import dev.kindred.cli.terminal.TerminalText;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.rest.json.Json;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options for CSV and TSV, and the reading of rows as records. */
final class TableLoader {
    @Option(
            names = "--delimiter",
            paramLabel = "CHAR",
            description = "What separates cells, or the word tab. Default: detected.")
    @Nullable
    String delimiter;

    @Option(
            names = "--header-line",
            paramLabel = "N",
            description = "The line of the column names. Default: the first that is not a title.")
    @Nullable
    Long headerLine;

    @Option(
            names = "--decimal",
            paramLabel = "point|comma",
            description = "The decimal mark, where the file leaves it in doubt.")
    @Nullable
    DecimalMark decimal;

    @Option(
            names = "--date-order",
            paramLabel = "dmy|mdy",
            description = "How to read 03/04/2025, where the file leaves it in doubt.")
    @Nullable
    DateOrder dateOrder;

    @Option(
            names = "--missing",
            paramLabel = "TEXT",
            description = "A cell that stands for no value, such as n/a. Repeat it for several.")
    Set<String> missing = Set.of();

    @Option(
            names = "--text",
            paramLabel = "COLUMN",
            description = "A column to load as it is written. Repeat it for several.")
    Set<String> textColumns = Set.of();

    @Option(
            names = "--summary-rows",
            paramLabel = "skip|load",
            description = "What to do with rows that look like totals or footnotes.")
    @Nullable
    SummaryRows summaryRows;

    @Option(names = "--no-quotes", description = "Quotes are plain text, and enclose nothing.")
    boolean noQuotes;

    @Spec
    CommandSpec spec;

    void refuseOptions(Format format) {
        for (OptionSpec option : spec.options()) {
            if (!option.originalStringValues().isEmpty()) {
                throw KindredException.illegalArgument(
                        option.longestName() + " is for tables, and the file is " + format);
            }
        }
    }

    void read(
            TextFile file,
            Format format,
            TargetIndex index,
            FamilyOptions family,
            JsonRecords.Sink sink,
            Consumer<String> notes)
            throws IOException {
        Table table = new Table(
                file, new Table.Options(delimiter(format), !noQuotes, headerLine, missing, summaryRows), notes);
        Map<String, ColumnType> known = index.columnTypes();
        Set<String> keys = keyFields(table, family, known);
        keys.forEach(key -> known.put(key, ColumnType.TEXT));
        textColumns.forEach(column -> known.put(fieldOf(column, table, known), ColumnType.TEXT));
        List<Column> columns = Columns.profile(table, new Columns.Known(known, decimal, dateOrder));

        List<Column> added = index.mapNewColumns(
                columns.stream()
                        .filter(column -> !RecordLoader.METADATA_KEYS.contains(column.field()))
                        .toList(),
                keys);
        if (!added.isEmpty()) {
            notes.accept("New fields: " + describe(added, keys));
        }
        table.forEachRow(row -> {
            ObjectNode record;
            try {
                record = toRecord(row, table, columns);
            } catch (KindredException e) {
                sink.unreadable(row.line(), e.reason());
                return;
            }
            sink.record(row.line(), record);
        });
    }

    /** The fields of the columns that hold ids. They are read as text, so that 007 stays 007. */
    private static Set<String> keyFields(Table table, FamilyOptions family, Map<String, ColumnType> known) {
        Set<String> keys = new HashSet<>(RecordLoader.METADATA_KEYS);
        Stream.of(family.id, family.parent)
                .filter(Objects::nonNull)
                .forEach(column -> keys.add(fieldOf(column, table, known)));
        return keys;
    }

    /** The field of a column that an option names. */
    private static String fieldOf(String column, Table table, Map<String, ColumnType> known) {
        Row header = table.header();
        return header.cells().stream()
                .filter(column::equalsIgnoreCase)
                .findFirst()
                .map(name -> Columns.fieldFor(name, known.keySet()))
                .orElseThrow(() -> KindredException.illegalArgument(
                        "there is no column [" + column + "]; line " + header.line() + " has " + header.cells()));
    }

    private static String describe(List<Column> columns, Set<String> keys) {
        return columns.stream()
                .map(column -> "%s (%s)"
                        .formatted(
                                column.field(),
                                keys.contains(column.field())
                                        ? "keyword"
                                        : column.type().name().toLowerCase(Locale.ROOT)))
                .collect(Collectors.joining(", "));
    }

    private static ObjectNode toRecord(Row row, Table table, List<Column> columns) {
        if (!table.fits(row)) {
            throw new KindredException(
                    ErrorCode.INVALID_DOCUMENT,
                    "the row has " + TerminalText.count(row.width(), "cell") + ", and the header "
                            + table.header().cells().size());
        }
        ObjectNode record = Json.EXACT.createObjectNode();
        for (Column column : columns) {
            String cell = row.cell(column.position());
            if (!cell.isEmpty()) {
                record.set(column.field(), column.read(cell));
            }
        }
        return record;
    }

    private @Nullable Character delimiter(Format format) {
        if (delimiter == null) {
            return format == Format.TSV ? Character.valueOf('\t') : null;
        }
        if (delimiter.equalsIgnoreCase("tab") || delimiter.equals("\\t")) {
            return '\t';
        }
        if (delimiter.length() != 1 || "\"\r\n".contains(delimiter)) {
            throw KindredException.illegalArgument(
                    "--delimiter must be one character other than a quote, or the word tab");
        }
        return delimiter.charAt(0);
    }
}
