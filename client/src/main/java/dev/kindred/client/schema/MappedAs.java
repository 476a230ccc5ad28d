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
    UNINDEXED(FieldType.FIELD_TYPE_OBJECT);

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
