package dev.kindred.routing.mapping;

import com.fasterxml.jackson.core.JsonToken;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.routing.values.Values;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The fields that one document adds to a mapping. */
final class NewFields {
    private final Schema schema;
    private final DocumentType type;
    private final Map<String, MappedNode> added = new LinkedHashMap<>();
    private int addedFields;
    private int addedBytes;

    NewFields(Schema schema, DocumentType type) {
        this.schema = schema;
        this.type = type;
    }

    @Nullable
    MappedNode find(MappedObject parent, String name) {
        return added.isEmpty() ? null : added.get(Names.join(parent.path(), name));
    }

    MappedNode add(MappedObject parent, String name, JsonToken token, String text) {
        String path = Names.join(parent.path(), name);
        Names.checkPath(path);
        MappedNode ofAnotherType = schema.node(path);
        FieldMapping definition = ofAnotherType == null
                ? type.rules().define(path, name, token, text)
                : ofAnotherType.definition().toBuilder().clearProperties().build();
        addedBytes += path.length() + definition.getSerializedSize();
        MappingLimits.check(addedBytes, MappingLimits.MAX_MAPPING_BYTES, "bytes in a mapping");
        MappedNode node = schema.compiler().member(parent, name, definition);
        if (ofAnotherType == null) {
            addedFields += 1 + definition.getFieldsCount() + definition.getPropertiesCount();
        }
        if (schema.fieldCount() + addedFields > schema.maxFields()) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "Limit of total fields [" + schema.maxFields() + "] has been exceeded by the new field "
                            + Values.quote(path) + "; see [index.mapping.total_fields.limit]");
        }
        added.put(path, node);
        return node;
    }

    boolean isEmpty() {
        return added.isEmpty();
    }

    /** The new fields, under their whole paths. */
    Mapping toMapping() {
        Mapping.Builder update = Mapping.newBuilder();
        added.forEach((path, node) -> update.putProperties(path, node.definition()));
        return update.build();
    }
}
