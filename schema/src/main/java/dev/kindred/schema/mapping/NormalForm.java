package dev.kindred.schema.mapping;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.DynamicMode;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.Mapping;
import java.util.Map;
import java.util.TreeMap;

/** Rewrites a mapping so that equal meanings are equal messages: no dots in names, and no restated defaults. */
final class NormalForm {
    private static final int MAX_REMEMBERED_BYTES = 256;
    /** Options are checked by reflection, each change has the whole mapping checked, and most fields are alike. */
    private static final Cache<FieldMapping, FieldMapping> RECENT_OPTIONS =
            CacheBuilder.newBuilder().maximumSize(1024).build();

    private NormalForm() {}

    static Mapping of(Mapping mapping) {
        MappingLimits.check(mapping.getSerializedSize(), MappingLimits.MAX_MAPPING_BYTES, "bytes in a mapping");
        if (mapping.getTypesCount() == 0) {
            if (!mapping.getParentType().isEmpty()) {
                throw MappingNames.invalid(
                        "[_parent] belongs in the mapping of a type; without types, use a join field");
            }
            return ofType(mapping);
        }
        if (!mapping.toBuilder().clearTypes().build().equals(Mapping.getDefaultInstance())) {
            throw MappingNames.invalid("a mapping with types cannot have fields or options outside them");
        }
        Mapping.Builder normal = Mapping.newBuilder();
        mapping.getTypesMap().forEach((name, type) -> normal.putTypes(name, ofType(type)));
        return normal.build();
    }

    static FieldMapping ofField(String path, FieldMapping field) {
        MappingNames.checkPath(path);
        if (field.getFieldsCount() == 0 && field.getPropertiesCount() == 0) {
            return ofOptions(path, field);
        }
        FieldOptions.checkMembers(path, field);
        FieldMapping.Builder normal =
                ofOptions(
                        path, field.toBuilder().clearFields().clearProperties().build())
                        .toBuilder();
        field.getFieldsMap()
                .forEach((name, multiField) -> normal.putFields(name, ofField(path + "." + name, multiField)));
        return normal.putAllProperties(ofProperties(path, field.getPropertiesMap()))
                .build();
    }

    private static FieldMapping ofOptions(String path, FieldMapping options) {
        FieldMapping normal = RECENT_OPTIONS.getIfPresent(options);
        if (normal == null) {
            FieldOptions.check(path, options);
            normal = FieldOptions.withoutDefaults(options).build();
            if (options.getSerializedSize() <= MAX_REMEMBERED_BYTES) {
                RECENT_OPTIONS.put(options, normal);
            }
        }
        return normal;
    }

    private static Mapping ofType(Mapping type) {
        if (type.getTypesCount() > 0) {
            throw MappingNames.invalid("a type cannot hold types");
        }
        if (type.getDynamic() == DynamicMode.UNRECOGNIZED) {
            throw KindredException.unsupported("this [dynamic] mode, which is from a newer version");
        }
        return type.toBuilder()
                .clearProperties()
                .putAllProperties(ofProperties("", type.getPropertiesMap()))
                .build();
    }

    private static Map<String, FieldMapping> ofProperties(String path, Map<String, FieldMapping> properties) {
        Map<String, FieldMapping> plain = new TreeMap<>();
        Map<String, FieldMapping.Builder> implied = new TreeMap<>();
        properties.forEach((name, field) -> {
            if (name.indexOf('.') < 0 && !name.isBlank()) {
                plain.put(name, ofField(MappingNames.join(path, name), field));
            } else {
                implied.computeIfAbsent(MappingNames.split(name).getFirst(), first -> FieldMapping.newBuilder())
                        .putProperties(name.substring(name.indexOf('.') + 1), field);
            }
        });
        implied.forEach((name, object) -> {
            String objectPath = MappingNames.join(path, name);
            FieldMapping listed = plain.get(name);
            if (listed != null && FieldTypes.isObject(listed.getType())) {
                object.setType(listed.getType());
            }
            plain.merge(name, ofField(objectPath, object.build()), (a, b) -> FieldMerge.STRICT.merge(objectPath, a, b));
        });
        return plain;
    }
}
