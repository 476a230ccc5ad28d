package dev.kindred.engine.aggregations.execution;

import java.io.IOException;

/**
 * Buckets numbered from 0, and their documents.
 *
 * @param size how many members they have in all, or a bound on it
 */
public record Buckets(int count, long size, Members members) {
    public void visit(Members.Visitor visitor) throws IOException {
        members.visit(visitor);
    }
}
