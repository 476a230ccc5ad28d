package dev.kindred.schema.mapping;

import dev.kindred.proto.v1.FieldMapping;

/** A member of an object in a checked mapping. */
public sealed interface MappedNode permits MappedField, MappedObject {
    /** The names from the top of the document, joined by dots. */
    String path();

    /** The path of the nested objects whose Lucene documents hold this node's values; empty for the document itself. */
    String nestedPath();

    FieldMapping definition();
}
