package dev.kindred.schema.mapping;

import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.DeletePolicy;
import dev.kindred.proto.v1.DynamicMode;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.IndexDetail;
import dev.kindred.schema.types.DataType;
import dev.kindred.schema.types.DataTypes;
import java.util.Set;

/** Holds the options of a field to what its type declares. */
final class FieldOptions {
    private FieldOptions() {}

    /** Refuses an option that the field's type does not have. */
    static void check(String path, FieldMapping field) {
        checkKnown(path, field);
        for (FieldDescriptor option : field.getAllFields().keySet()) {
            checkOption(path, field.getType(), option.getName());
        }
    }

    /** Refuses multi-fields or properties where the type has none. */
    static void checkMembers(String path, FieldMapping field) {
        checkKnown(path, field);
        if (field.getFieldsCount() > 0) {
            checkOption(path, field.getType(), "fields");
        }
        if (field.getPropertiesCount() > 0) {
            checkOption(path, field.getType(), "properties");
        }
    }

    /** The same definition with its type set, and without the options that only repeat their defaults. */
    static FieldMapping.Builder withoutDefaults(FieldMapping field) {
        DataType type = DataTypes.of(field.getType());
        FieldMapping.Builder lean = field.toBuilder().setType(field.getType());
        field.getAllFields().forEach((option, value) -> {
            if (type.options().isDefault(option, value)) {
                lean.clearField(option);
            }
        });
        type.normalize(lean);
        return lean;
    }

    /** Refuses a change that the documents already indexed would not reflect. Both must be without defaults. */
    static void checkChange(String path, FieldMapping current, FieldMapping update) {
        Set<String> changeable = DataTypes.of(current.getType()).options().changeable();
        for (FieldDescriptor option : FieldMapping.getDescriptor().getFields()) {
            boolean same = current.getField(option).equals(update.getField(option))
                    && (option.isRepeated() || current.hasField(option) == update.hasField(option));
            if (!same && !changeable.contains(option.getName())) {
                throw KindredException.illegalArgument("cannot change the parameter [" + option.getName()
                        + "] of field [" + path + "]; reindex into a new index, or add a multi-field");
            }
        }
    }

    private static void checkKnown(String path, FieldMapping field) {
        if (field.getType() == FieldType.UNRECOGNIZED
                || field.getDynamic() == DynamicMode.UNRECOGNIZED
                || field.getIndexOptions() == IndexDetail.UNRECOGNIZED
                || field.getOnDeleteMap().containsValue(DeletePolicy.UNRECOGNIZED)
                || !field.getUnknownFields().asMap().isEmpty()) {
            throw KindredException.unsupported("the definition of field [" + path + "], which is from a newer version");
        }
    }

    private static void checkOption(String path, FieldType type, String option) {
        if (!DataTypes.of(type).options().has(option)) {
            throw MappingNames.invalid("unknown parameter [" + option + "] on field [" + path + "] of type ["
                    + FieldTypes.nameOf(type) + "]");
        }
    }
}
