package dev.kindred.schema.mapping;

import com.fasterxml.jackson.core.JsonToken;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.schema.values.Values;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The fields that documents add to a schema. The latest can be taken back, if their document fails. */
final class NewFields {
    private record Key(String type, String path) {}

    /** Each has the totals up to and including itself. */
    private record Addition(Key key, MappedNode node, int position, int totalFields, int totalBytes) {}

    private final IndexSchema schema;
    private final List<Addition> inOrder = new ArrayList<>();
    private final Map<Key, Addition> byKey = new HashMap<>();
    /** Types share a path's definition, which the first to add it gives. */
    private final Map<String, Addition> firstByPath = new HashMap<>();

    NewFields(IndexSchema schema) {
        this.schema = schema;
    }

    int count() {
        return inOrder.size();
    }

    @Nullable
    MappedNode find(String type, MappedObject parent, String name) {
        Addition found = byKey.isEmpty() ? null : byKey.get(new Key(type, MappingNames.join(parent.path(), name)));
        return found == null ? null : found.node;
    }

    /** Whether a node is new, and is not among the first {@code count} new fields. */
    boolean isDefinedAfter(int count, MappedNode node) {
        Addition first = count == count() ? null : firstByPath.get(node.path());
        return first != null && first.position >= count && schema.node(node.path()) == null;
    }

    MappedNode add(String type, DynamicRules rules, MappedObject parent, String name, JsonToken token, String text) {
        String path = MappingNames.join(parent.path(), name);
        MappingNames.checkPath(path);
        Addition first = firstByPath.get(path);
        MappedNode ofAnotherType = first == null ? schema.node(path) : first.node;
        FieldMapping definition = ofAnotherType == null
                ? rules.define(path, name, token, text)
                : ofAnotherType.definition().toBuilder().clearProperties().build();

        int bytes =
                (inOrder.isEmpty() ? 0 : inOrder.getLast().totalBytes) + path.length() + definition.getSerializedSize();
        MappingLimits.check(bytes, MappingLimits.MAX_MAPPING_BYTES, "bytes in a mapping");
        MappedNode node = schema.compiler().member(parent, name, definition);
        int fields = (inOrder.isEmpty() ? schema.fieldCount() : inOrder.getLast().totalFields)
                + (ofAnotherType == null ? 1 + definition.getFieldsCount() + definition.getPropertiesCount() : 0);
        checkTotal(fields, "the new field " + Values.quote(path));

        Addition addition = new Addition(new Key(type, path), node, count(), fields, bytes);
        inOrder.add(addition);
        byKey.put(addition.key, addition);
        firstByPath.putIfAbsent(path, addition);
        return node;
    }

    void checkTotal(int fields, String cause) {
        if (fields > schema.maxFields()) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "Limit of total fields [" + schema.maxFields() + "] has been exceeded by " + cause
                            + "; see [index.mapping.total_fields.limit]");
        }
    }

    void keepFirst(int count) {
        while (inOrder.size() > count) {
            Addition last = inOrder.removeLast();
            byKey.remove(last.key);
            firstByPath.computeIfPresent(
                    last.key.path, (path, first) -> first.position == last.position ? null : first);
        }
    }

    /** The new fields, under their whole paths, and some types that are new too. */
    Mapping toMapping(Set<String> newTypes) {
        Map<String, Mapping.Builder> byType = new HashMap<>();
        newTypes.forEach(type -> byType.put(type, Mapping.newBuilder()));
        for (Addition added : inOrder) {
            byType.computeIfAbsent(added.key.type, type -> Mapping.newBuilder())
                    .putProperties(added.key.path, added.node.definition());
        }
        Mapping.Builder update = Objects.requireNonNullElse(byType.remove(""), Mapping.newBuilder());
        byType.forEach((type, fields) -> update.putTypes(type, fields.build()));
        return update.build();
    }
}
