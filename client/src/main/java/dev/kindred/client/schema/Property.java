package dev.kindred.client.schema;

import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import java.lang.annotation.Annotation;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A Java field that is stored, with its name in JSON. */
record Property(String name, JavaType type, java.lang.reflect.Field member) {
    static List<Property> allOf(JavaType owner, ObjectMapper json) {
        Map<String, BeanPropertyDefinition> stored = new HashMap<>();
        json.getSerializationConfig()
                .introspect(owner)
                .findProperties()
                .forEach(found -> stored.put(found.getInternalName(), found));
        List<Property> properties = new ArrayList<>();
        for (Class<?> level = owner.getRawClass(); level != null; level = level.getSuperclass()) {
            for (java.lang.reflect.Field member : level.getDeclaredFields()) {
                BeanPropertyDefinition found =
                        Modifier.isStatic(member.getModifiers()) ? null : stored.remove(member.getName());
                if (found != null) {
                    member.setAccessible(true);
                    properties.add(new Property(found.getName(), found.getPrimaryType(), member));
                }
            }
        }
        return properties;
    }

    /** The type of one value, which for a collection or an array is its element's. */
    JavaType valueType() {
        JavaType value = type;
        while (value.isCollectionLikeType() || (value.isArrayType() && !value.hasRawClass(byte[].class))) {
            value = value.getContentType();
        }
        return value;
    }

    <A extends Annotation> Optional<A> annotation(Class<A> kind) {
        return Optional.ofNullable(member.getAnnotation(kind));
    }

    @Nullable
    Object valueIn(Object document) {
        try {
            return member.get(document);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException("cannot read " + this, e);
        }
    }

    @Override
    public String toString() {
        return member.getDeclaringClass().getSimpleName() + "." + member.getName();
    }
}
