package dev.kindred.schema.aggregations.metrics;

import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.schema.aggregations.tree.NumericMetricSpec;

/** A metric that follows from the count, sum, minimum and maximum of the values, which is what shards send for it. */
public abstract class StatsBasedSpec extends NumericMetricSpec {
    StatsBasedSpec(Aggregation request, AggregatedField field) {
        super(request, field);
    }

    /** Whether shards must send the sum of squares too. */
    public boolean needsSquares() {
        return false;
    }
}
