package dev.kindred.engine.aggregations.metrics;

import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.proto.internal.PartialStats;
import java.util.Arrays;

/** The count, the sum, the least and the greatest of some numbers, for each owner. */
final class Statistics {
    private final long[] counts;
    private final double[] least;
    private final double[] most;
    private final Sums sums;

    Statistics(int ownerCount, Workspace workspace) {
        this.counts = workspace.newLongs(ownerCount);
        this.least = workspace.newDoubles(ownerCount);
        this.most = workspace.newDoubles(ownerCount);
        this.sums = new Sums(ownerCount, workspace);
        Arrays.fill(least, Double.POSITIVE_INFINITY);
        Arrays.fill(most, Double.NEGATIVE_INFINITY);
    }

    void add(int owner, double number) {
        counts[owner]++;
        least[owner] = Math.min(least[owner], number);
        most[owner] = Math.max(most[owner], number);
        sums.add(owner, number);
    }

    PartialStats.Builder of(int owner) {
        return PartialStats.newBuilder()
                .setCount(counts[owner])
                .setMin(least[owner])
                .setMax(most[owner])
                .setSum(sums.of(owner));
    }
}
