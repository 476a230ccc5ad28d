package dev.kindred.client.schema;

/** The field types that no Java type implies. */
public enum MappedAs {
    /** Objects that the {@code nested} query matches one at a time. */
    NESTED,
    /** A date held as an ISO 8601 string, or as milliseconds since 1970. */
    DATE,
    /** An IPv4 or IPv6 address. */
    IP,
    /** Stored and read back, but not searchable. */
    UNINDEXED
}
