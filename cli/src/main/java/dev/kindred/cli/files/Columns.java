package dev.kindred.cli.files;

import static java.util.Objects.requireNonNullElseGet;

import dev.kindred.proto.errors.KindredException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Works out a table's columns by reading all of it once, so that anything ambiguous stops the load before it begins.
 */
public final class Columns {
    private Columns() {}

    /**
     * What is known before the table is read.
     *
     * @param fields the types of the fields that exist; a header matches one in any letter case
     */
    public record Known(
            Map<String, ColumnType> fields,
            @Nullable DecimalMark mark,
            @Nullable DateOrder order) {}

    /** The named columns, in order. A new field is named by its header in lower case. */
    public static List<Column> profile(Table table, Known known) throws IOException {
        List<String> fields = fieldNames(table.header(), known);
        List<ColumnProfile> profiles = fields.stream()
                .map(field -> new ColumnProfile(known.fields().get(field)))
                .toList();
        table.forEachRow(row -> {
            // A row that does not fit will be rejected, and its cells may be in the wrong columns.
            for (int i = 0; table.fits(row) && i < row.cells().size(); i++) {
                profiles.get(i).see(row.cell(i), row.line());
            }
        });
        Set<DecimalMark> marks = proven(profiles, ColumnProfile::isNumeric, profile -> profile.numbers);
        if (marks.isEmpty()
                && table.delimiter() == ','
                && profiles.stream().noneMatch(profile -> profile.isNumeric() && profile.hasCommas())) {
            // A file with commas between cells rarely writes 1.250 for 1250, so take the point as the decimal mark.
            marks.add(DecimalMark.POINT);
        }
        Set<DateOrder> orders = proven(profiles, ColumnProfile::isDate, profile -> profile.dates);
        List<Column> columns = new ArrayList<>();
        for (int i = 0; i < fields.size(); i++) {
            String field = fields.get(i);
            ColumnProfile profile = profiles.get(i);
            if (!field.isEmpty()) {
                profile.refuseMishaps(field);
                DecimalMark mark = requireNonNullElseGet(known.mark(), () -> profile.settleMark(field, marks));
                DateOrder order = requireNonNullElseGet(known.order(), () -> profile.settleOrder(field, orders));
                columns.add(new Column(i, field, profile.type(mark), mark, order, profile.isEmpty()));
            } else if (!profile.isEmpty()) {
                throw KindredException.illegalArgument("column " + (i + 1) + " has values but no name on line "
                        + table.header().line() + "; name it, or point --header-line at the header");
            }
        }
        return columns;
    }

    private static <C extends Enum<C>> Set<C> proven(
            List<ColumnProfile> profiles,
            Predicate<ColumnProfile> ofKind,
            Function<ColumnProfile, ConventionDetector<C>> readings) {
        return profiles.stream()
                .filter(ofKind)
                .flatMap(profile -> readings.apply(profile).proven().stream())
                .collect(Collectors.toCollection(HashSet::new));
    }

    /** The field that a column's name stands for. */
    public static String fieldFor(String name, Set<String> fields) {
        return fields.contains(name)
                ? name
                : fields.stream()
                        .filter(name::equalsIgnoreCase)
                        .sorted()
                        .findFirst()
                        .orElse(name.toLowerCase(Locale.ROOT));
    }

    private static List<String> fieldNames(Row header, Known known) {
        List<String> fields = new ArrayList<>();
        for (String name : header.cells()) {
            String field = fieldFor(name, known.fields().keySet());
            if (!field.isEmpty() && fields.contains(field)) {
                throw KindredException.illegalArgument(
                        "the header on line " + header.line() + " has [" + name + "] twice");
            }
            fields.add(field);
        }
        return fields;
    }
}
