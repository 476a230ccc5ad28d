package dev.kindred.schema.source;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.ByteString;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Finds values in a document's source by the dotted paths that a mapping uses. */
public final class SourceValues {
    private static final ObjectMapper MAPPER = new ObjectMapper(SourceFilters.JSON);

    private SourceValues() {}

    /** Parses a stored source. */
    public static JsonNode parse(ByteString source) {
        try {
            return MAPPER.readTree(source.newInput());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /**
     * The values at a path, in the order of the source. Arrays are flattened at every level, nulls are left out, and a
     * key with dots in it counts as the path that it spells. A value may be an object.
     */
    public static List<JsonNode> at(JsonNode object, String path) {
        List<JsonNode> values = withNullsAt(object, path);
        values.removeIf(JsonNode::isNull);
        return values;
    }

    /** Like {@link #at}, with the nulls that the source has at the path. */
    public static List<JsonNode> withNullsAt(JsonNode object, String path) {
        List<JsonNode> values = new ArrayList<>();
        collect(object, path, 0, true, values);
        return values;
    }

    /** Like {@link #withNullsAt}, but an array at the end of the path stays whole, since it may be one point. */
    public static List<JsonNode> wholeAt(JsonNode object, String path) {
        List<JsonNode> values = new ArrayList<>();
        collect(object, path, 0, false, values);
        return values;
    }

    private static void collect(JsonNode node, String path, int start, boolean flatten, List<JsonNode> values) {
        if (node.isArray() && (flatten || start <= path.length())) {
            node.forEach(item -> collect(item, path, start, flatten, values));
        } else if (start > path.length()) {
            values.add(node);
        } else {
            for (String key : keysAlong(node, path, start)) {
                collect(node.get(key), path, start + key.length() + 1, flatten, values);
            }
        }
    }

    /** The keys that spell the next parts of a path. Only if there are several is the object read for their order. */
    private static List<String> keysAlong(JsonNode object, String path, int start) {
        List<String> keys = new ArrayList<>(1);
        for (int end = start; end <= path.length(); end++) {
            if ((end == path.length() || path.charAt(end) == '.') && object.has(path.substring(start, end))) {
                keys.add(path.substring(start, end));
            }
        }
        return keys.size() < 2
                ? keys
                : object.propertyStream()
                        .map(Map.Entry::getKey)
                        .filter(keys::contains)
                        .toList();
    }
}
