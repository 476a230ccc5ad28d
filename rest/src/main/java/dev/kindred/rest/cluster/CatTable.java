package dev.kindred.rest.cluster;

import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Ordering;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.json.Durations;
import dev.kindred.rest.json.JsonOutput;
import dev.kindred.rest.json.JsonValue;
import io.grpc.Channel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The columns of a {@code _cat} route, and the parameters that they all take.
 *
 * @param <R> what one row is made from
 */
final class CatTable<R> {
    private static final int MAX_NAMED_COLUMNS = 200;
    private static final Map<String, Integer> UNIT_SHIFTS = ImmutableMap.<String, Integer>builder()
            .put("b", 0)
            .put("k", 10)
            .put("kb", 10)
            .put("m", 20)
            .put("mb", 20)
            .put("g", 30)
            .put("gb", 30)
            .put("t", 40)
            .put("tb", 40)
            .put("p", 50)
            .put("pb", 50)
            .buildOrThrow();

    private final List<Column<R>> columns = new ArrayList<>();
    private boolean byDefault = true;

    /** Gives a row's value in one column: text, a number, {@link Bytes}, a duration, or null if it has none. */
    interface Cell<R> {
        @Nullable
        Object of(R row);
    }

    /** A size, which the {@code bytes} parameter formats. */
    record Bytes(long count) {}

    /** The units that {@code bytes} and {@code time} ask for. */
    private record Units(Optional<Integer> shift, Optional<Duration> time) {
        @Nullable
        String format(@Nullable Object value) {
            return switch (value) {
                case null -> null;
                case Bytes(long count) ->
                    shift.map(bits -> Long.toString(count >> bits)).orElseGet(() -> JsonOutput.formatBytes(count));
                case Duration length ->
                    time.map(unit -> Long.toString(length.dividedBy(unit)))
                            .orElseGet(() -> Durations.format(length.toMillis()));
                default -> value.toString();
            };
        }
    }

    private record Column<R>(String heading, List<String> names, boolean byDefault, Cell<R> cell) {}

    /** @param names the column's name, then its aliases, separated by spaces */
    CatTable<R> column(String names, Cell<R> cell) {
        List<String> all = Splitter.on(' ').splitToList(names);
        columns.add(new Column<>(all.getFirst(), all, byDefault, cell));
        return this;
    }

    /** A column that is shown only when {@code h} names it. */
    CatTable<R> hidden(String names, Cell<R> cell) {
        List<String> all = Splitter.on(' ').splitToList(names);
        columns.add(new Column<>(all.getFirst(), all, false, cell));
        return this;
    }

    /** The columns that follow are shown only when {@code h} names them. */
    CatTable<R> onRequest() {
        byDefault = false;
        return this;
    }

    Route.Call prepare(RestRequest request, Function<Channel, List<R>> source) {
        List<Column<R>> shown = request.parameter("h")
                .map(names -> bounded(names).stream()
                        .flatMap(name -> named(name).stream())
                        .toList())
                .orElseGet(() -> columns.stream().filter(Column::byDefault).toList());
        Comparator<R> order =
                order(request.parameter("s").map(CatTable::bounded).orElse(List.of()));
        Units units = new Units(
                request.parameter("bytes").map(unit -> unit.asChoice(UNIT_SHIFTS)),
                request.parameter("time")
                        .map(unit ->
                                JsonValue.ofText("1" + unit.asString(), "time").asDuration()));
        boolean json = request.parameter("format")
                .map(format -> format.asChoice(ImmutableMap.of("json", true, "text", false, "txt", false)))
                .orElseGet(() ->
                        request.accepts("application/json") || request.accepts("application/vnd.elasticsearch+json"));
        boolean headings = request.flag("v");
        request.readsClusterState();
        if (request.flag("help")) {
            return api -> help();
        }
        return api -> {
            List<R> rows = source.apply(api).stream().sorted(order).toList();
            return json ? json(shown, rows, units) : text(shown, rows, units, headings);
        };
    }

