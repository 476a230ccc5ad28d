package dev.kindred.engine.query;

/**
 * Says how many children a {@code top_children} query takes.
 *
 * @param window the search's {@code from + size}
 * @param round counts from 1; 0 takes every child
 */
public record TopChildrenRound(int window, int round) {
    public static final TopChildrenRound ALL = new TopChildrenRound(1, 0);

    int childrenToTake(int factor, int incrementalFactor) {
        double take = (double) Math.max(1, window) * factor * Math.pow(incrementalFactor, round - 1);
        return round == 0 ? Integer.MAX_VALUE : (int) take; // the cast saturates
    }
}
