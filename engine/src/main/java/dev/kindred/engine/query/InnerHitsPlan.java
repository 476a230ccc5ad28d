package dev.kindred.engine.query;

import dev.kindred.proto.v1.InnerHits;

/**
 * The inner hits that one join returns with each hit.
 *
 * @param target the relation of the children or of the parent, or the nested path
 * @param inner the query that they must match; for nested objects, it matches only those at the path
 */
public record InnerHitsPlan(String name, InnerHits options, Kind kind, String target, CompiledQuery inner) {
    /** Where the inner hits are, seen from a hit. */
    public enum Kind {
        CHILDREN,
        PARENT,
        NESTED
    }
}
