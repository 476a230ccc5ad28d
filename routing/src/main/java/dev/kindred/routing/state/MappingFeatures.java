package dev.kindred.routing.state;

import com.google.common.collect.Sets;
import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.DynamicTemplate;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.IndexDefinition;
import dev.kindred.proto.v1.IndexTemplate;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.catalog.IndexMetadata;
import java.util.Set;
import java.util.stream.Stream;

/** Finds the {@link Feature}s that mappings use, in their fields and in their dynamic templates. */
public final class MappingFeatures {
    private MappingFeatures() {}

    /** The feature level that a binary needs to read a mapping. */
    public static int levelOf(Mapping mapping) {
        return typesIn(mapping)
                .flatMap(type -> Feature.of(type).stream())
                .mapToInt(Feature::level)
                .reduce(FeatureLevels.INITIAL, Math::max);
    }

    /** Refuses a change that leaves an index or a template with a field type or a setting that some node would not know. */
    @SuppressWarnings("ReferenceEquality") // an unchanged index is the same object
    public static void checkChange(Catalog before, Catalog after, int clusterLevel) {
        if (clusterLevel >= FeatureLevels.LATEST) {
            return;
        }
        for (IndexMetadata index : after.indices()) {
            if (before.findByUuid(index.uuid()).orElse(null) != index) {
                check(index.definition(), "the index [" + index.name() + "]", clusterLevel);
            }
        }
        for (IndexTemplate template : Sets.difference(Set.copyOf(after.templates()), Set.copyOf(before.templates()))) {
            check(template.getDefinition(), "the template [" + template.getName() + "]", clusterLevel);
        }
    }

    private static void check(IndexDefinition definition, String owner, int clusterLevel) {
        DefinitionFeatures.require(definition, clusterLevel);
        if (definition.getSettings().hasMoveOnRouting()) {
            Feature.MOVE_ON_ROUTING.require(clusterLevel, "the setting [index.join.move_on_routing] of " + owner);
        }
        typesIn(definition.getMapping())
                .forEach(type -> Feature.of(type)
                        .ifPresent(feature -> feature.require(
                                clusterLevel, "the field type [" + FieldTypes.nameOf(type) + "] in " + owner)));
    }

    private static Stream<FieldType> typesIn(Mapping mapping) {
        Stream<FieldMapping> fields = Stream.concat(
                mapping.getPropertiesMap().values().stream(),
                mapping.getDynamicTemplatesList().stream().map(DynamicTemplate::getMapping));
        return Stream.concat(
                        fields.flatMap(MappingFeatures::typesIn),
                        mapping.getTypesMap().values().stream().flatMap(MappingFeatures::typesIn))
                .distinct();
    }

    private static Stream<FieldType> typesIn(FieldMapping field) {
        Stream<FieldMapping> members =
                Stream.concat(field.getPropertiesMap().values().stream(), field.getFieldsMap().values().stream());
        return Stream.concat(Stream.of(field.getType()), members.flatMap(MappingFeatures::typesIn));
    }
}
