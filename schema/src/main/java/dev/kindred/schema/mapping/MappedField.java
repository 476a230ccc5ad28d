package dev.kindred.schema.mapping;

import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.schema.types.DataType;
import dev.kindred.schema.types.JoinType;
import java.util.List;

/**
 * A field that holds values, or an alias of one.
 *
 * @param type configured with the field's options
 */
public record MappedField(
        String path,
        String nestedPath,
        FieldMapping definition,
        List<MappedField> multiFields,
        DataType type,
        boolean isIndexed,
        boolean hasDocValues)
        implements MappedNode {

    MappedField(String path, String nestedPath, FieldMapping definition, List<MappedField> multiFields, DataType type) {
        this(
                path,
                nestedPath,
                definition,
                multiFields,
                type,
                FieldTypes.isIndexed(definition),
                FieldTypes.hasDocValues(definition));
    }

    /** A field that no mapping lists, such as {@code _id}. */
    public static MappedField synthetic(String path, DataType type, boolean indexed) {
        return new MappedField(
                path,
                "",
                FieldMapping.newBuilder().setType(type.id()).setIndex(indexed).build(),
                List.of(),
                type);
    }

    public boolean isJoin() {
        return type instanceof JoinType;
    }

    public boolean isAlias() {
        return type.id() == FieldType.FIELD_TYPE_ALIAS;
    }
}
