package dev.kindred.engine.aggregations;

import java.io.IOException;

/**
 * Buckets numbered from 0, and their documents.
 *
 * @param size how many members they have in all, or a bound on it
 */
record Buckets(int count, long size, Members members) {
    void visit(Members.Visitor visitor) throws IOException {
        members.visit(visitor);
    }
}
