package dev.kindred.engine.joins.matches;

import static java.util.Objects.requireNonNull;
import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import java.io.IOException;
import org.apache.lucene.index.FreqAndNormBuffer;
import org.apache.lucene.index.Impacts;
import org.apache.lucene.index.ImpactsEnum;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.search.DocAndFloatFeatureBuffer;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/**
 * The documents of one term in one segment, a batch at a time. Lucene's scorer reads the norm of every document in a
 * block that it cannot skip whole, and that is most of its time. Here scoring is a step of its own, so that documents
 * of other relations, and those whose frequency alone shows that they cannot compete, are never scored.
 */
final class TermPostings {
    private final PostingsEnum postings;
    private final @Nullable ImpactsEnum impacts;
    private final @Nullable TermSimilarity similarity;
    private final @Nullable NumericDocValues norms;

    /** The block of postings being read, of which those from {@link #next} on are not yet in a batch. */
    private final DocAndFloatFeatureBuffer block = new DocAndFloatFeatureBuffer();

    private int next;

    /** No document of the block whose frequency is this or less can compete. */
    private int hopelessFrequency;

    private TermPostings(
            PostingsEnum postings,
            @Nullable ImpactsEnum impacts,
            @Nullable TermSimilarity similarity,
            @Nullable NumericDocValues norms)
            throws IOException {
        this.postings = postings;
        this.impacts = impacts;
        this.similarity = similarity;
        this.norms = norms;
        postings.nextDoc();
    }

    static TermPostings unscored(TermsEnum term) throws IOException {
        return new TermPostings(term.postings(null, PostingsEnum.NONE), null, null, null);
    }

    static TermPostings scored(
            TermsEnum term, ScoreMode scoreMode, TermSimilarity similarity, @Nullable NumericDocValues norms)
            throws IOException {
        if (scoreMode != ScoreMode.TOP_SCORES) {
            return new TermPostings(term.postings(null, PostingsEnum.FREQS), null, similarity, norms);
        }
        ImpactsEnum impacts = term.impacts(PostingsEnum.FREQS);
        return new TermPostings(impacts, impacts, similarity, norms);
    }

    /**
     * Fills a batch with live documents that a sink may want, numbered within the segment and with frequencies in place
     * of scores. It may be empty.
     *
     * @return false at the end of the postings
     */
    boolean read(MatchSink.Batch batch, MatchSink sink, @Nullable Bits live) throws IOException {
        if (next == block.size && !readBlock(sink, live)) {
            return false;
        }
        int end = Math.min(block.size, next + MatchSink.Batch.CAPACITY);
        float dropped = sink.countsEveryMatch() ? 0 : hopelessFrequency;
        int size = 0;
        if (dropped == 0) {
            size = end - next;
            System.arraycopy(block.docs, next, batch.docs, 0, size);
            System.arraycopy(block.features, next, batch.scores, 0, size);
        } else {
            for (int index = next; index < end; index++) {
                batch.docs[size] = block.docs[index];
                batch.scores[size] = block.features[index];
                size += TermSimilarity.exceeds(block.features[index], dropped);
            }
        }
        batch.size = size;
        next = end;
        return true;
    }

    /** Turns the frequencies of what is left of the last batch into scores: 0 for a document that cannot compete. */
    void score(MatchSink.Batch batch) throws IOException {
        if (similarity != null) {
            similarity.score(batch, hopelessFrequency, norms);
        }
    }

    private boolean readBlock(MatchSink sink, @Nullable Bits live) throws IOException {
        int end = impacts == null ? NO_MORE_DOCS : findBlock(impacts, sink);
        if (postings.docID() == NO_MORE_DOCS) {
            return false;
        }
        postings.nextPostings(end, block);
        if (live != null) {
            block.apply(live);
        }
        next = 0;
        return true;
    }

    /** Moves past the blocks that hold nothing for the sink, and returns the end of the first that does. */
    private int findBlock(ImpactsEnum blocks, MatchSink sink) throws IOException {
        float minScore = sink.minCompetitiveScore();
        int start = blocks.docID();
        int end = NO_MORE_DOCS;
        while (start != NO_MORE_DOCS) {
            blocks.advanceShallow(start);
            Impacts bounds = blocks.getImpacts();
            end = (int) Math.min(NO_MORE_DOCS, bounds.getDocIdUpTo(0) + 1L);
            if (minScore == 0 || mayCompete(bounds.getImpacts(0), minScore) || sink.countsEveryMatch()) {
                break;
            }
            start = end;
        }
        if (start > blocks.docID()) {
            blocks.advance(start);
        }
        return end;
    }

    /**
     * Sets {@link #hopelessFrequency}. Impacts ascend by frequency, and no document scores more than the first impact
     * whose frequency is at least its own.
     */
    private boolean mayCompete(FreqAndNormBuffer bounds, float minScore) {
        hopelessFrequency = 0;
        for (int index = 0; index < bounds.size; index++) {
            if (requireNonNull(similarity).score(bounds.freqs[index], bounds.norms[index]) >= minScore) {
                return true;
            }
            hopelessFrequency = bounds.freqs[index];
        }
        return false;
    }
}
