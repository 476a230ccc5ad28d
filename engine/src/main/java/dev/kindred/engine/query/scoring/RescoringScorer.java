package dev.kindred.engine.query.scoring;

import java.io.IOException;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.TwoPhaseIterator;
import org.jspecify.annotations.Nullable;

/** Scores the matches of another scorer by a formula, and drops those below its minimum. */
final class RescoringScorer extends Scorer {
    /** A guess, in Lucene's unit of simple operations. */
    private static final float SCORING_COST = 100;

    private final Scorer matches;
    private final SegmentFunctions functions;
    private final ScoreFormula formula;
    private final boolean usesQueryScore;
    private final @Nullable TwoPhaseIterator aboveMinimum;
    private int scoredDoc = -1;
    private float score;

    RescoringScorer(Scorer matches, SegmentFunctions functions, ScoreFormula formula, boolean usesQueryScore) {
        this.matches = matches;
        this.functions = functions;
        this.formula = formula;
        this.usesQueryScore = usesQueryScore;
        this.aboveMinimum = formula.dropsDocuments() ? new AboveMinimum(matches.twoPhaseIterator()) : null;
    }

    @Override
    public float score() throws IOException {
        int doc = docID();
        if (doc != scoredDoc) {
            float queryScore = usesQueryScore ? matches.score() : 0;
            score = functions.isEmpty() ? queryScore : formula.score(queryScore, functions.resultOf(doc));
            scoredDoc = doc;
        }
        return score;
    }

    @Override
    public int docID() {
        return matches.docID();
    }

    @Override
    public DocIdSetIterator iterator() {
        return aboveMinimum == null ? matches.iterator() : TwoPhaseIterator.asDocIdSetIterator(aboveMinimum);
    }

    @Override
    public @Nullable TwoPhaseIterator twoPhaseIterator() {
        return aboveMinimum == null ? matches.twoPhaseIterator() : aboveMinimum;
    }

    @Override
    public float getMaxScore(int upTo) {
        return Float.POSITIVE_INFINITY;
    }

    private final class AboveMinimum extends TwoPhaseIterator {
        private final @Nullable TwoPhaseIterator inner;

        AboveMinimum(@Nullable TwoPhaseIterator inner) {
            super(inner == null ? matches.iterator() : inner.approximation());
            this.inner = inner;
        }

        @Override
        public boolean matches() throws IOException {
            return (inner == null || inner.matches()) && score() >= formula.minScore();
        }

        @Override
        public float matchCost() {
            return SCORING_COST + (inner == null ? 0 : inner.matchCost());
        }
    }
}
