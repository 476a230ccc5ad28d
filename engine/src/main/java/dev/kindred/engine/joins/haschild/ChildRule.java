package dev.kindred.engine.joins.haschild;

import org.apache.lucene.search.join.ScoreMode;

/** How many matching children a parent needs, and how their scores make its own. */
record ChildRule(ScoreMode scoreMode, int minChildren, int maxChildren) {
    static ChildRule anyChild(ScoreMode scoreMode) {
        return new ChildRule(scoreMode, 1, Integer.MAX_VALUE);
    }

    boolean needsScores() {
        return scoreMode != ScoreMode.None;
    }

    boolean needsCounts() {
        return minChildren != 1 || maxChildren != Integer.MAX_VALUE;
    }

    boolean accepts(int children) {
        return children >= minChildren && children <= maxChildren;
    }

    /** {@link #accepts} as 1 or 0, with no branch to mispredict. */
    int countAccepted(int children) {
        return ~((children - minChildren) | (maxChildren - children)) >>> (Integer.SIZE - 1);
    }

    /** Whether a parent's match and score depend only on its best child. */
    boolean isBestChildOnly() {
        return scoreMode == ScoreMode.Max && !needsCounts();
    }

    ChildRule withoutScores() {
        return new ChildRule(ScoreMode.None, minChildren, maxChildren);
    }

    /** Adds a child's score. Sums are doubles, as Lucene's are, so that a million children do not drift. */
    double combine(double combined, float score) {
        return switch (scoreMode) {
            case Total, Avg -> combined + score;
            case Max -> Math.max(combined, score);
            case Min -> Math.min(combined, score);
            case None -> combined;
        };
    }

    /** {@link #combine} for some children, each into the combined score at its position. */
    void combineAll(double[] combined, int[] positions, float[] scores, int count) {
        for (int index = 0; index < count; index++) {
            combined[positions[index]] = combine(combined[positions[index]], scores[index]);
        }
    }

    /** The combined score before any child is added. 0 suits {@code Max} too, since no score is negative. */
    double neutralScore() {
        return scoreMode == ScoreMode.Min ? Double.POSITIVE_INFINITY : 0;
    }

    /** The score of a parent, from the combined scores of its children, which are 0 if there is none. */
    float score(double combined, int children) {
        return switch (scoreMode) {
            case Total, Max, Min -> (float) combined;
            case Avg -> (float) (combined / Math.max(1, children));
            case None -> 1;
        };
    }

    String describeScore() {
        return switch (scoreMode) {
            case Total -> "sum";
            case Avg -> "avg";
            case Max -> "max";
            case Min -> "min";
            case None -> "none";
        };
    }
}
