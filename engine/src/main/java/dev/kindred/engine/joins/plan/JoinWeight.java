package dev.kindred.engine.joins.plan;

import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.ScorerSupplier;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/**
 * The weight of a join. The join runs at most once, for all segments, and only when a scorer is really wanted: until
 * then an enclosing query plans with an estimate.
 */
public abstract class JoinWeight extends Weight {
    protected JoinWeight(Query query) {
        super(query);
    }

    /** An estimate of the matches in a segment, which is 0 only if there is none. */
    protected abstract long estimateMatches(LeafReaderContext leaf) throws IOException;

    protected abstract Scorer newScorer(LeafReaderContext leaf) throws IOException;

    @Override
    public final @Nullable ScorerSupplier scorerSupplier(LeafReaderContext leaf) throws IOException {
        long cost = estimateMatches(leaf);
        if (cost == 0) {
            return null;
        }
        return new ScorerSupplier() {
            @Override
            public Scorer get(long leadCost) throws IOException {
                return newScorer(leaf);
            }

            @Override
            public long cost() {
                return cost;
            }
        };
    }

    /** What a join matches in one segment depends on the others, which a cache by segment cannot know. */
    @Override
    public final boolean isCacheable(LeafReaderContext leaf) {
        return false;
    }

    /**
     * Makes an explanation agree with the scorer, as Lucene requires. They can differ only for a document that is not
     * among the join's candidates, and so is rejected whatever the join says.
     */
    protected final Explanation agreeingWithScorer(Explanation exact, LeafReaderContext leaf, int doc)
            throws IOException {
        Scorer scorer = scorer(leaf);
        boolean matches = scorer != null && scorer.iterator().advance(doc) == doc;
        if (matches == exact.isMatch()) {
            return exact;
        }
        String reason = "not joined, since another clause rejects the document; by itself:";
        return matches ? Explanation.match(0, reason, exact) : Explanation.noMatch(reason, exact);
    }

    /** Spreads a number of matches over the segments, as the documents that could match are spread. */
    protected static long share(double matches, int inSegment, long inAllSegments) {
        return Math.min(inSegment, (long) Math.ceil(matches * inSegment / Math.max(1, inAllSegments)));
    }
}
