package dev.kindred.rest.mapping;

import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.Mapping;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** A field, multi-field, alias or object of a mapping, under its whole path. */
record ListedField(String path, String name, FieldMapping definition) {
    /** Everything in a mapping and in its types, by path. */
    static SortedMap<String, ListedField> allOf(Mapping mapping) {
        SortedMap<String, ListedField> fields = new TreeMap<>();
        add("", mapping.getPropertiesMap(), fields);
        mapping.getTypesMap().values().forEach(type -> add("", type.getPropertiesMap(), fields));
        return fields;
    }

    private static void add(String prefix, Map<String, FieldMapping> members, Map<String, ListedField> fields) {
        members.forEach((name, definition) -> {
            String path = prefix + name;
            fields.put(path, new ListedField(path, name, definition));
            add(path + ".", definition.getPropertiesMap(), fields);
            add(path + ".", definition.getFieldsMap(), fields);
            for (String implied : FieldTypes.impliedFields(definition)) {
                fields.put(
                        path + "." + implied,
                        new ListedField(
                                path + "." + implied,
                                implied,
                                definition.toBuilder()
                                        .clearFields()
                                        .clearCopyTo()
                                        .clearStore()
                                        .build()));
            }
        });
    }
}
