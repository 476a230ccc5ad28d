package dev.kindred.client.schema;

import com.fasterxml.jackson.annotation.JsonCreator;
import java.lang.reflect.Executable;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A class's place in its schema. {@code parentId} is null in a root, and in a child that does not hold that id. */
record DocumentClass(
        Class<?> type,
        String relation,
        Property id,
        @Nullable Class<?> parent,
        @Nullable Property parentId,
        OnDelete onDelete,
        List<Property> children) {

    /** Combines a class's own mapping with those of the classes that list it as their children. */
    static DocumentClass of(ClassMapping<?> mapping, Collection<ClassMapping<?>> all) {
        String name = mapping.type.getSimpleName();
        if (mapping.id == null) {
            throw new IllegalArgumentException(name + " has no id: mark a field with @Id, or name one [id]");
        }
        if (!canBeCreated(mapping.type)) {
            throw new IllegalArgumentException(
                    name + " must be a record, or have a constructor with no parameters or a @JsonCreator");
        }
        ClassMapping.ParentLink link = parentOf(mapping, all);
        List<Property> children = List.copyOf(mapping.children.keySet());
        if (children.stream().map(Property::valueType).distinct().count() < children.size()) {
            throw new IllegalArgumentException(name + " has two collections of one class of children");
        }
        return link == null
                ? new DocumentClass(mapping.type, mapping.relation, mapping.id, null, null, OnDelete.KEEP, children)
                : new DocumentClass(
                        mapping.type,
                        mapping.relation,
                        mapping.id,
                        link.type(),
                        link.idField(),
                        link.onDelete(),
                        children);
    }

    private static ClassMapping.@Nullable ParentLink parentOf(ClassMapping<?> child, Collection<ClassMapping<?>> all) {
        ClassMapping.ParentLink link = child.parent;
        for (ClassMapping<?> holder : all) {
            for (Map.Entry<Property, OnDelete> held : holder.children.entrySet()) {
                if (held.getKey().valueType().hasRawClass(child.type)) {
                    ClassMapping.ParentLink implied = new ClassMapping.ParentLink(holder.type, null, held.getValue());
                    link = link == null ? implied : agree(child.type.getSimpleName(), link, implied);
                }
            }
        }
        return link;
    }

    private static ClassMapping.ParentLink agree(
            String child, ClassMapping.ParentLink first, ClassMapping.ParentLink second) {
        if (first.type() != second.type()) {
            throw new IllegalArgumentException(child + " cannot be a child of both "
                    + first.type().getSimpleName() + " and " + second.type().getSimpleName());
        }
        if (first.onDelete() == OnDelete.KEEP) {
            return new ClassMapping.ParentLink(first.type(), first.idField(), second.onDelete());
        }
        if (second.onDelete() != OnDelete.KEEP && second.onDelete() != first.onDelete()) {
            throw new IllegalArgumentException(
                    child + " has two delete policies: " + first.onDelete() + " and " + second.onDelete());
        }
        return first;
    }

    private static boolean canBeCreated(Class<?> type) {
        return type.isRecord()
                || Arrays.stream(type.getDeclaredConstructors())
                        .anyMatch(constructor -> constructor.getParameterCount() == 0)
                || Stream.<Executable>concat(
                                Arrays.stream(type.getDeclaredConstructors()), Arrays.stream(type.getDeclaredMethods()))
                        .anyMatch(creator -> creator.isAnnotationPresent(JsonCreator.class));
    }

    /** The fields that the source leaves out, since the id, the join field and other documents hold them. */
    Set<String> structuralFields() {
        return Stream.concat(Stream.concat(Stream.of(id), Stream.ofNullable(parentId)), children.stream())
                .map(Property::name)
                .collect(Collectors.toSet());
    }

    String name() {
        return type.getSimpleName();
    }
}
