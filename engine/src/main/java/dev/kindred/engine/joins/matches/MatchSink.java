package dev.kindred.engine.joins.matches;

import java.io.IOException;

/** Receives the live matches of a join's inner query that are of the right relation, in document order. */
@FunctionalInterface
public interface MatchSink {
    void accept(Batch matches) throws IOException;

    /** Matches that score below this may be left out, or given any score below it. It never falls. */
    default float minCompetitiveScore() {
        return 0;
    }

    /** Whether every match is still needed, whatever its score, because the total is being counted. */
    default boolean countsEveryMatch() {
        return false;
    }

    /** Some matches from one segment. The arrays are reused for the next batch. */
    final class Batch {
        public static final int CAPACITY = 256;

        /** By reader-wide number. */
        public final int[] docs = new int[CAPACITY];

        /** The slot of the family: a child's parent's, or a parent's own. */
        public final int[] slots = new int[CAPACITY];

        public final float[] scores = new float[CAPACITY];
        public int size;
    }
}
