package dev.kindred.client.schema;

import dev.kindred.proto.v1.FieldMapping;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Says for one class what annotations otherwise would. It overrides those that the class has.
 *
 * @param <T> the class
 */
public final class ClassMapping<T> {
    final Class<T> type;
    final Map<Property, OnDelete> children = new LinkedHashMap<>();
    final Map<String, UnaryOperator<FieldMapping>> overrides = new HashMap<>();
    String relation;

    @Nullable
    Property id;

    @Nullable
    ParentLink parent;

    private final Properties properties;

    record ParentLink(Class<?> type, @Nullable Property idField, OnDelete onDelete) {}

    ClassMapping(Class<T> type, Properties properties) {
        this.type = type;
        this.properties = properties;
        Relation named = type.getAnnotation(Relation.class);
        relation = named != null
                ? named.value()
                : type.getSimpleName().replaceAll("(?<=[a-z0-9])(?=[A-Z])", "_").toLowerCase(Locale.ROOT);
        for (Property property : properties.of(type)) {
            if (property.annotation(Id.class).isPresent()
                    || (id == null && property.member().getName().equals("id"))) {
                id = property;
            }
            property.annotation(Children.class).ifPresent(held -> children.put(property, held.onDelete()));
            property.annotation(Parent.class).ifPresent(link -> {
                if (parent != null) {
                    throw new IllegalArgumentException(type.getSimpleName() + " can have only one @Parent");
                }
                parent = new ParentLink(link.value(), property, link.onDelete());
            });
        }
    }

    /** As {@link Relation}. */
    public ClassMapping<T> relation(String name) {
        relation = name;
        return this;
    }

    /** As {@link Id}. */
    public ClassMapping<T> id(Field<T> field) {
        id = own(field);
        return this;
    }

    /** As {@link Parent}. */
    public ClassMapping<T> parent(Class<?> parentType, Field<T> parentId, OnDelete onDelete) {
        parent = new ParentLink(parentType, own(parentId), onDelete);
        return this;
    }

    /** As {@link Children}. */
    public ClassMapping<T> children(Field<T> collection, OnDelete onDelete) {
        children.put(own(collection), onDelete);
        return this;
    }

    /** As {@link Text}, with the index's default analyzer. */
    public ClassMapping<T> text(Field<T> field) {
        return text(field, "");
    }

    /** As {@link Text}. */
    public ClassMapping<T> text(Field<T> field, String analyzer) {
        return mapped(field, FieldMappings.text(analyzer));
    }

    /** As {@link Keyword}. */
    public ClassMapping<T> keyword(Field<T> field) {
        return mapped(field, FieldMappings.KEYWORD);
    }

    /** As {@link Mapped}. */
    public ClassMapping<T> mapped(Field<T> field, MappedAs kind) {
        overrides.put(properties.route(field).path(), kind::mapping);
        return this;
    }

    /** Maps a field with any of the server's types and options. */
    public ClassMapping<T> mapped(Field<T> field, FieldMapping mapping) {
        overrides.put(properties.route(field).path(), implied -> mapping);
        return this;
    }

    private Property own(Field<T> field) {
        Properties.Route route = properties.route(field);
        if (route.steps().size() > 1) {
            throw new IllegalArgumentException(
                    "[" + route.path() + "] must be a field of " + type.getSimpleName() + " itself");
        }
        return route.steps().get(0);
    }
}
