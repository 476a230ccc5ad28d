package dev.kindred.cli.files;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.schema.mapping.MappingLimits;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Finds the keys of a JSON file whose first value misleads the server, which types a new field by it: a whole number
 * before fractions, which would be cut off, and a placeholder such as "n/a" before numbers, which would become text.
 * Paths have dots between the keys of objects within objects.
 */
public final class MixedNumbers implements JsonRecords.Sink {
    private final Map<String, First> firsts = new HashMap<>();
    private final Set<String> decimals = new TreeSet<>();
    private final Map<String, String> placeholders = new TreeMap<>();

    private record First(long line, boolean whole, @Nullable String placeholder) {
        static First of(long line, JsonNode value) {
            boolean placeholder = value.isTextual() && MistypedCells.isPlaceholder(value.asText());
            return new First(line, value.isIntegralNumber(), placeholder ? value.asText() : null);
        }
    }

    /** The paths that start with a whole number and have a fraction later. */
    public Set<String> decimals() {
        return decimals;
    }

    /** The paths that start with a placeholder and have a number later, each with the reason not to load them so. */
    public Map<String, String> placeholders() {
        return placeholders;
    }

    @Override
    public void record(long line, ObjectNode record) {
        record.forEachEntry((key, value) -> see(line, key, value));
    }

    @Override
    public void unreadable(long line, String reason) {
        // The pass that loads the file reports it.
    }

    private void see(long line, String path, JsonNode value) {
        if (value.isObject()) {
            value.forEachEntry((key, member) -> see(line, path + "." + key, member));
        } else if (value.isArray()) {
            value.forEach(item -> see(line, path, item));
        } else if (!value.isNull() && firsts.size() < MappingLimits.MAX_FIELDS) {
            compare(path, firsts.computeIfAbsent(path, added -> First.of(line, value)), value);
        }
    }

    private void compare(String path, First first, JsonNode value) {
        if (first.whole() && value.isFloatingPointNumber()) {
            decimals.add(path);
        } else if (first.placeholder() != null && value.isNumber()) {
            placeholders.computeIfAbsent(
                    path,
                    added -> "line " + first.line() + ": [" + first.placeholder() + "] would make the numbers of ["
                            + path + "] text; write null for it, or give the field a type with --definition");
        }
    }
}
