package dev.kindred.engine.joins;

import static java.util.Objects.requireNonNull;
import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.links.Links;
import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.BulkScorer;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.search.Scorable;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.ScorerSupplier;
import org.apache.lucene.search.TwoPhaseIterator;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/**
 * Runs a query in one segment after another and hands the matches to a sink in batches. Following links for a batch in
 * one tight loop lets the processor overlap their cache misses.
 */
final class MatchReader implements LeafCollector {
    private static final int DOCS_BETWEEN_CANCELLATION_CHECKS = 1 << 16;
    private static final int PROBES_BETWEEN_CANCELLATION_CHECKS = 1 << 10;

    private final MatchSink sink;
    private final ScoreMode scoreMode;
    private final SearchAccount account;
    private final MatchSink.Batch batch = new MatchSink.Batch();
    private JoinSide.SlotReader slots = doc -> Links.NONE;
    private @Nullable Scorable scorable;
    private int docBase;
    private float minCompetitiveScore;
    private long matches;

    MatchReader(MatchSink sink, ScoreMode scoreMode, SearchAccount account) {
        this.sink = sink;
        this.scoreMode = scoreMode;
        this.account = account;
    }

    /** Lists the live matches of a segment, whatever their relation. */
    static void readDocs(LeafReaderContext leaf, ScorerSupplier supplier, Pairs docs, SearchAccount account)
            throws IOException {
        MatchSink sink = matches -> {
            for (int index = 0; index < matches.size; index++) {
                docs.add(matches.docs[index], 0);
            }
        };
        new MatchReader(sink, ScoreMode.COMPLETE_NO_SCORES, account).scan(leaf, supplier, doc -> 0);
    }

    /** How many matches the sink has been given. */
    long matches() {
        return matches;
    }

    /** Reads all matches of a segment that have a slot. */
    void scan(LeafReaderContext leaf, ScorerSupplier supplier, JoinSide.SlotReader leafSlots) throws IOException {
        enter(leaf, leafSlots);
        if (scoreMode == ScoreMode.TOP_SCORES) {
            supplier.setTopLevelScoringClause();
        }
        BulkScorer scorer = supplier.bulkScorer();
        Bits live = leaf.reader().getLiveDocs();
        int maxDoc = leaf.reader().maxDoc();
        for (int next = 0; next < maxDoc; ) {
            account.checkCancelled();
            next = scorer.score(this, live, next, next + Math.min(maxDoc - next, DOCS_BETWEEN_CANCELLATION_CHECKS));
        }
        flush();
    }

    /** Tries the query on some documents of a segment only. */
    void probe(LeafReaderContext leaf, ScorerSupplier supplier, JoinSide.SlotReader leafSlots, DocIdSetIterator docs)
            throws IOException {
        enter(leaf, leafSlots);
        Scorer scorer = supplier.get(docs.cost());
        scorable = scorer;
        TwoPhaseIterator twoPhase = scorer.twoPhaseIterator();
        DocIdSetIterator approximation = twoPhase == null ? scorer.iterator() : twoPhase.approximation();
        Bits live = leaf.reader().getLiveDocs();
        for (int doc = docs.nextDoc(), probes = 0; doc != NO_MORE_DOCS; probes++) {
            if (probes % PROBES_BETWEEN_CANCELLATION_CHECKS == 0) {
                account.checkCancelled();
            }
            int match = approximation.docID() < doc ? approximation.advance(doc) : approximation.docID();
            if (match == doc && (live == null || live.get(doc)) && (twoPhase == null || twoPhase.matches())) {
                add(doc);
            }
            doc = match > doc ? docs.advance(match) : docs.nextDoc();
        }
        flush();
    }

    @Override
    public void setScorer(Scorable scorer) throws IOException {
        scorable = scorer;
        minCompetitiveScore = 0;
        raiseMinCompetitiveScore();
    }

    @Override
    public void collect(int doc) throws IOException {
        if (add(doc)) {
            raiseMinCompetitiveScore();
        }
    }

    private void enter(LeafReaderContext leaf, JoinSide.SlotReader leafSlots) {
        docBase = leaf.docBase;
        slots = leafSlots;
    }

    /** Returns whether that filled a batch. */
    private boolean add(int doc) throws IOException {
        batch.docs[batch.size] = doc;
        if (scoreMode.needsScores()) {
            batch.scores[batch.size] = requireNonNull(scorable).score();
        }
        if (++batch.size < MatchSink.Batch.CAPACITY) {
            return false;
        }
        flush();
        return true;
    }

    /** Drops the matches of other relations, which is why the inner query needs no filter for its own. */
    private void flush() throws IOException {
        int kept = 0;
        for (int index = 0; index < batch.size; index++) {
            int doc = batch.docs[index];
            int slot = slots.slotOf(doc);
            batch.docs[kept] = docBase + doc;
            batch.slots[kept] = slot;
            batch.scores[kept] = batch.scores[index];
            kept += ~slot >>> (Integer.SIZE - 1);
        }
        batch.size = kept;
        matches += kept;
        sink.accept(batch);
        batch.size = 0;
    }

    private void raiseMinCompetitiveScore() throws IOException {
        if (scoreMode == ScoreMode.TOP_SCORES && sink.minCompetitiveScore() > minCompetitiveScore) {
            minCompetitiveScore = sink.minCompetitiveScore();
            requireNonNull(scorable).setMinCompetitiveScore(minCompetitiveScore);
        }
    }
}
