package dev.kindred.engine.search;

import dev.kindred.engine.fetch.ShardScope;
import dev.kindred.engine.joins.hasparent.MatchingChildren;
import dev.kindred.engine.sort.BestHits;
import dev.kindred.engine.sort.HitOrder;
import dev.kindred.engine.sort.KnownMatches;
import dev.kindred.proto.internal.Ranking;
import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.FieldDoc;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.Weight;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/**
 * Ranks a search whose whole query is a has_parent. Links count children without visiting them, so the ranking only has
 * to find the page. If it is sorted by a number and many children match, the page is very likely among the documents
 * whose values sort first (the leading values), and only those are tried.
 *
 * @param window at least 1
 */
record HasParentRanking(
        ShardScope scope,
        HitOrder order,
        int window,
        @Nullable FieldDoc after) {
    /** The leading values are chosen to hold this many pages, if the matches are spread evenly. */
    private static final int EXPECTED_PAGES = 3;

    /** Since the leading values may hold no match, trying them must cost much less than ranking all would. */
    private static final int MIN_MATCHES_PER_TRY = 4;

    Ranking.Builder rank(MatchingChildren children, int countUpTo) throws IOException {
        Ranking.Builder ranking = after == null && !order.needsScores() ? amongLeadingValues(children) : null;
        if (ranking == null) {
            BestHits best = new BestHits(order, window, after, 0);
            SegmentScan.run(scope, children.weight(), best);
            ranking = best.ranking();
            if (!ranking.getTotal().getLowerBound() || ranking.getTotal().getValue() > countUpTo) {
                return ranking;
            }
        }
        return ranking.setTotal(BestHits.totalOf(children.countUpTo(countUpTo)));
    }

    /** Null if that is not worth trying, or does not fill the page. */
    private Ranking.@Nullable Builder amongLeadingValues(MatchingChildren children) throws IOException {
        long matches = Math.max(1, children.estimate());
        long tries = (long) EXPECTED_PAGES * window * scope.links().maxDoc() / matches;
        Query leading = tries < matches / MIN_MATCHES_PER_TRY ? order.leadingValues(tries) : null;
        if (leading == null) {
            return null;
        }
        Weight candidates = leading.createWeight(scope.searcher(), ScoreMode.COMPLETE_NO_SCORES, 1);
        KnownMatches best = new KnownMatches(order, window);
        for (LeafReaderContext leaf : scope.searcher().getLeafContexts()) {
            scope.account().checkCancelled();
            Scorer scorer = candidates.scorer(leaf);
            if (scorer != null) {
                addMatches(leaf, scorer.iterator(), children.in(leaf), best);
            }
        }
        Ranking.Builder ranking = best.ranking();
        return ranking.getDocumentsCount() == window ? ranking : null;
    }

    private static void addMatches(LeafReaderContext leaf, DocIdSetIterator docs, Bits matches, KnownMatches best)
            throws IOException {
        Bits live = leaf.reader().getLiveDocs();
        for (int doc = docs.nextDoc(); doc != DocIdSetIterator.NO_MORE_DOCS; doc = docs.nextDoc()) {
            if (matches.get(doc) && (live == null || live.get(doc))) {
                best.add(leaf.docBase + doc, 0);
            }
        }
    }
}
