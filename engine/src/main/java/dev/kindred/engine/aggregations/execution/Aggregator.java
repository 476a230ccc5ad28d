package dev.kindred.engine.aggregations.execution;

import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import java.io.IOException;

/** Computes one aggregation in all the buckets that enclose it, which are its <em>owners</em>. Each runs once. */
@FunctionalInterface
public interface Aggregator {
    Partials aggregate(Buckets owners) throws IOException;

    /** Makes the aggregator of any kind of aggregation. */
    @FunctionalInterface
    interface Factory {
        Aggregator create(AggregationSpec spec, Level level);
    }

    /** The outcome for each owner. It is held in arrays, and becomes a message only when asked for. */
    @FunctionalInterface
    interface Partials {
        PartialAggregation of(int owner);
    }
}
