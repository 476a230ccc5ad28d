package dev.kindred.engine.joins.matches;

import java.io.IOException;
import java.util.Arrays;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.search.similarities.Similarity.BulkSimScorer;
import org.apache.lucene.search.similarities.Similarity.SimScorer;
import org.jspecify.annotations.Nullable;

/** Scores the documents of one term, a batch at a time. Not thread-safe. */
final class TermSimilarity {
    /** What Lucene's term scorer assumes. */
    private static final long MISSING_NORM = 1;

    private final SimScorer scorer;
    private final BulkSimScorer bulkScorer;

    private final int[] positions = new int[MatchSink.Batch.CAPACITY];
    private final int[] docs = new int[MatchSink.Batch.CAPACITY];
    private final float[] scores = new float[MatchSink.Batch.CAPACITY];
    private final long[] norms = new long[MatchSink.Batch.CAPACITY];

    TermSimilarity(SimScorer scorer) {
        this.scorer = scorer;
        this.bulkScorer = scorer.asBulkSimScorer();
    }

    /** 1 or 0, with no branch to mispredict. Floats that are not negative are ordered as their bits are. */
    static int exceeds(float frequency, float limit) {
        return (Float.floatToRawIntBits(limit) - Float.floatToRawIntBits(frequency)) >>> (Integer.SIZE - 1);
    }

    float score(int frequency, long norm) {
        return scorer.score((float) frequency, norm);
    }

    /** Turns the frequencies of a batch into scores. Those up to a limit become 0, and their norms are not read. */
    void score(MatchSink.Batch batch, float hopelessFrequency, @Nullable NumericDocValues storedNorms)
            throws IOException {
        int count = 0;
        for (int index = 0; index < batch.size; index++) {
            positions[count] = index;
            docs[count] = batch.docs[index];
            scores[count] = batch.scores[index];
            count += exceeds(batch.scores[index], hopelessFrequency);
            batch.scores[index] = 0;
        }
        if (storedNorms == null) {
            Arrays.fill(norms, 0, count, MISSING_NORM);
        } else if (count > 0) {
            storedNorms.longValues(count, docs, norms, MISSING_NORM);
        }
        bulkScorer.score(count, scores, norms, scores);
        for (int index = 0; index < count; index++) {
            batch.scores[positions[index]] = scores[index];
        }
    }
}
