package dev.kindred.schema.aggregations.metrics;

import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.schema.aggregations.tree.NamedValue;
import dev.kindred.schema.values.ValueFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code stats}. */
public final class StatsSpec extends StatsBasedSpec {
    public StatsSpec(Aggregation request) {
        super(request, request.getStats());
    }

    @Override
    protected AggregationResult.Builder merge(List<PartialAggregation> parts, ValueFormat format) {
        return AggregationResult.newBuilder().setStats(Stats.result(Stats.total(parts), format));
    }

    @Override
    public @Nullable NamedValue namedValue(String valueName) {
        return Stats.namedValue(valueName);
    }
}
