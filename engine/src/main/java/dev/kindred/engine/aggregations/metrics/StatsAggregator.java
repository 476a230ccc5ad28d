package dev.kindred.engine.aggregations.metrics;

import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.NumberCursor;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialStats;
import dev.kindred.schema.aggregations.metrics.StatsBasedSpec;
import java.io.IOException;
import java.util.Arrays;

/**
 * {@code min}, {@code max}, {@code sum}, {@code avg} and the statistics. It always computes all of them, which costs
 * less than reading the values does.
 */
public final class StatsAggregator implements Aggregator {
    private final Workspace workspace;
    private final ValuesSource column;
    private final boolean extended;

    public StatsAggregator(StatsBasedSpec spec, Workspace workspace) {
        this.workspace = workspace;
        this.column = new ValuesSource(spec.values(workspace.fields()), workspace);
        this.extended = spec.needsSquares();
    }

    @Override
    public Partials aggregate(Buckets owners) throws IOException {
        long[] counts = workspace.newLongs(owners.count());
        double[] least = workspace.newDoubles(owners.count());
        double[] most = workspace.newDoubles(owners.count());
        Arrays.fill(least, Double.POSITIVE_INFINITY);
        Arrays.fill(most, Double.NEGATIVE_INFINITY);
        Sums sums = new Sums(owners.count(), workspace);
        Sums squares = new Sums(extended ? owners.count() : 0, workspace);
        owners.visit(segment -> {
            NumberCursor numbers = column.openNumbers(segment);
            return (doc, owner) -> {
                for (int i = 0, count = numbers.load(doc); i < count; i++) {
                    double number = numbers.number(i);
                    counts[owner]++;
                    least[owner] = Math.min(least[owner], number);
                    most[owner] = Math.max(most[owner], number);
                    sums.add(owner, number);
                    if (extended) {
                        squares.add(owner, number * number);
                    }
                }
            };
        });
        return owner -> PartialAggregation.newBuilder()
                .setStats(PartialStats.newBuilder()
                        .setCount(counts[owner])
                        .setMin(least[owner])
                        .setMax(most[owner])
                        .setSum(sums.of(owner))
                        .setSumOfSquares(extended ? squares.of(owner) : 0))
                .build();
    }
}
