package dev.kindred.engine.aggregations;

import dev.kindred.proto.internal.PartialAggregation;
import java.io.IOException;

/** Computes one aggregation in all the buckets that enclose it, which are its <em>owners</em>. Each runs once. */
@FunctionalInterface
interface Aggregator {
    Partials aggregate(Buckets owners) throws IOException;

    /** The outcome for each owner. It is held in arrays, and becomes a message only when asked for. */
    @FunctionalInterface
    interface Partials {
        PartialAggregation of(int owner);
    }
}
