package dev.kindred.schema.aggregations.metrics;

import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialStats;
import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.schema.aggregations.tree.NamedValue;
import dev.kindred.schema.values.ValueFormat;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** {@code min}, {@code max}, {@code sum} and {@code avg}. */
public final class SingleStatSpec extends StatsBasedSpec {
    private final ToDoubleFunction<PartialStats> stat;

    /** What a path reads where there were no values. */
    private final double none;

    private SingleStatSpec(
            Aggregation request, AggregatedField field, ToDoubleFunction<PartialStats> stat, double none) {
        super(request, field);
        this.stat = stat;
        this.none = none;
    }

    public static SingleStatSpec min(Aggregation request) {
        return new SingleStatSpec(request, request.getMin(), Stats::min, Double.POSITIVE_INFINITY);
    }

    public static SingleStatSpec max(Aggregation request) {
        return new SingleStatSpec(request, request.getMax(), Stats::max, Double.NEGATIVE_INFINITY);
    }

    public static SingleStatSpec sum(Aggregation request) {
        return new SingleStatSpec(request, request.getSum(), PartialStats::getSum, Double.NaN);
    }

    public static SingleStatSpec avg(Aggregation request) {
        return new SingleStatSpec(request, request.getAvg(), Stats::average, Double.NaN);
    }

    @Override
    protected AggregationResult.Builder merge(List<PartialAggregation> parts, ValueFormat format) {
        return single(stat.applyAsDouble(Stats.total(parts)), format);
    }

    @Override
    public @Nullable NamedValue namedValue(String valueName) {
        return NamedValue.single(valueName, none);
    }
}
