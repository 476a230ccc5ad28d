package dev.kindred.schema.mapping;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.DynamicTemplate;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.proto.v1.SourceFilter;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Combines mappings. Each result is in normal form, and has yet to be checked as a whole by {@link IndexSchema#of}. */
public final class Mappings {
    private Mappings() {}

    /** Applies a user's update to the mapping of a live index, refusing what its documents would contradict. */
    public static Mapping merge(Mapping current, Mapping update) {
        return combine(current, update, FieldMerge.STRICT);
    }

    /** Lays a mapping over that of a template, for a new index. Where they differ on a field, the upper one wins. */
    public static Mapping overlay(Mapping lower, Mapping upper) {
        return combine(lower, upper, FieldMerge.REPLACE);
    }

    /**
     * Adds the fields that a {@link SourceScanner} found. If another writer has since given one of them a different type,
     * nothing is added: the first type wins, and the document must be scanned again against the mapping as it is now.
     */
    public static Mapping addDynamic(Mapping current, Mapping update) {
        try {
            Mapping merged = combine(current, update, FieldMerge.KEEP);
            fieldsOfAllTypes(merged);
            return merged;
        } catch (KindredException lostTheRace) {
            if (lostTheRace.code() != ErrorCode.ILLEGAL_ARGUMENT) {
                throw lostTheRace;
            }
            return current;
        }
    }

    /** The top-level fields of a mapping in normal form. Types share Lucene fields, so they must agree on them. */
    static Map<String, FieldMapping> fieldsOfAllTypes(Mapping mapping) {
        Map<String, FieldMapping> fields = mapping.getPropertiesMap();
        for (Map.Entry<String, Mapping> type : new TreeMap<>(mapping.getTypesMap()).entrySet()) {
            try {
                if (!type.getKey().equals(MappingNames.DEFAULT_TYPE)) {
                    fields = FieldMerge.STRICT.mergeAll(
                            "", fields, type.getValue().getPropertiesMap());
                }
            } catch (KindredException e) {
                throw KindredException.illegalArgument(
                        "a field must have one definition in all types of an index, but [" + type.getKey()
                                + "] differs from the others: " + e.reason());
            }
        }
        return fields;
    }

    /** A mapping in normal form whose types have all that {@code _default_} gives them. */
    static Mapping withDefaults(Mapping mapping, Set<String> settledTypes) {
        if (!mapping.containsTypes(MappingNames.DEFAULT_TYPE)) {
            return mapping;
        }
        Mapping defaults = mapping.getTypesOrThrow(MappingNames.DEFAULT_TYPE);
        Mapping.Builder filled = mapping.toBuilder();
        mapping.getTypesMap().forEach((name, type) -> {
            if (!settledTypes.contains(name)) {
                filled.putTypes(name, combineType(defaults, type, FieldMerge.REPLACE));
            }
        });
        return filled.build();
    }

    private static Mapping combine(Mapping first, Mapping second, FieldMerge merge) {
        Mapping current = NormalForm.of(first);
        Mapping update = fitTypes(current, NormalForm.of(second), merge);
        if (update.getTypesCount() == 0) {
            return combineType(current, update, merge);
        }
        Mapping.Builder merged = Mapping.newBuilder().putAllTypes(current.getTypesMap());
        if (current.getTypesCount() == 0 && !isEmpty(current)) {
            // A template without types, under a definition that has them.
            merged.putTypes(MappingNames.DEFAULT_TYPE, current);
        }
        update.getTypesMap().forEach((name, type) -> {
            Mapping existing = merged.getTypesOrDefault(name, null);
            FieldMerge how = name.equals(MappingNames.DEFAULT_TYPE) ? FieldMerge.REPLACE : merge;
            if (existing != null && how == FieldMerge.STRICT) {
                checkSameParent(name, existing, type);
            }
            merged.putTypes(name, existing == null ? type : combineType(existing, type, how));
        });
        return withDefaults(
                merged.build(),
                merge == FieldMerge.REPLACE ? Set.of() : current.getTypesMap().keySet());
    }

    /** The update in the shape of the current mapping: with types, or without. */
    private static Mapping fitTypes(Mapping current, Mapping update, FieldMerge merge) {
        boolean typed = current.getTypesCount() > 0;
        if (isEmpty(current) || isEmpty(update) || typed == (update.getTypesCount() > 0)) {
            return update;
        }
        if (!typed) {
            if (merge == FieldMerge.REPLACE) {
                return update;
            }
            throw KindredException.illegalArgument("the index has no types, so it cannot take a mapping for "
                    + update.getTypesMap().keySet());
        }
        List<String> types = current.getTypesMap().keySet().stream()
                .filter(name -> !name.equals(MappingNames.DEFAULT_TYPE))
                .toList();
        if (types.size() != 1 && merge != FieldMerge.REPLACE) {
            throw KindredException.illegalArgument(
                    "the index has the types " + types + ", so a mapping must name its type");
        }
        return Mapping.newBuilder()
                .putTypes(types.size() == 1 ? types.getFirst() : MappingNames.DEFAULT_TYPE, update)
                .build();
    }

    private static Mapping combineType(Mapping current, Mapping update, FieldMerge merge) {
        Mapping.Builder merged = current.toBuilder();
        if (merge == FieldMerge.STRICT
                && update.hasRoutingRequired()
                && !isEmpty(current)
                && update.getRoutingRequired() != current.getRoutingRequired()
                && current.getParentType().isEmpty()) {
            throw KindredException.illegalArgument("cannot change [_routing.required] of an existing mapping");
        }
        if (merge == FieldMerge.STRICT
                && update.hasSource()
                && !isEmpty(current)
                && !update.getSource().equals(current.getSource())) {
            throw KindredException.illegalArgument(
                    "cannot change [_source] of an existing mapping; reindex into a new index");
        }
        if (merge != FieldMerge.KEEP) {
            if (update.hasSource()) {
                merged.clearSource();
            }
            if (update.getDynamicDateFormatsCount() > 0) {
                merged.clearDynamicDateFormats();
            }
            merged.mergeFrom(update)
                    .clearDynamicTemplates()
                    .addAllDynamicTemplates(templatesOf(current, update, merge));
        }
        if (merged.getSource().equals(SourceFilter.getDefaultInstance())) {
            merged.clearSource();
        }
        return merged.putAllProperties(merge.mergeAll("", current.getPropertiesMap(), update.getPropertiesMap()))
                .build();
    }

    /** An update's templates replace those of a live index, but only those of the same name in an index template. */
    private static Collection<DynamicTemplate> templatesOf(Mapping current, Mapping update, FieldMerge merge) {
        if (merge == FieldMerge.STRICT && update.getDynamicTemplatesCount() > 0) {
            return update.getDynamicTemplatesList();
        }
        List<DynamicTemplate> templates = new ArrayList<>(update.getDynamicTemplatesList());
        Set<String> replaced = templates.stream().map(DynamicTemplate::getName).collect(Collectors.toSet());
        current.getDynamicTemplatesList().stream()
                .filter(template -> !replaced.contains(template.getName()))
                .forEach(templates::add);
        return templates;
    }

    private static void checkSameParent(String name, Mapping current, Mapping update) {
        if (!update.getParentType().isEmpty() && !update.getParentType().equals(current.getParentType())) {
            throw KindredException.illegalArgument(
                    "cannot add or change the [_parent] of the existing type [" + name + "]");
        }
    }

    static boolean isEmpty(Mapping mapping) {
        return mapping.equals(Mapping.getDefaultInstance());
    }
}
