package dev.kindred.schema.mapping;

import static java.util.Objects.requireNonNull;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.DeletePolicy;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.proto.v1.NameList;
import dev.kindred.schema.values.Values;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The family tree of an index: the names in its join field or, in a typed index without one, its types. It is a forest,
 * since a relation has at most one parent and is never its own ancestor.
 */
public final class Relations {
    static final Relations NONE = new Relations("", Set.of(), Map.of(), FieldMapping.getDefaultInstance());

    private static final String TYPE_FIELD = "_type";

    private final String field;
    private final Map<String, List<String>> children = new TreeMap<>();
    private final Map<String, String> parents;
    private final Set<String> names = new HashSet<>();
    private final FieldMapping options;

    private Relations(String field, Set<String> roots, Map<String, String> parents, FieldMapping options) {
        this.field = field;
        this.parents = new HashMap<>(parents);
        this.options = options;
        Stream.of(roots, parents.keySet(), parents.values())
                .flatMap(Collection::stream)
                .forEach(names::add);
        MappingLimits.check(names.size(), MappingLimits.MAX_RELATIONS, "relations");
        for (String name : names) {
            MappingNames.checkRelation(name);
            checkNotOwnAncestor(name);
            children.put(name, new ArrayList<>());
        }
        new TreeMap<>(parents)
                .forEach((child, parent) -> requireNonNull(children.get(parent)).add(child));
        children.replaceAll((name, sorted) -> List.copyOf(sorted));
    }

    static Relations ofJoin(String field, FieldMapping join) {
        Map<String, String> parents = new HashMap<>();
        join.getRelationsMap().forEach((parent, children) -> {
            for (String child : children.getNamesList()) {
                String other = parents.put(child, parent);
                if (other != null && !other.equals(parent)) {
                    throw MappingNames.invalid("the relation " + Values.quote(child) + " cannot have several parents");
                }
            }
        });
        Relations relations = new Relations(field, join.getRelationsMap().keySet(), parents, join);
        relations.checkOptions();
        return relations;
    }

    static Relations ofTypes(Map<String, Mapping> types) {
        Map<String, String> parents = new HashMap<>();
        types.forEach((name, type) -> {
            if (!type.getParentType().isEmpty()) {
                MappingNames.checkType(type.getParentType());
                parents.put(name, type.getParentType());
            }
        });
        return new Relations(TYPE_FIELD, types.keySet(), parents, FieldMapping.getDefaultInstance());
    }

    /** The field whose term is a document's relation: the join field or {@code _type}. Empty if there is neither. */
    public String field() {
        return field;
    }

    /** Whether the relations are types. */
    public boolean areTypes() {
        return field.equals(TYPE_FIELD);
    }

    /** Whether no relation has a parent, so that there is nothing to join. */
    public boolean isEmpty() {
        return parents.isEmpty();
    }

    /** In alphabetical order. */
    public Set<String> names() {
        return Collections.unmodifiableSet(children.keySet());
    }

    public boolean contains(String relation) {
        return names.contains(relation);
    }

    public @Nullable String parentOf(String relation) {
        return parents.get(relation);
    }

    /** In alphabetical order; empty for a leaf or an unknown name. */
    public List<String> childrenOf(String relation) {
        return children.getOrDefault(relation, List.of());
    }

    public boolean hasChildren(String relation) {
        return !childrenOf(relation).isEmpty();
    }

    /** Whether a relation has children or can be given some later, so that its documents must be linked as parents. */
    public boolean mayHaveChildren(String relation) {
        return hasChildren(relation) || (contains(relation) && (areTypes() || options.getExtensible()));
    }

    public boolean isRoot(String relation) {
        return !parents.containsKey(relation);
    }

    /** What deleting its parent does to a document of a child relation. */
    public DeletePolicy onDelete(String childRelation) {
        return options.getOnDeleteOrDefault(childRelation, DeletePolicy.DELETE_POLICY_KEEP);
    }

    /** The name by which searches read a parent's id, on the parent and on its children, as in {@code kin#farm}. */
    public String parentIdField(String parentRelation) {
        return (areTypes() ? "_parent" : field) + "#" + parentRelation;
    }

    /** The only fields that a relation's documents may have; null if they may have any. */
    @Nullable
    List<String> allowedFields(String relation) {
        NameList allowed = options.getAllowedFieldsOrDefault(relation, null);
        return allowed == null ? null : allowed.getNamesList();
    }

    /** Refuses a change that would need the documents already indexed to be linked differently. */
    void checkGrowsInto(Relations next) {
        for (String name : names()) {
            String problem = null;
            if (!next.contains(name)) {
                problem = "remove the relation";
            } else if (!Objects.equals(parentOf(name), next.parentOf(name))) {
                problem = "change the parent of the existing relation";
            } else if (!mayHaveChildren(name) && next.hasChildren(name)) {
                problem = "create a parent from the existing relation";
            }
            if (problem != null) {
                throw KindredException.illegalArgument(
                        "cannot " + problem + " [" + name + "] in the join field [" + field + "]");
            }
        }
    }

    private void checkNotOwnAncestor(String name) {
        String ancestor = parents.get(name);
        for (int steps = 0; ancestor != null && steps < parents.size(); steps++) {
            if (ancestor.equals(name)) {
                throw MappingNames.invalid("the relation [" + name + "] cannot be its own parent or ancestor");
            }
            ancestor = parents.get(ancestor);
        }
    }

    private void checkOptions() {
        for (String child : options.getOnDeleteMap().keySet()) {
            if (isRoot(child)) {
                throw MappingNames.invalid("[on_delete] of [" + field + "] names " + Values.quote(child)
                        + ", which is not a child relation");
            }
        }
        for (String relation : options.getAllowedFieldsMap().keySet()) {
            if (!contains(relation)) {
                throw MappingNames.invalid("[allowed_fields] of [" + field + "] names " + Values.quote(relation)
                        + ", which is not a relation");
            }
        }
    }
}
