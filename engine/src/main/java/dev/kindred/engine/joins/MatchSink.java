package dev.kindred.engine.joins;

import java.io.IOException;

/** Receives the live matches of a join's inner query that are of the right relation, in document order. */
@FunctionalInterface
interface MatchSink {
    void accept(Batch matches) throws IOException;

    /** Matches that score below this may be left out, or given any score below it. It never falls. */
    default float minCompetitiveScore() {
        return 0;
    }

    /** Whether none may be left out yet, whatever its score. */
    default boolean countsEveryMatch() {
        return false;
    }

    /** Some matches from one segment. The arrays are reused for the next batch. */
    final class Batch {
        static final int CAPACITY = 256;

        /** By reader-wide number. */
        final int[] docs = new int[CAPACITY];

        /** The slot of the family: a child's parent's, or a parent's own. */
        final int[] slots = new int[CAPACITY];

        final float[] scores = new float[CAPACITY];
        int size;
    }
}
