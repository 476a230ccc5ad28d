package dev.kindred.rest.json;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.proto.errors.KindredException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** Reads the keys of an object and remembers which were read, so that {@link #finish} can refuse the rest. */
public final class JsonObject {
    private final JsonValue object;
    private final Set<String> read = new HashSet<>();

    JsonObject(JsonValue object) {
        this.object = object;
    }

    /** A key of an object and its value. */
    public record Member(String name, JsonValue value) {}

    /** The object itself, for its path and its errors. */
    public JsonValue value() {
        return object;
    }

    /** Whether the key is there with a value other than null. Asking does not count as reading. */
    public boolean has(String name) {
        return object.node().hasNonNull(name);
    }

    /** The value under a name or one of its other spellings. Null counts as absent. */
    public Optional<JsonValue> optional(String name, String... synonyms) {
        Optional<JsonValue> found = nullable(name).filter(value -> !value.isNull());
        for (String synonym : synonyms) {
            Optional<JsonValue> other = optional(synonym);
            if (other.isPresent() && found.isPresent()) {
                throw object.invalid("has both [" + name + "] and [" + synonym + "], which mean the same");
            }
            found = found.or(() -> other);
        }
        return found;
    }

    /** Like {@link #optional}, for a key whose null means something. */
    public Optional<JsonValue> nullable(String name) {
        JsonNode node = object.node().get(name);
        if (node == null) {
            return Optional.empty();
        }
        read.add(name);
        return Optional.of(object.member(name, node));
    }

    public JsonValue required(String name, String... synonyms) {
        return optional(name, synonyms).orElseThrow(() -> object.invalid("requires [" + name + "]"));
    }

    /** Passes on a key's value if it is there, as in {@code read("boost", JsonValue::asFloat, builder::setBoost)}. */
    public <T> void read(String name, Function<JsonValue, T> reader, Consumer<T> setter) {
        optional(name).map(reader).ifPresent(setter);
    }

    /** Accepts a boolean option only with the value that describes what Kindred always does. */
    public void acceptOnly(String name, boolean always) {
        if (optional(name).map(JsonValue::asBoolean).orElse(always) != always) {
            throw KindredException.unsupported("[" + name + ": " + !always + "] in " + object.place());
        }
    }

    /** Accepts a word only if it describes what Kindred always does. */
    public void acceptOnly(String name, String always) {
        if (!optional(name).map(JsonValue::asString).orElse(always).equalsIgnoreCase(always)) {
            throw KindredException.unsupported(
                    "[" + name + "] with any value but [" + always + "] in " + object.place());
        }
    }

    /** Accepts an object or an array only if it is empty, and so asks for nothing. */
    public void acceptEmpty(String name) {
        JsonNode node = object.node().path(name);
        if (node.isNull() || (node.isContainerNode() && node.isEmpty())) {
            read.add(name);
        }
    }

    /** Refuses a key ahead of the others, where its presence explains why those are missing. */
    public void refuse(String name) {
        if (has(name)) {
            throw KindredException.unsupported("[" + name + "] in " + object.place());
        }
    }

    /** Takes every key that has not been read yet, in order: for objects keyed by field or by a user's names. */
    public List<Member> rest() {
        List<Member> members = new ArrayList<>();
        for (Map.Entry<String, JsonNode> entry : object.node().properties()) {
            if (read.add(entry.getKey())) {
                members.add(new Member(entry.getKey(), object.member(entry.getKey(), entry.getValue())));
            }
        }
        return members;
    }

    /**
     * Takes the only key that has not been read yet.
     *
     * @param what what the key names, such as "field" or "query", for the error
     */
    public Member single(String what) {
        List<Member> members = rest();
        if (members.size() != 1) {
            throw object.invalid("must name exactly one " + what + ", but names "
                    + members.stream().limit(5).map(Member::name).toList());
        }
        return members.getFirst();
    }

    /** Refuses, by name, the first key that nothing has read. */
    public void finish() {
        if (read.size() < object.node().size()) {
            throw KindredException.unsupported("[" + rest().getFirst().name() + "] in " + object.place());
        }
    }
}
