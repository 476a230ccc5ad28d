package dev.kindred.engine.search;

import dev.kindred.engine.fetch.ShardScope;
import dev.kindred.engine.sort.HitOrder;
import dev.kindred.engine.sort.KnownMatches;
import dev.kindred.proto.internal.Ranking;
import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.ScorerSupplier;
import org.apache.lucene.search.TwoPhaseIterator;
import org.apache.lucene.search.Weight;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/**
 * Finds the page of a search that is sorted by a number and matches many documents. The page is then very likely among the
 * documents whose values sort first (the leading values), and only those are tried. Lucene's own skipping gains nothing
 * where each document beats the one before, as when the newest come first.
 *
 * @param window at least 1
 */
record LeadingRanking(ShardScope scope, HitOrder order, int window) {
    /** The leading values are chosen to hold this many pages, if the matches are spread evenly. */
    private static final int EXPECTED_PAGES = 3;

    /** Since the leading values may hold no match, trying them must cost much less than ranking all would. */
    private static final int MIN_MATCHES_PER_TRY = 4;

    private static final int TRIES_GROWTH = 16;

    /** Tells which documents of a segment match. They are asked about in order, and may be deleted. */
    @FunctionalInterface
    interface Matcher {
        DocumentTest in(LeafReaderContext leaf, long candidates) throws IOException;
    }

    @FunctionalInterface
    interface DocumentTest {
        boolean matches(int doc) throws IOException;
    }

    /** The page with no total; null if the leading values are not worth trying, or do not fill it. */
    Ranking.@Nullable Builder rank(Weight weight) throws IOException {
        long matches = 0;
        for (LeafReaderContext leaf : scope.searcher().getLeafContexts()) {
            ScorerSupplier supplier = weight.scorerSupplier(leaf);
            matches += supplier == null
                    ? 0
                    : Math.min(supplier.cost(), leaf.reader().maxDoc());
        }
        return rank(matches, (leaf, candidates) -> testOf(weight.scorerSupplier(leaf), candidates));
    }

    /** Like {@link #rank(Weight)}, given about how many documents match. */
    Ranking.@Nullable Builder rank(long matches, Matcher matcher) throws IOException {
        long firstTries = (long) EXPECTED_PAGES
                * window
                * scope.searcher().getIndexReader().maxDoc()
                / Math.max(1, matches);
        for (long tries = Math.max(1, firstTries); tries < matches / MIN_MATCHES_PER_TRY; tries *= TRIES_GROWTH) {
            Query leading = order.leadingValues(tries);
            if (leading == null) {
                return null;
            }
            Ranking.Builder ranking = rankAmong(leading, matcher);
            if (ranking.getDocumentsCount() == window) {
                return ranking;
            }
        }
        return null;
    }

    private Ranking.Builder rankAmong(Query leading, Matcher matcher) throws IOException {
        Weight candidates = leading.createWeight(scope.searcher(), ScoreMode.COMPLETE_NO_SCORES, 1);
        KnownMatches best = new KnownMatches(order, window);
        for (LeafReaderContext leaf : scope.searcher().getLeafContexts()) {
            scope.account().checkCancelled();
            Scorer scorer = candidates.scorer(leaf);
            if (scorer == null) {
                continue;
            }
            DocIdSetIterator docs = scorer.iterator();
            DocumentTest test = matcher.in(leaf, docs.cost());
            Bits live = leaf.reader().getLiveDocs();
            for (int doc = docs.nextDoc(); doc != DocIdSetIterator.NO_MORE_DOCS; doc = docs.nextDoc()) {
                if ((live == null || live.get(doc)) && test.matches(doc)) {
                    best.add(leaf.docBase + doc, 0);
                }
            }
        }
        return best.ranking();
    }

    private static DocumentTest testOf(@Nullable ScorerSupplier supplier, long candidates) throws IOException {
        if (supplier == null) {
            return doc -> false;
        }
        Scorer scorer = supplier.get(candidates);
        TwoPhaseIterator twoPhase = scorer.twoPhaseIterator();
        DocIdSetIterator approximation = twoPhase == null ? scorer.iterator() : twoPhase.approximation();
        return doc -> (approximation.docID() < doc ? approximation.advance(doc) : approximation.docID()) == doc
                && (twoPhase == null || twoPhase.matches());
    }
}
