package dev.kindred.engine.joins.plan;

import static java.util.Objects.requireNonNull;

import dev.kindred.engine.budget.JoinWork;
import dev.kindred.engine.joins.matches.MatchReader;
import dev.kindred.engine.joins.matches.MatchSink;
import dev.kindred.engine.joins.matches.ScoredDocs;
import dev.kindred.engine.joins.matches.ScoredIterator;
import dev.kindred.engine.joins.matches.SegmentScorers;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.ReaderUtil;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.ScorerSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The inner query of a join, and the choice of the side to run it from. It is either scanned for all its matches, or, if
 * the rest of the search leaves few candidates, probed on only the documents that are linked to those.
 */
public final class InnerQuery {
    /** Skipping to a document takes about as long as reading this many matches in a row. */
    private static final int COST_OF_PROBE = 3;

    /** If the query matches this many times more documents than the relation has, the relation's documents are probed. */
    private static final int MAX_MATCHES_PER_LINKED_DOC = 8;

    private final IndexSearcher searcher;
    private final Query query;
    private final ScoreMode scoreMode;
    private final JoinSide side;
    private final JoinContext context;
    private final SegmentScorers scorers;
    private long cost = -1;

    public InnerQuery(IndexSearcher searcher, Query query, ScoreMode scoreMode, JoinSide side, JoinContext context)
            throws IOException {
        this.searcher = searcher;
        this.query = query;
        this.scoreMode = scoreMode;
        this.side = side;
        this.context = context;
        this.scorers = new SegmentScorers(searcher, query, scoreMode);
    }

    /** An estimate of the matches, which is 0 only if there is none. */
    public long cost() throws IOException {
        if (cost < 0) {
            long sum = 0;
            for (LeafReaderContext leaf : searcher.getLeafContexts()) {
                sum += side.count(leaf) == 0 ? 0 : Math.min(side.count(leaf), scorers.cost(leaf));
            }
            cost = sum;
        }
        return cost;
    }

    /** Chooses between scanning and probing. Either finds every match that is linked to a document in all the candidates. */
    public Plan plan(List<Candidates> candidates) throws IOException {
        long startNanos = System.nanoTime();
        Candidates fewest = context.strategy() == JoinStrategy.SCAN ? null : fewestWorthCrossing(candidates);
        if (fewest == null) {
            return new Plan(null, startNanos);
        }
        long limit = context.strategy() == JoinStrategy.PROBE ? Long.MAX_VALUE : cost() / COST_OF_PROBE;
        return new Plan(side.linkedTo(fewest.list(searcher, context.account()), limit, context.account()), startNanos);
    }

    /** Explains the inner query's score of a document, given by reader-wide number. */
    public Explanation explain(int doc) throws IOException {
        List<LeafReaderContext> leaves = searcher.getLeafContexts();
        LeafReaderContext leaf = leaves.get(ReaderUtil.subIndex(doc, leaves));
        return scorers.weight().explain(leaf, doc - leaf.docBase);
    }

    private @Nullable Candidates fewestWorthCrossing(List<Candidates> candidates) throws IOException {
        long bound = context.strategy() == JoinStrategy.PROBE ? Long.MAX_VALUE : cost() / side.costOfCrossing();
        Candidates fewest = null;
        for (Candidates candidate : candidates) {
            long candidateCost = bound <= 1 ? bound : candidate.cost(searcher);
            if (candidateCost < bound) {
                bound = candidateCost;
                fewest = candidate;
            }
        }
        return fewest;
    }

    /** One run of the query. */
    public final class Plan {
        private final @Nullable ScoredDocs probed;
        private final long startNanos;
        private long matches;

        private Plan(@Nullable ScoredDocs probed, long startNanos) {
            this.probed = probed;
            this.startNanos = startNanos;
        }

        public long expectedMatches() throws IOException {
            return probed == null ? cost() : probed.size();
        }

        public void run(MatchSink sink) throws IOException {
            MatchReader reader = new MatchReader(sink, scoreMode, context.account());
            if (probed == null) {
                scan(reader);
            } else {
                probe(reader, probed);
                probed.release();
            }
            matches = reader.matches();
        }

        /** Enters the run, and the time since it was planned, in the search's account. */
        public void recordAs(String join) {
            JoinWork.Side from = probed == null ? side.kind() : side.kind().opposite();
            context.account()
                    .record(new JoinWork(join, side.relation(), from, matches, System.nanoTime() - startNanos));
        }

        private void scan(MatchReader reader) throws IOException {
            // A score function would be run in vain for every match of another relation.
            int maxMatchesPerLinkedDoc =
                    scoreMode.needsScores() && query instanceof WrappingQuery ? 1 : MAX_MATCHES_PER_LINKED_DOC;
            for (LeafReaderContext leaf : searcher.getLeafContexts()) {
                long inLeaf = side.count(leaf) == 0 ? 0 : scorers.cost(leaf);
                if (inLeaf == 0) {
                    continue;
                }
                reader.enter(leaf, side.slots(leaf));
                if (inLeaf / maxMatchesPerLinkedDoc > side.count(leaf)) {
                    reader.probe(requireNonNull(scorers.take(leaf)), side.docs(leaf));
                } else {
                    reader.scan(scorers, leaf);
                }
            }
        }

        private void probe(MatchReader reader, ScoredDocs docs) throws IOException {
            // For joins further in, the probed documents are in turn the only candidates.
            Query narrowed = Narrowing.pushDown(query, new Candidates.Listed(docs));
            SegmentScorers chosen =
                    Narrowing.holdsJoin(query) ? new SegmentScorers(searcher, narrowed, scoreMode) : scorers;
            for (LeafReaderContext leaf : searcher.getLeafContexts()) {
                ScoredIterator inLeaf = docs.iterator(leaf);
                ScorerSupplier supplier = inLeaf.cost() == 0 ? null : chosen.take(leaf);
                if (supplier != null) {
                    reader.enter(leaf, side.slots(leaf));
                    reader.probe(supplier, inLeaf);
                }
            }
        }
    }
}
