package dev.kindred.client.schema;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.ByteString;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.FamilyMember;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.proto.v1.Value;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Translates between the classes of a {@link Schema} and the messages of the gRPC API. Repositories do this for their
 * callers; it is public for those who build raw requests. Thread-safe.
 *
 * <p>A class or a field that is not in the schema is an {@link IllegalArgumentException}.
 */
public final class Codec {
    private final Classes classes;
    private final Properties properties;
    private final Mapping mapping;
    private final ObjectMapper json;
    private final SourceWriter writer;
    private final SourceReader reader;

    Codec(Classes classes, Properties properties, Mapping mapping, ObjectMapper json) {
        this.classes = classes;
        this.properties = properties;
        this.mapping = mapping;
        this.json = json;
        this.writer = new SourceWriter(classes, properties, json);
        this.reader = new SourceReader(classes, json);
    }

    /** Empty if the schema has one class, and so no relations. */
    public Optional<String> joinField() {
        return classes.hasJoin() ? Optional.of(classes.joinField()) : Optional.empty();
    }

    /** The name of a class's relation. */
    public String relation(Class<?> type) {
        return classes.get(type).relation();
    }

    /** Whether a class has a field for its parent's id. */
    public boolean holdsParentId(Class<?> type) {
        return classes.get(type).parentId() != null;
    }

    /** The classes that a class holds in its collections of children. */
    public List<Class<?>> heldClasses(Class<?> type) {
        return classes.get(type).children().stream()
                .<Class<?>>map(held -> held.valueType().getRawClass())
                .toList();
    }

    /** A field's path in the index. */
    public String path(Field<?> field) {
        if (field instanceof FieldNames.Named<?> named) {
            return named.path();
        }
        Properties.Route route = properties.route(field);
        DocumentClass kind = classes.get(route.owner());
        Property first = route.steps().get(0);
        if (kind.children().contains(first)) {
            throw new IllegalArgumentException(
                    first + " holds separate documents; reach them with a join such as hasChild");
        }
        if (kind.parent() != null && first.equals(kind.parentId())) {
            return classes.joinField() + "#" + relation(kind.parent());
        }
        return first.equals(kind.id()) ? "_id" : route.path();
    }

    /** The path at which a field's values are whole: for a string that is indexed both ways, its keyword subfield. */
    public String exactPath(Field<?> field) {
        String path = path(field);
        FieldMapping found = FieldMapping.newBuilder()
                .putAllProperties(mapping.getPropertiesMap())
                .build();
        for (String name : path.split("\\.")) {
            found = found.getPropertiesOrDefault(name, FieldMapping.getDefaultInstance());
        }
        if (field instanceof FieldNames.Named || found.getType() != FieldType.FIELD_TYPE_TEXT || found.getFielddata()) {
            return path;
        }
        if (!found.containsFields(FieldMappings.EXACT_SUBFIELD)) {
            throw new IllegalArgumentException("[" + path + "] is text, which is indexed only by its words; search it"
                    + " with match, or remove @Text to match, sort and aggregate on whole values too");
        }
        return path + "." + FieldMappings.EXACT_SUBFIELD;
    }

    /** An id as the index holds it. */
    public String id(Object id) {
        return writer.idText(requireNonNull(id, "id"));
    }

    /** A string, number, boolean, enum, date or the like, as it is written in documents. */
    public Value value(Object value) {
        JsonNode node = json.valueToTree(requireNonNull(value, "value"));
        Value.Builder scalar = Value.newBuilder();
        if (node.isContainerNode()) {
            throw new IllegalArgumentException("[" + value + "] is not a single value");
        } else if (node.isBoolean()) {
            scalar.setBoolValue(node.booleanValue());
        } else if (node.isIntegralNumber() && node.canConvertToLong()) {
            scalar.setLongValue(node.longValue());
        } else if (node.isIntegralNumber()
                && node.bigIntegerValue().signum() > 0
                && node.bigIntegerValue().bitLength() == Long.SIZE) {
            // As a string it is exact, and servers of every version read it.
            scalar.setStringValue(node.asText());
        } else if (node.isNumber()) {
            scalar.setDoubleValue(Double.parseDouble(node.asText()));
        } else {
            scalar.setStringValue(node.asText());
        }
        return scalar.build();
    }

    /** Reads a value of an answer, such as a bucket's key, as a Java type. */
    public <V> V read(Class<V> type, Value value) {
        Object plain = switch (value.getKindCase()) {
            case STRING_VALUE -> value.getStringValue();
            case LONG_VALUE -> value.getLongValue();
            case UNSIGNED_LONG_VALUE -> new BigInteger(Long.toUnsignedString(value.getUnsignedLongValue()));
            case DOUBLE_VALUE -> value.getDoubleValue();
            case FLOAT_VALUE -> value.getFloatValue();
            case BOOL_VALUE -> value.getBoolValue();
            case KIND_NOT_SET -> throw new IllegalArgumentException("there is no value to read");
        };
        return json.convertValue(plain, type);
    }

    /** Reads a document. Its collections of children are empty. */
    public <T> T read(Class<T> type, String id, ByteString source) {
        return read(
                type,
                FamilyMember.newBuilder()
                        .setAddress(DocumentAddress.newBuilder().setId(id))
                        .setSource(source)
                        .build());
    }

    /** Reads a document with its descendants. */
    public <T> T read(Class<T> type, FamilyMember family) {
        return reader.read(type, family);
    }

    /** Whether a source is that of a document of this class. */
    public boolean isInstance(Class<?> type, ByteString source) {
        if (!classes.hasJoin()) {
            return true;
        }
        JsonNode join = reader.join(source);
        return (join.isObject() ? join.path("name") : join).asText().equals(relation(type));
    }

    /** The id of the parent that a source names. */
    public Optional<String> parentId(ByteString source) {
        return Optional.ofNullable(reader.join(source).get("parent")).map(JsonNode::asText);
    }

    /**
     * The writes that store an object and the children that it holds: first its own, then a list for each generation.
     *
     * @param parentId the parent of an object that does not name its own
     * @param place the index, and the routing if there is one
     */
    public List<List<DocumentWrite>> writes(Object document, @Nullable String parentId, DocumentAddress place) {
        return writer.generations(document, parentId, place);
    }

    /** The write that changes some fields of a document. One that changes the parent has no routing. */
    public DocumentWrite update(Class<?> type, Changes changes, DocumentAddress address) {
        return writer.update(classes.get(type), changes, address);
    }
}
