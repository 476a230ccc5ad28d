package dev.kindred.engine.aggregations.metrics;

import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.NumberCursor;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.schema.aggregations.metrics.StatsBasedSpec;
import java.io.IOException;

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
        Statistics statistics = new Statistics(owners.count(), workspace);
        Sums squares = new Sums(extended ? owners.count() : 0, workspace);
        owners.visit(segment -> {
            NumberCursor numbers = column.openNumbers(segment);
            return (doc, owner) -> {
                for (int i = 0, count = numbers.load(doc); i < count; i++) {
                    double number = numbers.number(i);
                    statistics.add(owner, number);
                    if (extended) {
                        squares.add(owner, number * number);
                    }
                }
            };
        });
        return owner -> PartialAggregation.newBuilder()
                .setStats(statistics.of(owner).setSumOfSquares(extended ? squares.of(owner) : 0))
                .build();
    }
}
