package dev.kindred.schema.mapping;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.DynamicMode;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.schema.analysis.AnalysisParts;
import dev.kindred.schema.types.DataType;
import dev.kindred.schema.types.DataTypes;
import dev.kindred.schema.values.Values;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Turns definitions in normal form into nodes, checking all that can be checked of one field alone. */
record NodeCompiler(AnalysisParts analysis) {
    MappedObject root(Mapping mapping) {
        FieldMapping definition = FieldMapping.newBuilder()
                .putAllProperties(mapping.getPropertiesMap())
                .build();
        return object("", "", definition, mapping.getDynamic());
    }

    MappedNode member(MappedObject parent, String name, FieldMapping definition) {
        String path = MappingNames.join(parent.path(), name);
        if (MappingNames.isMetadata(path)) {
            throw MappingNames.invalid("[" + path + "] is a metadata field, and cannot be mapped");
        }
        if (FieldTypes.isObject(definition.getType())) {
            String nestedPath = definition.getType() == FieldType.FIELD_TYPE_NESTED ? path : parent.nestedPath();
            return object(
                    path, nestedPath, definition, definition.hasDynamic() ? definition.getDynamic() : parent.dynamic());
        }
        if (definition.getType() == FieldType.FIELD_TYPE_JOIN && !parent.path().isEmpty()) {
            throw MappingNames.invalid("the join field [" + path + "] cannot be inside an object");
        }
        return field(path, parent.nestedPath(), definition);
    }

    private MappedObject object(String path, String nestedPath, FieldMapping definition, DynamicMode dynamic) {
        Map<String, MappedNode> members = new HashMap<>();
        MappedObject object =
                new MappedObject(path, nestedPath, definition, dynamic, Collections.unmodifiableMap(members));
        definition.getPropertiesMap().forEach((name, member) -> members.put(name, member(object, name, member)));
        return object;
    }

    private MappedField field(String path, String nestedPath, FieldMapping definition) {
        List<MappedField> multiFields = new ArrayList<>();
        new TreeMap<>(definition.getFieldsMap()).forEach((name, multiField) -> {
            checkMultiField(path, name, multiField);
            multiFields.add(field(path + "." + name, nestedPath, multiField));
        });
        try {
            DataType type = DataTypes.of(definition.getType()).configure(definition, analysis);
            for (String name : FieldTypes.impliedFields(definition)) {
                FieldMapping shared = definition.toBuilder()
                        .clearFields()
                        .clearCopyTo()
                        .clearStore()
                        .build();
                multiFields.add(new MappedField(path + "." + name, nestedPath, shared, List.of(), type));
            }
            MappedField field = new MappedField(path, nestedPath, definition, List.copyOf(multiFields), type);
            ValueReader.checkNullValue(field);
            return field;
        } catch (KindredException e) {
            throw MappingNames.invalid("invalid mapping of field [" + path + "]: " + e.reason());
        }
    }

    private static void checkMultiField(String path, String name, FieldMapping definition) {
        DataType type = DataTypes.of(definition.getType());
        String what = "the multi-field " + Values.quote(name) + " of [" + path + "]";
        require(MappingNames.split(name).size() == 1, what + " cannot have a dot in its name");
        require(type.holdsValues(), what + " cannot be of type [" + type.name() + "]");
        require(definition.getCopyToCount() == 0, what + " cannot have [copy_to]");
    }

    private static void require(boolean condition, String problem) {
        if (!condition) {
            throw MappingNames.invalid(problem);
        }
    }
}
