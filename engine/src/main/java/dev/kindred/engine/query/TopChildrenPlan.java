package dev.kindred.engine.query;

import dev.kindred.engine.joins.haschild.TopChildrenQuery;
import java.io.IOException;
import org.apache.lucene.search.IndexSearcher;

/**
 * A {@code top_children} query in a search, which can tell the coordinator whether another round is worthwhile.
 *
 * @param byBestChild whether its score mode is {@code max}
 * @param boost its own boost, times those of the queries around it
 */
public record TopChildrenPlan(TopChildrenQuery query, boolean byBestChild, float boost) {
    /** Whether some matching children were not taken. */
    public boolean moreChildren(IndexSearcher searcher) throws IOException {
        return query.taken(searcher).more();
    }

    /** The most that a parent not yet found could score, if the mode is {@code max}; otherwise NaN. */
    public float lastScore(IndexSearcher searcher) throws IOException {
        return byBestChild ? boost * query.taken(searcher).lastScore() : Float.NaN;
    }
}
