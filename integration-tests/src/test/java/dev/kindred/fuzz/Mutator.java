package dev.kindred.fuzz;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kindred.testing.Rest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;

/** Damages valid input a little at a time, so that most of it gets past the JSON parser and reaches the code behind. */
final class Mutator {
    private static final JsonNode ODD_VALUES = Rest.parse("""
            [null, true, false, 0, -1, 1, 2, 0.5, 1e-320, 1e308, -1e308, 2147483647, -2147483648, 9223372036854775807,
             -9223372036854775808, 1e19, "", " ", "*", ".", "a.b", "_id", "_index", "_score", "_source", "NaN", "-Infinity", "-1", "1d", "0s",
             "now+999999999y", "\\u0000", "\\ud800", "\\ud83c\\udf7a", "(", "[", "%", "{name}", [], {}, [[]], [null], [{}], {"": {}}]""");
    private static final String ODD_CHARACTERS = "\"\\'{}[]():;,.+-*/~^|\n\r\t 0a\u0000\uFEFF";

    private final IntUnaryOperator below;

    /** @param below chooses a number from zero up to, but not including, its argument */
    Mutator(IntUnaryOperator below) {
        this.below = below;
    }

    int below(int bound) {
        return below.applyAsInt(bound);
    }

    <T> T oneOf(List<T> items) {
        return items.get(below(items.size()));
    }

    /** One of the samples, with some values replaced by odd ones or by parts of other samples. */
    JsonNode mutate(List<JsonNode> samples) {
        JsonNode tree = oneOf(samples).deepCopy();
        for (int changes = 1 + below(3); changes > 0; changes--) {
            JsonNode place = oneOf(containers(tree));
            JsonNode donor = oneOf(containers(oneOf(samples)));
            if (place instanceof ObjectNode object && donor.isObject() && !donor.isEmpty() && below(4) == 0) {
                Map.Entry<String, JsonNode> graft = oneOf(List.copyOf(donor.properties()));
                object.set(graft.getKey(), graft.getValue().deepCopy());
            } else if (place instanceof ObjectNode object && !object.isEmpty()) {
                String key =
                        oneOf(object.propertyStream().map(Map.Entry::getKey).toList());
                object.set(below(10) == 0 ? mutate(key) : key, replacement(object.remove(key), donor));
            } else if (place instanceof ArrayNode array && !array.isEmpty()) {
                int position = below(array.size());
                array.set(position, replacement(array.get(position), donor));
            }
        }
        return tree;
    }

    String mutate(String text) {
        StringBuilder changed = new StringBuilder(text);
        for (int changes = 1 + below(3); changes > 0; changes--) {
            int at = below(changed.length() + 1);
            int odd = below(ODD_CHARACTERS.length());
            changed.replace(
                    at,
                    Math.min(changed.length(), at + below(3)),
                    below(4) == 0 ? "" : ODD_CHARACTERS.substring(odd, odd + 1));
        }
        return changed.toString();
    }

    private JsonNode replacement(JsonNode old, JsonNode donor) {
        int way = below(4);
        if (way == 0 && old.isTextual()) {
            return TextNode.valueOf(mutate(old.asText()));
        }
        return (way == 1 && !donor.isEmpty()
                        ? oneOf(donor.valueStream().toList())
                        : ODD_VALUES.get(below(ODD_VALUES.size())))
                .deepCopy();
    }

    private static List<JsonNode> containers(JsonNode tree) {
        List<JsonNode> found = new ArrayList<>(List.of(tree));
        for (int i = 0; i < found.size(); i++) {
            found.get(i).valueStream().filter(JsonNode::isContainerNode).forEach(found::add);
        }
        return found;
    }
}
