package dev.kindred.cli.load;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.cli.files.Column;
import dev.kindred.cli.files.ColumnType;
import dev.kindred.cli.files.Columns;
import dev.kindred.cli.files.DateOrder;
import dev.kindred.cli.files.DecimalMark;
import dev.kindred.cli.files.Format;
import dev.kindred.cli.files.JsonRecords;
import dev.kindred.cli.files.Table;
import dev.kindred.cli.files.TextFile;
import dev.kindred.cli.terminal.Text;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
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
import picocli.CommandLine.Option;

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

    void refuseOptions(Format format) {
        if (delimiter != null || headerLine != null || decimal != null || dateOrder != null) {
            throw KindredException.illegalArgument(
                    "--delimiter, --header-line, --decimal and --date-order are for tables, and the file is " + format);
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
        Table table = new Table(file, delimiter(format), headerLine, notes);
        Map<String, ColumnType> known = index.columnTypes();
        Set<String> keys = keyFields(table, family, known);
        keys.forEach(key -> known.put(key, ColumnType.TEXT));
        List<Column> columns = Columns.survey(table, new Columns.Known(known, decimal, dateOrder));

        List<Column> added = index.mapNewColumns(
                columns.stream()
                        .filter(column -> !RecordLoader.METADATA_KEYS.contains(column.field()))
                        .toList(),
                keys);
        if (!added.isEmpty()) {
            notes.accept("New fields: "
                    + added.stream()
                            .map(column -> column.field() + " ("
                                    + (keys.contains(column.field())
                                            ? "keyword"
                                            : column.type().name().toLowerCase(Locale.ROOT))
                                    + ")")
                            .collect(Collectors.joining(", ")));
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
        for (String column :
                Stream.of(family.id, family.parent).filter(Objects::nonNull).toList()) {
            String header = table.header().cells().stream()
                    .filter(column::equalsIgnoreCase)
                    .findFirst()
                    .orElseThrow(() -> KindredException.illegalArgument("there is no column [" + column + "]; line "
                            + table.header().line() + " has " + table.header().cells()));
            keys.add(Columns.fieldFor(header, known.keySet()));
        }
        return keys;
    }

    private static ObjectNode toRecord(Table.Row row, Table table, List<Column> columns) {
        if (!table.fits(row)) {
            throw new KindredException(
                    ErrorCode.INVALID_DOCUMENT,
                    "the row has " + Text.count(row.width(), "cell") + ", and the header "
                            + table.header().cells().size());
        }
        ObjectNode record = JsonRecords.EXACT.createObjectNode();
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
