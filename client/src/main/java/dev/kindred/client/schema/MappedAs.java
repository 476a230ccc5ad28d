package dev.kindred.client.schema;

import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;

/** The field types that no Java type implies. */
public enum MappedAs {
    /** Objects that the {@code nested} query matches one at a time. */
    NESTED(FieldType.FIELD_TYPE_NESTED),
    /** A date held as an ISO 8601 string, or as milliseconds since 1970. */
    DATE(FieldType.FIELD_TYPE_DATE),
    /** A date that keeps its nanoseconds, from 1970 to 2262. An {@code Instant} alone is searched by milliseconds. */
    DATE_NANOS(FieldType.FIELD_TYPE_DATE_NANOS),
    /** An IPv4 or IPv6 address. */
    IP(FieldType.FIELD_TYPE_IP),
    /** Stored and read back, but not searchable. */
    UNINDEXED(FieldType.FIELD_TYPE_OBJECT),
    /** Text in which each word that matches scores 1. */
    MATCH_ONLY_TEXT(FieldType.FIELD_TYPE_MATCH_ONLY_TEXT),
    /** A string that is matched whole, or by a pattern. */
    WILDCARD(FieldType.FIELD_TYPE_WILDCARD),
    /** Text that is also indexed for completing what a person types. */
    SEARCH_AS_YOU_TYPE(FieldType.FIELD_TYPE_SEARCH_AS_YOU_TYPE),
    /** A map whose keys are not mapped. Each value is a keyword, searched as {@code field.key}. */
    FLAT_OBJECT(FieldType.FIELD_TYPE_FLAT_OBJECT),
    /** An integer from 0 to 2^64 - 1, such as a {@code BigInteger}. */
    UNSIGNED_LONG(FieldType.FIELD_TYPE_UNSIGNED_LONG),
    /** A range of ints: an object with {@code gt} or {@code gte}, and {@code lt} or {@code lte}. */
    INTEGER_RANGE(FieldType.FIELD_TYPE_INTEGER_RANGE),
    /** A range of longs. */
    LONG_RANGE(FieldType.FIELD_TYPE_LONG_RANGE),
    /** A range of floats. */
    FLOAT_RANGE(FieldType.FIELD_TYPE_FLOAT_RANGE),
    /** A range of doubles. */
    DOUBLE_RANGE(FieldType.FIELD_TYPE_DOUBLE_RANGE),
    /** A range of dates. */
    DATE_RANGE(FieldType.FIELD_TYPE_DATE_RANGE),
    /** A range of addresses, or a block such as 10.0.0.0/8. */
    IP_RANGE(FieldType.FIELD_TYPE_IP_RANGE),
    /** An object with {@code lat} and {@code lon}, or a string such as "52.4,4.9". */
    GEO_POINT(FieldType.FIELD_TYPE_GEO_POINT);

    private final FieldType type;

    MappedAs(FieldType type) {
        this.type = type;
    }

    /** @param implied what the Java type alone would be mapped as */
    FieldMapping mapping(FieldMapping implied) {
        FieldMapping.Builder field = this == NESTED ? implied.toBuilder() : FieldMapping.newBuilder();
        return (this == UNINDEXED ? field.setEnabled(false) : field)
                .setType(type)
                .build();
    }
}
