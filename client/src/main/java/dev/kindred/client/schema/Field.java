package dev.kindred.client.schema;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Names a field by its accessor, as in {@code Question::title} or {@code Question::getTitle}. Only a method reference
 * has a name; a lambda is refused.
 *
 * @param <T> the class that has the field
 */
@FunctionalInterface
public interface Field<T> extends Serializable {
    /** Exists so that a method reference can implement this interface. The SDK never calls it. */
    @Nullable
    Object valueIn(T document);

    /** A field by its path in the index, such as {@code address.city}, taken as it is. */
    static <T> Field<T> named(String path) {
        return new FieldNames.Named<>(path);
    }

    /** A field inside an embedded object, as in {@code path(Shop::address, Address::city)}. */
    static <T, U> Field<T> path(Field<T> outer, Field<U> inner) {
        return new FieldNames.Inside<>(outer, inner);
    }
}
