package dev.kindred.engine.aggregations.metrics;

import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.Cursor;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialStats;
import dev.kindred.schema.aggregations.metrics.ValueCountSpec;
import java.io.IOException;

/** The {@code value_count} aggregation. */
public final class ValueCountAggregator implements Aggregator {
    private final Workspace workspace;
    private final ValuesSource column;

    public ValueCountAggregator(ValueCountSpec spec, Workspace workspace) {
        this.workspace = workspace;
        this.column = new ValuesSource(spec.values(workspace.fields()), workspace);
    }

    @Override
    public Partials aggregate(Buckets owners) throws IOException {
        long[] counts = workspace.newLongs(owners.count());
        owners.visit(segment -> {
            Cursor values = column.open(segment);
            return (doc, owner) -> counts[owner] += values.load(doc);
        });
        return owner -> PartialAggregation.newBuilder()
                .setStats(PartialStats.newBuilder().setCount(counts[owner]))
                .build();
    }
}
