package dev.kindred.cli.files;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.routing.mapping.MappingLimits;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * Finds the keys of a JSON file whose first number is whole, and a later one is not. The server types a new field by its
 * first value, and would cut the fractions off the rest.
 */
public final class MixedNumbers implements JsonRecords.Sink {
    private final Map<String, Boolean> startsWhole = new HashMap<>();
    private final Set<String> mixed = new TreeSet<>();

    /** With dots between the keys of objects within objects. */
    public Set<String> paths() {
        return mixed;
    }

    @Override
    public void record(long line, ObjectNode record) {
        record.forEachEntry(this::see);
    }

    @Override
    public void unreadable(long line, String reason) {
        // The pass that loads the file reports it.
    }

    private void see(String path, JsonNode value) {
        if (value.isObject()) {
            value.forEachEntry((key, member) -> see(path + "." + key, member));
        } else if (value.isArray()) {
            value.forEach(item -> see(path, item));
        } else if (!value.isNull()
                && startsWhole.size() < MappingLimits.MAX_FIELDS
                && startsWhole.computeIfAbsent(path, first -> value.isIntegralNumber())
                && value.isFloatingPointNumber()) {
            mixed.add(path);
        }
    }
}
