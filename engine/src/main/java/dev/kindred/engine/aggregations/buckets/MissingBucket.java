package dev.kindred.engine.aggregations.buckets;

import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Level;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.Cursor;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.schema.aggregations.buckets.MissingSpec;

/** The {@code missing} aggregation. */
public final class MissingBucket {
    private MissingBucket() {}

    public static Aggregator aggregator(MissingSpec spec, Level level) {
        Workspace workspace = level.workspace();
        ValuesSource column = new ValuesSource(spec.values(workspace.fields()), workspace);
        return new ListedBucketsAggregator(
                spec,
                level,
                1,
                owners -> owners.members().split((segment, out) -> {
                    Cursor values = column.open(segment);
                    return (doc, owner) -> {
                        if (values.load(doc) == 0) {
                            out.accept(doc, owner);
                        }
                    };
                }));
    }
}
