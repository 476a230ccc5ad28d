package dev.kindred.engine.search;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.fetch.ShardScope;
import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.BulkScorer;
import org.apache.lucene.search.CollectionTerminatedException;
import org.apache.lucene.search.Collector;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.ScorerSupplier;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.Weight;
import org.apache.lucene.util.Bits;

/** Runs a query over every segment, and checks for cancellation between windows of documents. */
final class SegmentScan {
    private static final int WINDOW_DOCS = 1 << 15;

    private static final int MIN_DOCS_PER_SPARSE_MATCH = 32;

    private SegmentScan() {}

    static void run(ShardScope scope, Query query, Collector collector) throws IOException {
        run(scope, weightOf(scope.searcher(), query, collector.scoreMode()), collector);
    }

    static Weight weightOf(IndexSearcher searcher, Query query, ScoreMode scoreMode) throws IOException {
        // As in IndexSearcher: the wrapper lets a rewrite drop the clauses that only add to the score.
        Query rewritten = searcher.rewrite(scoreMode.needsScores() ? query : new ConstantScoreQuery(query));
        return searcher.createWeight(rewritten, scoreMode, 1);
    }

    static void run(ShardScope scope, Weight weight, Collector collector) throws IOException {
        collector.setWeight(weight);
        for (LeafReaderContext leaf : scope.searcher().getLeafContexts()) {
            scope.account().checkCancelled();
            LeafCollector leafCollector;
            try {
                leafCollector = collector.getLeafCollector(leaf);
            } catch (CollectionTerminatedException notWanted) {
                continue;
            }
            try {
                scan(weight, leaf, leafCollector, collector.scoreMode().needsScores(), scope.account());
            } catch (CollectionTerminatedException enough) {
                // The collector ended this segment early.
            }
            leafCollector.finish();
        }
    }

    private static void scan(
            Weight weight, LeafReaderContext leaf, LeafCollector collector, boolean needsScores, SearchAccount account)
            throws IOException {
        ScorerSupplier supplier = weight.scorerSupplier(leaf);
        if (supplier == null) {
            return;
        }
        supplier.setTopLevelScoringClause();
        int maxDoc = leaf.reader().maxDoc();
        boolean sparseTerm =
                weight.getQuery() instanceof TermQuery && supplier.cost() < maxDoc / MIN_DOCS_PER_SPARSE_MATCH;
        BulkScorer scorer = (sparseTerm && !needsScores ? oneAtATime(supplier) : supplier).bulkScorer();
        Bits liveDocs = leaf.reader().getLiveDocs();
        for (int next = 0; next < maxDoc; account.checkCancelled()) {
            next = scorer.score(collector, liveDocs, next, next + Math.min(WINDOW_DOCS, maxDoc - next));
        }
    }

    /** Lucene passes the matches of an unscored term through a bit set, which is slow where most of its words are empty. */
    private static ScorerSupplier oneAtATime(ScorerSupplier supplier) {
        return new ScorerSupplier() {
            @Override
            public Scorer get(long leadCost) throws IOException {
                return supplier.get(leadCost);
            }

            @Override
            public long cost() {
                return supplier.cost();
            }
        };
    }
}
