package dev.kindred.engine.aggregations.buckets;

import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Level;
import dev.kindred.engine.aggregations.values.Cursor;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.proto.v1.Aggregation;

/** The {@code missing} aggregation. */
public final class MissingBucket {
    private MissingBucket() {}

    public static Aggregator aggregator(Aggregation request, Level level) {
        ValuesSource column = ValuesSource.any(request.getMissing(), level.workspace());
        return new ListedBucketsAggregator(
                request,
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
