package dev.kindred.schema.mapping;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldMappingOrBuilder;
import dev.kindred.proto.v1.FieldType;
import java.util.Map;
import java.util.TreeMap;

/** The ways to combine two definitions of a field. Both must be in normal form. Objects always combine their members. */
enum FieldMerge {
    /** The update may change only what documents already indexed do not depend on. */
    STRICT,
    /** The update replaces the field. For an index that has no documents yet. */
    REPLACE,
    /** The field stays as it is, and the update must agree on its type. */
    KEEP;

    Map<String, FieldMapping> mergeAll(
            String path, Map<String, FieldMapping> current, Map<String, FieldMapping> update) {
        Map<String, FieldMapping> merged = new TreeMap<>(current);
        update.forEach((name, field) ->
                merged.merge(name, field, (a, b) -> merge(MappingNames.join(path, name), a, b)));
        return merged;
    }

    FieldMapping merge(String path, FieldMapping current, FieldMapping update) {
        if (FieldTypes.isObject(current.getType()) && FieldTypes.isObject(update.getType())) {
            return mergeObjects(path, current, update);
        }
        if (this == REPLACE) {
            return update;
        }
        checkSameType(path, current, update);
        if (this == KEEP) {
            return current;
        }
        FieldOptions.checkChange(path, current, update);
        if (current.getType() == FieldType.FIELD_TYPE_JOIN) {
            return mergeJoins(path, current, update);
        }
        return update.toBuilder()
                .putAllFields(mergeAll(path, current.getFieldsMap(), update.getFieldsMap()))
                .build();
    }

    private FieldMapping mergeObjects(String path, FieldMapping current, FieldMapping update) {
        FieldMapping.Builder merged = current.toBuilder();
        if (this != KEEP) {
            merged.mergeFrom(update);
        }
        if (this == STRICT) {
            checkSameType(path, current, update);
            if (isDisabled(merged) != isDisabled(current)
                    || merged.getIncludeInParent() != current.getIncludeInParent()
                    || merged.getIncludeInRoot() != current.getIncludeInRoot()) {
                throw KindredException.illegalArgument(
                        "cannot change [enabled], [include_in_parent] or [include_in_root] of the object [" + path
                                + "]");
            }
        } else if (current.getType() == FieldType.FIELD_TYPE_NESTED) {
            merged.setType(FieldType.FIELD_TYPE_NESTED);
        }
        return merged.putAllProperties(mergeAll(path, current.getPropertiesMap(), update.getPropertiesMap()))
                .build();
    }

    /** Policies that the update does not mention stay, so that adding a relation cannot quietly end a cascade. */
    private static FieldMapping mergeJoins(String path, FieldMapping current, FieldMapping update) {
        FieldMapping merged = current.toBuilder()
                .clearEagerGlobalOrdinals()
                .clearRelations()
                .mergeFrom(update)
                .build();
        Relations.ofJoin(path, current)
                .checkGrowsInto(Relations.ofJoin(
                        path,
                        update.toBuilder().clearOnDelete().clearAllowedFields().build()));
        return merged;
    }

    private static boolean isDisabled(FieldMappingOrBuilder object) {
        return object.hasEnabled() && !object.getEnabled();
    }

    private static void checkSameType(String path, FieldMapping current, FieldMapping update) {
        if (current.getType() != update.getType()) {
            throw KindredException.illegalArgument("mapper [" + path + "] cannot be changed from type ["
                    + FieldTypes.nameOf(current.getType()) + "] to [" + FieldTypes.nameOf(update.getType()) + "]");
        }
    }
}
