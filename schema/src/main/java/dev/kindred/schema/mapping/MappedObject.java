package dev.kindred.schema.mapping;

import dev.kindred.proto.v1.DynamicMode;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import java.util.Map;

/**
 * An object, a nested object, or the top of a document, whose path is empty.
 *
 * @param dynamic its own mode, or the one that it inherits
 */
public record MappedObject(
        String path, String nestedPath, FieldMapping definition, DynamicMode dynamic, Map<String, MappedNode> members)
        implements MappedNode {

    public boolean isNested() {
        return definition.getType() == FieldType.FIELD_TYPE_NESTED;
    }

    public boolean isEnabled() {
        return !definition.hasEnabled() || definition.getEnabled();
    }
}
