package dev.kindred.engine.joins.plan;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.joins.matches.MatchReader;
import dev.kindred.engine.joins.matches.Pairs;
import dev.kindred.engine.joins.matches.ScoredDocs;
import dev.kindred.engine.joins.matches.SegmentScorers;
import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.jspecify.annotations.Nullable;

/**
 * The only documents for which the answer of a join matters, because the rest of the search rejects all others. If they
 * are few, the join looks only at their families.
 */
public sealed interface Candidates {
    /** An estimate of their number that is cheap to get. */
    long cost(IndexSearcher searcher) throws IOException;

    ScoredDocs list(IndexSearcher searcher, SearchAccount account) throws IOException;

    /** Documents that are already known. */
    record Listed(ScoredDocs docs) implements Candidates {
        public static Listed of(int[] docs, SearchAccount account) {
            Pairs pairs = new Pairs(account);
            pairs.ensureCapacity(docs.length);
            for (int doc : docs) {
                pairs.add(doc, 0);
            }
            return new Listed(ScoredDocs.sortingDistinct(pairs));
        }

        @Override
        public long cost(IndexSearcher searcher) {
            return docs.size();
        }

        @Override
        public ScoredDocs list(IndexSearcher searcher, SearchAccount account) {
            return docs;
        }
    }

    /** The matches of a query, worked out on demand and once for all the joins that share them. */
    final class Matching implements Candidates {
        private final Query query;
        private @Nullable SegmentScorers scorers;
        private @Nullable ScoredDocs docs;

        Matching(Query query) {
            this.query = query;
        }

        @Override
        public long cost(IndexSearcher searcher) throws IOException {
            if (docs != null) {
                return docs.size();
            }
            long cost = 0;
            for (LeafReaderContext leaf : searcher.getLeafContexts()) {
                cost += scorers(searcher).cost(leaf);
            }
            return cost;
        }

        @Override
        public ScoredDocs list(IndexSearcher searcher, SearchAccount account) throws IOException {
            if (docs == null) {
                docs = MatchReader.readDocs(scorers(searcher), searcher.getLeafContexts(), account);
            }
            return docs;
        }

        private SegmentScorers scorers(IndexSearcher searcher) throws IOException {
            if (scorers == null) {
                scorers = new SegmentScorers(searcher, query, ScoreMode.COMPLETE_NO_SCORES);
            }
            return scorers;
        }
    }
}
