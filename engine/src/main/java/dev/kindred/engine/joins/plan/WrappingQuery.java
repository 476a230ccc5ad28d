package dev.kindred.engine.joins.plan;

import java.util.function.UnaryOperator;
import org.apache.lucene.search.Query;

/**
 * A query that decides about a document only from what its wrapped queries say about that same document. Implementing
 * this lets a join inside it run from the cheaper side; without it the join is still correct.
 */
public interface WrappingQuery {
    /** A copy in which each wrapped query is replaced by one that is equivalent for the documents that matter. */
    Query mapWrapped(UnaryOperator<Query> mapper);
}
