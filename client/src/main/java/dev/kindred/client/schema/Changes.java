package dev.kindred.client.schema;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** New values for some fields of a document. An object merges into the old one, key by key. Immutable. */
public final class Changes {
    final List<Assignment> assignments;

    record Assignment(Field<?> field, @Nullable Object value) {}

    private Changes(List<Assignment> assignments) {
        this.assignments = assignments;
    }

    /** Sets a field. Setting the parent's id moves the document to that parent. */
    public static <T> Changes set(Field<T> field, @Nullable Object value) {
        return new Changes(List.of()).and(field, value);
    }

    /** Sets a field, named by its path. */
    public static Changes set(String field, @Nullable Object value) {
        return set(Field.named(field), value);
    }

    /** Sets another field. */
    public <T> Changes and(Field<T> field, @Nullable Object value) {
        return new Changes(Stream.concat(assignments.stream(), Stream.of(new Assignment(field, value)))
                .toList());
    }

    /** Sets another field, named by its path. */
    public Changes and(String field, @Nullable Object value) {
        return and(Field.named(field), value);
    }
}
