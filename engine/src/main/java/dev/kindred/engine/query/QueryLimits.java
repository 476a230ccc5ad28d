package dev.kindred.engine.query;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import org.apache.lucene.search.IndexSearcher;

/** How large the queries of a search may be. */
public final class QueryLimits {
    /** Queries inside one another. Each level is two or three messages, and protobuf parses at most 100 levels. */
    public static final int MAX_DEPTH = 40;

    /** Joins and nested queries inside one another. */
    public static final int MAX_JOIN_DEPTH = 12;

    /** Queries of any kind in one search, counting those in its aggregations and sorts. */
    public static final int MAX_QUERIES = 16_384;

    /** For both {@code factor} and {@code incremental_factor}. */
    public static final int MAX_TOP_CHILDREN_FACTOR = 10_000;

    /** The product of the boosts of queries inside one another. */
    public static final float MAX_BOOST = 1e20f;

    private QueryLimits() {}

    /** What to throw for Lucene's {@link IndexSearcher.TooManyClauses}, which running a query can raise too. */
    public static KindredException tooManyClauses() {
        return new KindredException(
                ErrorCode.LIMIT_EXCEEDED,
                "the query has too many clauses, once its text and patterns are expanded: the limit is "
                        + IndexSearcher.getMaxClauseCount() + "; use [terms] for a long list of values");
    }

    static void check(int actual, int limit, String what) {
        if (actual > limit) {
            throw new KindredException(ErrorCode.LIMIT_EXCEEDED, "the limit on " + what + " is " + limit);
        }
    }
}