    private static List<String> bounded(JsonValue names) {
        List<String> list = names.asCommaSeparated().stream().distinct().toList();
        if (list.size() > MAX_NAMED_COLUMNS) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "at most " + MAX_NAMED_COLUMNS + " columns can be named");
        }
        return list;
    }

    private List<Column<R>> named(String name) {
        if (name.contains("*")) {
            return columns.stream()
                    .filter(column -> Wildcards.matches(name, column.heading()))
                    .toList();
        }
        return List.of(new Column<>(name, List.of(name), true, cellOf(name)));
    }

    private Cell<R> cellOf(String name) {
        return columns.stream()
                .filter(column -> column.names().contains(name))
                .findFirst()
                .orElseThrow(
                        () -> KindredException.unsupported("the column [" + name + "]; ?help lists those that it has"))
                .cell();
    }

    private Comparator<R> order(List<String> keys) {
        List<Comparator<R>> orders = new ArrayList<>();
        for (String key : keys) {
            Cell<R> cell = cellOf(key.replaceFirst(":(asc|desc)$", ""));
            Comparator<R> ascending = (left, right) -> compare(cell.of(left), cell.of(right));
            orders.add(key.endsWith(":desc") ? ascending.reversed() : ascending);
        }
        return Ordering.compound(orders);
    }

    private static int compare(@Nullable Object left, @Nullable Object right) {
        if (left == null || right == null) {
            return Boolean.compare(left != null, right != null);
        }
        if (left instanceof Bytes leftSize && right instanceof Bytes rightSize) {
            return Long.compare(leftSize.count(), rightSize.count());
        }
        if (left instanceof Duration leftLength && right instanceof Duration rightLength) {
            return leftLength.compareTo(rightLength);
        }
        return left instanceof Number leftNumber && right instanceof Number rightNumber
                ? Double.compare(leftNumber.doubleValue(), rightNumber.doubleValue())
                : left.toString().compareTo(right.toString());
    }

    private RestResponse json(List<Column<R>> shown, List<R> rows, Units units) {
        return RestResponse.json(200, json -> {
            json.writeStartArray();
            for (R row : rows) {
                json.writeStartObject();
                for (Column<R> column : shown.stream().distinct().toList()) {
                    json.writeStringField(
                            column.heading(), units.format(column.cell().of(row)));
                }
                json.writeEndObject();
            }
            json.writeEndArray();
        });
    }

    private RestResponse text(List<Column<R>> shown, List<R> rows, Units units, boolean headings) {
        List<StringBuilder> lines = Stream.generate(StringBuilder::new)
                .limit(rows.size() + (headings ? 1L : 0L))
                .toList();
        for (int position = 0; position < shown.size(); position++) {
            Column<R> column = shown.get(position);
            List<String> cells = new ArrayList<>(headings ? List.of(column.heading()) : List.of());
            boolean numeric = false;
            for (R row : rows) {
                Object value = column.cell().of(row);
                numeric |= value instanceof Number || value instanceof Bytes;
                cells.add(Strings.nullToEmpty(units.format(value)));
            }
            int width = cells.stream().mapToInt(String::length).max().orElse(0);
            boolean last = position == shown.size() - 1;
            for (int line = 0; line < lines.size(); line++) {
                String cell = cells.get(line);
                lines.get(line)
                        .append(
                                numeric
                                        ? Strings.padStart(cell, width, ' ')
                                        : Strings.padEnd(cell, last ? 0 : width, ' '))
                        .append(last ? '\n' : ' ');
            }
        }
        return RestResponse.text(String.join("", lines));
    }

    private RestResponse help() {
        int width = columns.stream()
                .mapToInt(column -> column.heading().length())
                .max()
                .orElse(0);
        return RestResponse.text(columns.stream()
                .map(column -> Strings.padEnd(column.heading(), width, ' ') + " | "
                        + String.join(
                                ",", column.names().subList(1, column.names().size())) + "\n")
                .collect(Collectors.joining()));
    }
}
