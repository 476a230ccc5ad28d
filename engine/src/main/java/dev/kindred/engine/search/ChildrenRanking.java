package dev.kindred.engine.search;

import dev.kindred.engine.fetch.ShardScope;
import dev.kindred.engine.joins.Joins;
import dev.kindred.engine.sort.BestHits;
import dev.kindred.engine.sort.HitCounter;
import dev.kindred.engine.sort.HitOrder;
import dev.kindred.proto.internal.Ranking;
import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.FieldDoc;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScorerSupplier;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/**
 * Ranks a search whose whole query is a has_parent. Links count children without visiting them, so the ranking only has
 * to find the page. If it is sorted by a number and many children match, the page is very likely among the documents
 * with the leading values, and the join is tried on those alone.
 *
 * @param window at least 1
 */
record ChildrenRanking(
        ShardScope scope,
        HitOrder order,
        int window,
        @Nullable FieldDoc after) {
    /** The leading values are chosen to hold this many pages, if the matches are spread evenly. */
    private static final int EXPECTED_PAGES = 3;

    /** Trying the join on one document costs about as much as ranking this many matches. */
    private static final int MATCHES_PER_TRY = 4;

    Ranking.Builder rank(Query hasParent, int countUpTo) throws IOException {
        BestHits best = new BestHits(order, window, after, 0);
        Weight weight = SegmentScan.weigh(scope, hasParent, best.scoreMode());
        Ranking.Builder ranking = after == null && !order.needsScores() ? amongLeadingValues(hasParent, weight) : null;
        if (ranking == null) {
            SegmentScan.run(scope, weight, best);
            ranking = best.ranking();
            if (!ranking.getTotal().getLowerBound() || ranking.getTotal().getValue() > countUpTo) {
                return ranking;
            }
        }
        HitCounter counter = new HitCounter(countUpTo);
        SegmentScan.run(scope, weight, counter);
        return ranking.setTotal(counter.ranking().getTotal());
    }

    /** Null if that is not worth trying, or does not fill the page. */
    private Ranking.@Nullable Builder amongLeadingValues(Query hasParent, Weight weight) throws IOException {
        long matches = 1;
        for (LeafReaderContext leaf : scope.searcher().getLeafContexts()) {
            ScorerSupplier supplier = weight.scorerSupplier(leaf);
            matches += supplier == null ? 0 : supplier.cost();
        }
        long tries = (long) EXPECTED_PAGES * window * scope.links().maxDoc() / matches;
        Query leading = tries * MATCHES_PER_TRY < matches ? order.leadingValues(tries) : null;
        if (leading == null) {
            return null;
        }
        BestHits best = new BestHits(order, window, null, Integer.MAX_VALUE);
        SegmentScan.run(
                scope,
                Joins.narrow(new BooleanQuery.Builder()
                        .add(hasParent, BooleanClause.Occur.FILTER)
                        .add(leading, BooleanClause.Occur.FILTER)
                        .build()),
                best);
        Ranking.Builder ranking = best.ranking();
        return ranking.getDocumentsCount() == window ? ranking : null;
    }
}
