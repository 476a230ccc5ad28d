package dev.kindred.engine.joins.plan;

import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.jspecify.annotations.Nullable;

/** A query that holds documents or links of one reader, so it equals only itself and means nothing elsewhere. */
public abstract class ReaderBoundQuery extends Query {
    /** The terms of an inner query belong to other documents, so highlighters must not see them. */
    @Override
    public final void visit(QueryVisitor visitor) {
        visitor.visitLeaf(this);
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        return this == other;
    }

    @Override
    public final int hashCode() {
        return System.identityHashCode(this);
    }
}
