package dev.kindred.engine.joins.plan;

import dev.kindred.engine.joins.matches.ScoredIterator;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Scorer;

/** Gives each document the score that the join worked out for it, times the boost. */
public final class JoinScorer extends Scorer {
    private final ScoredIterator docs;
    private final float maxScore;
    private final float boost;

    public JoinScorer(ScoredIterator docs, float maxScore, float boost) {
        this.docs = docs;
        this.maxScore = maxScore * boost;
        this.boost = boost;
    }

    @Override
    public int docID() {
        return docs.docID();
    }

    @Override
    public DocIdSetIterator iterator() {
        return docs;
    }

    @Override
    public float score() {
        return docs.score() * boost;
    }

    @Override
    public float getMaxScore(int upTo) {
        return maxScore;
    }
}
