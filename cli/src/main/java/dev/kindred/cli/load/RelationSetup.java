package dev.kindred.cli.load;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.proto.v1.NameList;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.mapping.Relations;
import java.util.Collection;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Finds the place of a file's relation in the index's family tree, and adds it there if it is new. */
final class RelationSetup {
    private static final String DEFAULT_JOIN_FIELD = "relation";

    private RelationSetup() {}

    /**
     * The relation that a file's documents get.
     *
     * @param joinField null if the relation is a type
     */
    record Place(
            String relation,
            @Nullable String parentRelation,
            @Nullable String joinField) {}

    /** @param parentIds some of the file's parent ids, which show the parents' relation */
    static Place prepare(TargetIndex index, String relation, FamilyOptions options, Collection<String> parentIds) {
        IndexSchema schema = index.schema();
        Relations relations = schema.relations();
        String joinField = relations.field().isEmpty() ? DEFAULT_JOIN_FIELD : relations.field();
        if (relations.contains(relation)) {
            return checked(
                    new Place(relation, relations.parentOf(relation), relations.areTypes() ? null : joinField),
                    options);
        }
        MappedField existing = schema.field(joinField);
        if (!relations.field().isEmpty()
                && (existing == null || !existing.definition().getExtensible())) {
            throw KindredException.illegalArgument(
                    "[" + index.name() + "] has no relation [" + relation + "]; it has " + relations.names());
        }
        String parent = options.parent == null ? null : parentRelation(index, relations, options, parentIds);
        FieldMapping.Builder join = existing != null && !relations.field().isEmpty()
                ? existing.definition().toBuilder()
                : FieldMapping.newBuilder().setType(FieldType.FIELD_TYPE_JOIN).setExtensible(true);
        if (parent == null) {
            join.putRelations(relation, NameList.getDefaultInstance());
        } else {
            join.putRelations(
                    parent,
                    NameList.newBuilder()
                            .addAllNames(relations.childrenOf(parent))
                            .addNames(relation)
                            .build());
        }
        index.addToMapping(
                Mapping.newBuilder().putProperties(joinField, join.build()).build());
        return new Place(relation, parent, joinField);
    }

    private static Place checked(Place place, FamilyOptions options) {
        if (place.parentRelation() != null && options.parent == null) {
            throw KindredException.illegalArgument("[" + place.relation() + "] is a child of [" + place.parentRelation()
                    + "]; name the column of its parent's id with --parent");
        }
        if (place.parentRelation() == null && options.parent != null) {
            throw KindredException.illegalArgument(
                    "[" + place.relation() + "] has no parent in this index, so it takes no --parent");
        }
        if (options.parentRelation != null && !options.parentRelation.equals(place.parentRelation())) {
            throw KindredException.illegalArgument(
                    "[" + place.relation() + "] is not a child of [" + options.parentRelation + "] in this index");
        }
        return place;
    }

    private static String parentRelation(
            TargetIndex index, Relations relations, FamilyOptions options, Collection<String> parentIds) {
        if (options.parentRelation != null) {
            return options.parentRelation;
        }
        Set<String> candidates = new HashSet<>();
        relations.names().forEach(name -> parentIds.forEach(id -> candidates.add(options.storedId(name, id))));
        Set<String> found =
                new TreeSet<>(index.relationsOf(candidates, relations.field()).values());
        // With prefixes, 7 is the id of a league and of a team alike; a column named team_id tells which is meant.
        Set<String> named = Sets.filter(
                found,
                name -> requireNonNull(options.parent)
                        .toLowerCase(Locale.ROOT)
                        .contains(name.toLowerCase(Locale.ROOT)));
        if (found.size() == 1 || (options.prefixIds && named.size() == 1)) {
            return (found.size() == 1 ? found : named).iterator().next();
        }
        throw KindredException.illegalArgument((found.isEmpty()
                        ? "none of the first parents is in [" + index.name() + "]; load them first, or"
                        : "the first parents are of the relations " + found + ";")
                + " name their relation with --parent-relation");
    }
}
