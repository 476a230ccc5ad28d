package dev.kindred.engine.aggregations.metrics;

import dev.kindred.engine.aggregations.execution.Workspace;

/** A sum for each owner, with the rounding error carried along so that long sums stay accurate (Kahan's method). */
final class Sums {
    /** Each sum, followed by its error. */
    private final double[] cells;

    Sums(int ownerCount, Workspace workspace) {
        this.cells = workspace.newDoubles(2L * ownerCount);
    }

    void add(int owner, double value) {
        double corrected = value - cells[2 * owner + 1];
        double sum = cells[2 * owner] + corrected;
        cells[2 * owner + 1] = Double.isFinite(sum) ? (sum - cells[2 * owner]) - corrected : 0;
        cells[2 * owner] = sum;
    }

    double of(int owner) {
        return cells[2 * owner];
    }
}
