package dev.kindred.proto.names;

import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What the dialect needs to know of field types without the schema module: their names, and their capabilities. */
public final class FieldTypes {
    private static final String PREFIX = "FIELD_TYPE_";

    private static final Map<String, FieldType> BY_NAME = Arrays.stream(FieldType.values())
            .filter(type -> type != FieldType.UNRECOGNIZED)
            .collect(Collectors.toUnmodifiableMap(FieldTypes::nameOf, type -> type));

    private static final Set<FieldType> WITHOUT_INDEX = EnumSet.of(
            FieldType.FIELD_TYPE_OBJECT,
            FieldType.FIELD_TYPE_NESTED,
            FieldType.FIELD_TYPE_ALIAS,
            FieldType.FIELD_TYPE_BINARY);

    private static final Set<FieldType> WITHOUT_DOC_VALUES = EnumSet.of(
            FieldType.FIELD_TYPE_OBJECT,
            FieldType.FIELD_TYPE_NESTED,
            FieldType.FIELD_TYPE_ALIAS,
            FieldType.FIELD_TYPE_BINARY,
            FieldType.FIELD_TYPE_TEXT,
            FieldType.FIELD_TYPE_MATCH_ONLY_TEXT,
            FieldType.FIELD_TYPE_SEARCH_AS_YOU_TYPE);

    public static final int DEFAULT_SHINGLE_SIZE = 3;

    /** The multi-field of a {@code search_as_you_type} field that holds the starts of its longest shingles. */
    public static final String PREFIX_FIELD = "_index_prefix";

    private FieldTypes() {}

    /** The name that mappings in JSON use, such as {@code half_float}. */
    public static String nameOf(FieldType type) {
        return type.name().replace(PREFIX, "").toLowerCase(Locale.ROOT);
    }

    public static Optional<FieldType> named(String name) {
        return Optional.ofNullable(BY_NAME.get(name));
    }

    public static boolean isObject(FieldType type) {
        return type == FieldType.FIELD_TYPE_OBJECT || type == FieldType.FIELD_TYPE_NESTED;
    }

    /** Whether queries can use an index of the field. */
    public static boolean isIndexed(FieldMapping field) {
        return !WITHOUT_INDEX.contains(field.getType()) && (!field.hasIndex() || field.getIndex());
    }

    /** Whether sorts and aggregations can read the field. */
    public static boolean hasDocValues(FieldMapping field) {
        return field.getFielddata()
                || (field.getType() == FieldType.FIELD_TYPE_BINARY && field.getDocValues())
                || (!WITHOUT_DOC_VALUES.contains(field.getType()) && (!field.hasDocValues() || field.getDocValues()));
    }

    /** The name of the multi-field of a {@code search_as_you_type} field whose terms are so many words. */
    public static String shingleField(int words) {
        return "_" + words + "gram";
    }

    /** The multi-fields that a field has without its mapping listing them. They share its options. */
    public static List<String> impliedFields(FieldMapping field) {
        if (field.getType() != FieldType.FIELD_TYPE_SEARCH_AS_YOU_TYPE) {
            return List.of();
        }
        int longest = field.hasMaxShingleSize() ? field.getMaxShingleSize() : DEFAULT_SHINGLE_SIZE;
        return Stream.concat(
                        IntStream.rangeClosed(2, longest).mapToObj(FieldTypes::shingleField), Stream.of(PREFIX_FIELD))
                .toList();
    }
}
