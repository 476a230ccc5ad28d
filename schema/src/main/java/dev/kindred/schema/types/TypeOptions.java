package dev.kindred.schema.types;

import com.google.common.collect.Sets;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.schema.values.Values;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * The options that a type has, by their names in {@link FieldMapping}.
 *
 * @param fixed those that indexed documents depend on, so that they cannot change
 * @param defaults the values that a definition in normal form leaves out
 */
public record TypeOptions(Set<String> fixed, Set<String> changeable, FieldMapping defaults) {
    static final TypeOptions NONE = new TypeOptions(Set.of("type"), Set.of(), FieldMapping.getDefaultInstance());

    /** What most types that index values have. */
    static final TypeOptions INDEXED = NONE.withFixed("index", "doc_values", "store")
            .withChangeable("fields", "copy_to", "meta")
            .withDefaults(field -> field.setIndex(true).setDocValues(true).setStore(false));

    static final TypeOptions NULLABLE =
            INDEXED.withFixed("null_value").withDefaults(field -> field.setNullValue(Values.NULL));

    public boolean has(String option) {
        return fixed.contains(option) || changeable.contains(option);
    }

    public boolean isDefault(FieldDescriptor option, Object value) {
        return !option.isRepeated()
                && defaults.hasField(option)
                && defaults.getField(option).equals(value);
    }

    TypeOptions withFixed(String... options) {
        return new TypeOptions(Sets.union(fixed, Set.of(options)).immutableCopy(), changeable, defaults);
    }

    TypeOptions withChangeable(String... options) {
        return new TypeOptions(fixed, Sets.union(changeable, Set.of(options)).immutableCopy(), defaults);
    }

    TypeOptions withDefaults(UnaryOperator<FieldMapping.Builder> edit) {
        return new TypeOptions(
                fixed, changeable, edit.apply(defaults.toBuilder()).build());
    }
}
