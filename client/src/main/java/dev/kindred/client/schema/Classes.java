package dev.kindred.client.schema;

import dev.kindred.proto.v1.DeletePolicy;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.NameList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/** The document classes of one schema, and the join field that relates them. */
final class Classes {
    private final String joinField;
    private final Map<Class<?>, DocumentClass> byType = new LinkedHashMap<>();

    Classes(String joinField, Collection<ClassMapping<?>> mappings) {
        this.joinField = joinField;
        Set<String> relations = new HashSet<>();
        for (ClassMapping<?> mapping : mappings) {
            if (!relations.add(mapping.relation)) {
                throw new IllegalArgumentException(
                        "two classes have the relation [" + mapping.relation + "]; rename one with @Relation");
            }
            byType.put(mapping.type, DocumentClass.of(mapping, mappings));
        }
        byType.values().forEach(this::checkAncestry);
    }

    private void checkAncestry(DocumentClass member) {
        Set<Class<?>> seen = new HashSet<>();
        for (Class<?> above = member.parent(); above != null; above = get(above).parent()) {
            if (!seen.add(above)) {
                throw new IllegalArgumentException(above.getSimpleName() + " cannot be its own ancestor");
            }
        }
        boolean related =
                member.parent() != null || byType.values().stream().anyMatch(other -> other.parent() == member.type());
        if (!related && hasJoin()) {
            throw new IllegalArgumentException(member.name() + " is neither a parent nor a child of the other classes;"
                    + " relate it with @Parent or @Children, or give it an index of its own");
        }
    }

    boolean hasJoin() {
        return byType.size() > 1;
    }

    String joinField() {
        return joinField;
    }

    DocumentClass get(Class<?> type) {
        for (Class<?> level = type; level != null; level = level.getSuperclass()) {
            DocumentClass found = byType.get(level);
            if (found != null) {
                return found;
            }
        }
        throw new IllegalArgumentException(type.getSimpleName() + " is not among this index's classes, "
                + byType.values().stream().map(DocumentClass::name).toList()
                + "; for a field of an embedded object, use Field.path");
    }

    FieldMapping joinMapping() {
        FieldMapping.Builder join = FieldMapping.newBuilder().setType(FieldType.FIELD_TYPE_JOIN);
        for (DocumentClass child : byType.values()) {
            if (child.parent() != null) {
                String parent = get(child.parent()).relation();
                NameList siblings = join.getRelationsOrDefault(parent, NameList.getDefaultInstance());
                join.putRelations(
                        parent, siblings.toBuilder().addNames(child.relation()).build());
                if (child.onDelete() != OnDelete.KEEP) {
                    join.putOnDelete(
                            child.relation(),
                            DeletePolicy.valueOf(
                                    "DELETE_POLICY_" + child.onDelete().name()));
                }
            }
        }
        return join.build();
    }
}
