package dev.kindred.engine.joins.matches;

import static java.util.Objects.requireNonNull;
import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import dev.kindred.engine.budget.SearchAccount;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.BulkScorer;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.DocIdStream;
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
public final class MatchReader implements LeafCollector {
    private static final int DOCS_BETWEEN_CANCELLATION_CHECKS = 1 << 16;
    private static final int BATCHES_BETWEEN_CANCELLATION_CHECKS = 1 << 6;
    private static final int PROBES_BETWEEN_CANCELLATION_CHECKS = 1 << 10;
    private static final SlotReader ANY_RELATION = (docs, count, slots) -> {};

    private final MatchSink sink;
    private final ScoreMode scoreMode;
    private final SearchAccount account;
    private final MatchSink.Batch batch = new MatchSink.Batch();

    private SlotReader slots = ANY_RELATION;
    private int docBase;
    private int maxDoc;
    private @Nullable Bits live;
    private @Nullable Scorable scorable;
    private float minCompetitiveScore;
    private long matches;

    public MatchReader(MatchSink sink, ScoreMode scoreMode, SearchAccount account) {
        this.sink = sink;
        this.scoreMode = scoreMode;
        this.account = account;
    }

    /** Lists the live matches of a query, whatever their relation. */
    public static ScoredDocs readDocs(SegmentScorers scorers, List<LeafReaderContext> leaves, SearchAccount account)
            throws IOException {
        Pairs docs = new Pairs(account);
        MatchSink sink = matches -> {
            for (int index = 0; index < matches.size; index++) {
                docs.add(matches.docs[index], 0);
            }
        };
        MatchReader reader = new MatchReader(sink, ScoreMode.COMPLETE_NO_SCORES, account);
        for (LeafReaderContext leaf : leaves) {
            reader.enter(leaf, ANY_RELATION);
            reader.scan(scorers, leaf);
        }
        return ScoredDocs.sorting(docs);
    }

    /** How many matches the sink has been given. */
    public long matches() {
        return matches;
    }

    /** Moves to a segment, which one of the next two methods then reads. */
    public void enter(LeafReaderContext leaf, SlotReader leafSlots) {
        docBase = leaf.docBase;
        maxDoc = leaf.reader().maxDoc();
        live = leaf.reader().getLiveDocs();
        slots = leafSlots;
    }

    /** Reads all matches. */
    public void scan(SegmentScorers scorers, LeafReaderContext leaf) throws IOException {
        LoneTerm term = scorers.loneTerm();
        if (term == null) {
            scan(scorers.take(leaf));
        } else {
            scan(term.postings(leaf));
        }
    }

    /** Tries the query on some documents only. */
    public void probe(ScorerSupplier supplier, DocIdSetIterator docs) throws IOException {
        Scorer scorer = supplier.get(docs.cost());
        scorable = scorer;
        TwoPhaseIterator twoPhase = scorer.twoPhaseIterator();
        DocIdSetIterator approximation = twoPhase == null ? scorer.iterator() : twoPhase.approximation();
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

    @Override
    public void collect(DocIdStream docs) throws IOException {
        if (scoreMode.needsScores()) {
            LeafCollector.super.collect(docs);
            return;
        }
        do {
            flush();
            batch.size = docs.intoArray(batch.docs);
        } while (batch.size > 0);
    }

    private void scan(@Nullable ScorerSupplier supplier) throws IOException {
        if (supplier == null) {
            return;
        }
        if (scoreMode == ScoreMode.TOP_SCORES) {
            supplier.setTopLevelScoringClause();
        }
        BulkScorer scorer = supplier.bulkScorer();
        for (int next = 0; next < maxDoc; ) {
            account.checkCancelled();
            next = scorer.score(this, live, next, next + Math.min(maxDoc - next, DOCS_BETWEEN_CANCELLATION_CHECKS));
        }
        flush();
    }

    private void scan(@Nullable TermPostings postings) throws IOException {
        for (int batches = 0; postings != null && postings.read(batch, sink, live); batches++) {
            if (batches % BATCHES_BETWEEN_CANCELLATION_CHECKS == 0) {
                account.checkCancelled();
            }
            keepLinked();
            postings.score(batch);
            deliver();
        }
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

    private void flush() throws IOException {
        keepLinked();
        deliver();
    }

    /** Drops the matches of other relations, which is why the inner query needs no filter for its own. */
    private void keepLinked() throws IOException {
        slots.read(batch.docs, batch.size, batch.slots);
        int kept = 0;
        for (int index = 0; index < batch.size; index++) {
            int slot = batch.slots[index];
            batch.docs[kept] = batch.docs[index];
            batch.slots[kept] = slot;
            batch.scores[kept] = batch.scores[index];
            // Adds one unless the slot is negative, with no branch to mispredict.
            kept += ~slot >>> (Integer.SIZE - 1);
        }
        batch.size = kept;
    }

    private void deliver() throws IOException {
        for (int index = 0; index < batch.size; index++) {
            batch.docs[index] += docBase;
        }
        matches += batch.size;
        sink.accept(batch);
        batch.size = 0;
    }

    private void raiseMinCompetitiveScore() throws IOException {
        if (scoreMode == ScoreMode.TOP_SCORES
                && !sink.countsEveryMatch()
                && sink.minCompetitiveScore() > minCompetitiveScore) {
            minCompetitiveScore = sink.minCompetitiveScore();
            requireNonNull(scorable).setMinCompetitiveScore(minCompetitiveScore);
        }
    }
}
