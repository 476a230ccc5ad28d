package dev.kindred.rest.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.base.Ascii;
import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Value;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * A value in a request, or a URL parameter, that knows where it stands so that an error can say so.
 *
 * <p>As in OpenSearch, scalars convert: {@code "7"} reads as a number and {@code 7} as a string.
 */
public final class JsonValue {
    private static final int MAX_QUOTED_CHARS = 80;
    private static final int MAX_NUMBER_CHARS = 100;

    private final JsonNode node;
    /** The path is spelt out only for an error, since a long key would otherwise be copied for each value under it. */
    private final @Nullable JsonValue parent;
    /** The key or the position in the parent; without one, the whole path. */
    private final Object step;

    /** @param path the keys that lead here, as in {@code query.bool.must[0]}; empty for a whole body */
    public JsonValue(JsonNode node, String path) {
        this(node, null, path);
    }

    private JsonValue(JsonNode node, @Nullable JsonValue parent, Object step) {
        this.node = node;
        this.parent = parent;
        this.step = step;
    }

    /** Text from outside a JSON body, such as a URL parameter, or part of a string. */
    public static JsonValue ofText(String text, String path) {
        return new JsonValue(TextNode.valueOf(text), path);
    }

    public JsonNode node() {
        return node;
    }

    public String path() {
        if (parent == null) {
            return step.toString();
        }
        String above = parent.path();
        return step instanceof String key
                ? above + (above.isEmpty() ? "" : ".") + shorten(key)
                : above + "[" + step + "]";
    }

    public boolean isObject() {
        return node.isObject();
    }

    public boolean isArray() {
        return node.isArray();
    }

    public boolean isString() {
        return node.isTextual();
    }

    public boolean isNull() {
        return node.isNull();
    }

    /** A fresh reader of this object's keys. */
    public JsonObject asObject() {
        if (!node.isObject()) {
            throw expected("an object");
        }
        return new JsonObject(this);
    }

    /** The items of an array, or a lone value as a list of one. */
    public List<JsonValue> asList() {
        if (!node.isArray()) {
            return List.of(this);
        }
        List<JsonValue> items = new ArrayList<>(node.size());
        for (JsonNode item : node) {
            items.add(new JsonValue(item, this, items.size()));
        }
        return items;
    }

    /** The items of a value that must be an array. */
    public List<JsonValue> asArray() {
        if (!node.isArray()) {
            throw expected("an array");
        }
        return asList();
    }

    public String asString() {
        if (!node.isValueNode() || node.isNull()) {
            throw expected("a string");
        }
        return node.asText();
    }

    /** An array of strings, or a lone string. */
    public List<String> asStrings() {
        return asList().stream().map(JsonValue::asString).toList();
    }

    /** Like {@link #asStrings}, but a lone string is split at commas, as URL parameters are. */
    public List<String> asCommaSeparated() {
        if (node.isArray()) {
            return asStrings();
        }
        return Arrays.stream(asString().split(","))
                .map(String::strip)
                .filter(item -> !item.isEmpty())
                .toList();
    }

    public boolean asBoolean() {
        return switch (node.isValueNode() ? node.asText() : "") {
            case "true" -> true;
            case "false" -> false;
            default -> throw expected("true or false");
        };
    }

    public int asInt() {
        long value = asLong();
        if (value != (int) value) {
            throw expected("a whole number that fits in 32 bits");
        }
        return (int) value;
    }

    public long asLong() {
        if (node.isInt() || node.isLong()) {
            return node.longValue();
        }
        try {
            return new BigDecimal(numberText()).longValueExact();
        } catch (NumberFormatException | ArithmeticException e) {
            throw expected("a whole number");
        }
    }

    public double asDouble() {
        try {
            double value = node.isNumber() ? node.doubleValue() : new BigDecimal(numberText()).doubleValue();
            if (!Double.isFinite(value)) {
                throw expected("a finite number");
            }
            return value;
        } catch (NumberFormatException e) {
            throw expected("a number");
        }
    }

    public float asFloat() {
        float value = (float) asDouble();
        if (!Float.isFinite(value)) {
            throw expected("a number that fits in a float");
        }
        return value;
    }

    /** A length of time such as {@code 30s}; {@code -1} reads as minus one millisecond. */
    public Duration asDuration() {
        return Durations.parse(asString()).orElseThrow(() -> expected("a time with a unit, such as 500ms, 30s or 1m"));
    }

    /** One of some lower-case words, whatever its letter case. */
    public <T> T asChoice(Map<String, T> choices) {
        T choice = choices.get(asString().toLowerCase(Locale.ROOT));
        if (choice == null) {
            throw expected("one of " + new TreeSet<>(choices.keySet()));
        }
        return choice;
    }

    /** Any scalar, keeping its type. Null is the value with no kind; an integer too big for a long is a string. */
    public Value asScalar() {
        Value.Builder value = Value.newBuilder();
        if (node.isContainerNode()) {
            throw expected("a string, a number or a boolean");
        } else if (node.isBoolean()) {
            value.setBoolValue(node.booleanValue());
        } else if (node.isInt() || node.isLong()) {
            value.setLongValue(node.longValue());
        } else if (node.isFloatingPointNumber()) {
            value.setDoubleValue(node.doubleValue());
        } else if (!node.isNull()) {
            value.setStringValue(node.asText());
        }
        return value.build();
    }

    /** This value as compact JSON. */
    public ByteString toBytes() {
        return ByteString.copyFromUtf8(node.toString());
    }

    /** An error that reads "[path] must be {what}, but is {this value}". */
    public KindredException expected(String what) {
        String text = node.isObject() ? "an object" : node.isArray() ? "an array" : node.toString();
        return invalid("must be " + what + ", but is " + shorten(text));
    }

    /** An error that reads "[path] {problem}". */
    public KindredException invalid(String problem) {
        return new KindredException(ErrorCode.MALFORMED_REQUEST, place() + " " + problem);
    }

    JsonValue member(String key, JsonNode value) {
        return new JsonValue(value, this, key);
    }

    String place() {
        String path = path();
        return path.isEmpty() ? "the request body" : "[" + path + "]";
    }

    private static String shorten(String text) {
        return Ascii.truncate(text, MAX_QUOTED_CHARS, "...");
    }

    private String numberText() {
        String text = node.isNumber() || node.isTextual() ? node.asText().strip() : "";
        return text.length() > MAX_NUMBER_CHARS ? "" : text;
    }
}
