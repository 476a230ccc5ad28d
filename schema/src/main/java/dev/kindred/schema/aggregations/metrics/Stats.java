package dev.kindred.schema.aggregations.metrics;

import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialStats;
import dev.kindred.proto.v1.FormattedNumber;
import dev.kindred.proto.v1.StatsResult;
import dev.kindred.schema.aggregations.tree.NamedValue;
import dev.kindred.schema.aggregations.values.FormattedNumbers;
import dev.kindred.schema.values.ValueFormat;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Adds up the statistics of shards, and makes and reads their results. */
public final class Stats {
    private static final PartialStats NO_VALUES = PartialStats.newBuilder()
            .setMin(Double.POSITIVE_INFINITY)
            .setMax(Double.NEGATIVE_INFINITY)
            .build();

    private Stats() {}

    public static StatsResult.Builder result(PartialStats total, ValueFormat format) {
        return StatsResult.newBuilder()
                .setCount(total.getCount())
                .setMin(FormattedNumbers.of(min(total), format))
                .setMax(FormattedNumbers.of(max(total), format))
                .setAvg(FormattedNumbers.of(average(total), format))
                .setSum(FormattedNumbers.of(total.getSum(), total.getCount() > 0 ? format : ValueFormat.RAW));
    }

    /** One number of a {@link #result}; null for any other name. */
    public static @Nullable NamedValue namedValue(String valueName) {
        return switch (valueName) {
            case "count" -> result -> (double) result.getStats().getCount();
            case "min" -> reading(StatsResult::getMin, Double.POSITIVE_INFINITY);
            case "max" -> reading(StatsResult::getMax, Double.NEGATIVE_INFINITY);
            case "avg" -> reading(StatsResult::getAvg, Double.NaN);
            case "sum" -> reading(StatsResult::getSum, Double.NaN);
            default -> null;
        };
    }

    static NamedValue reading(Function<StatsResult, FormattedNumber> part, double none) {
        return result -> FormattedNumbers.valueOr(part.apply(result.getStats()), none);
    }

    static PartialStats total(List<PartialAggregation> parts) {
        if (parts.size() == 1) {
            return parts.getFirst().getStats();
        }
        PartialStats.Builder total = NO_VALUES.toBuilder();
        for (PartialAggregation part : parts) {
            PartialStats stats = part.getStats();
            total.setCount(total.getCount() + stats.getCount())
                    .setSum(total.getSum() + stats.getSum())
                    .setMin(Math.min(total.getMin(), stats.getMin()))
                    .setMax(Math.max(total.getMax(), stats.getMax()))
                    .setSumOfSquares(total.getSumOfSquares() + stats.getSumOfSquares())
                    .setSumOfWeights(total.getSumOfWeights() + stats.getSumOfWeights());
        }
        return total.build();
    }

    static double min(PartialStats total) {
        return total.getCount() > 0 ? total.getMin() : Double.NaN;
    }

    static double max(PartialStats total) {
        return total.getCount() > 0 ? total.getMax() : Double.NaN;
    }

    static double average(PartialStats total) {
        return total.getCount() > 0 ? total.getSum() / (double) total.getCount() : Double.NaN;
    }
}
