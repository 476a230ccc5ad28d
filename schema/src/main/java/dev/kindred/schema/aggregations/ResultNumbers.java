package dev.kindred.schema.aggregations;

import com.google.common.primitives.Doubles;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.FormattedNumber;
import dev.kindred.proto.v1.StatsResult;
import dev.kindred.proto.v1.StatsSpread;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Picks one number out of a result by its name, as {@code max} in the path {@code score.max}. */
final class ResultNumbers {
    private static final Map<String, ToDoubleFunction<StatsResult>> STATS = Map.of(
            "count", stats -> (double) stats.getCount(),
            "min", stats -> valueOr(stats.getMin(), Double.POSITIVE_INFINITY),
            "max", stats -> valueOr(stats.getMax(), Double.NEGATIVE_INFINITY),
            "avg", stats -> valueOf(stats.getAvg()),
            "sum", stats -> valueOf(stats.getSum()));

    private static final Map<String, Function<StatsSpread, FormattedNumber>> SPREADS = Map.of(
            "variance", StatsSpread::getVariance,
            "std_deviation", StatsSpread::getStdDeviation,
            "std_upper", StatsSpread::getUpperBound,
            "std_lower", StatsSpread::getLowerBound);

    private ResultNumbers() {}

    /**
     * A reader for the results of an aggregation; empty if they have no such number. With no values, a minimum reads
     * as infinity, a maximum as minus infinity, and anything else that is undefined as NaN.
     */
    static Optional<ToDoubleFunction<AggregationResult>> reader(Aggregation aggregation, String name) {
        if (Role.of(aggregation) == Role.LONE_BUCKET) {
            return when(name.isEmpty() || name.equals("doc_count") || name.equals(BucketPath.COUNT), result ->
                    (double) result.getBucket().getDocCount());
        }
        boolean plain = name.isEmpty() || name.equals("value");
        return switch (aggregation.getKindCase()) {
            case MIN -> when(plain, result -> valueOr(result.getMetric().getValue(), Double.POSITIVE_INFINITY));
            case MAX -> when(plain, result -> valueOr(result.getMetric().getValue(), Double.NEGATIVE_INFINITY));
            case SUM,
                    AVG,
                    VALUE_COUNT,
                    WEIGHTED_AVG,
                    CARDINALITY,
                    MIN_BUCKET,
                    MAX_BUCKET,
                    SUM_BUCKET,
                    AVG_BUCKET,
                    CUMULATIVE_SUM ->
                when(plain, result -> valueOf(result.getMetric().getValue()));
            case DERIVATIVE ->
                when(
                        plain || name.equals("normalized_value"),
                        result -> valueOf(
                                plain
                                        ? result.getMetric().getValue()
                                        : result.getMetric().getNormalizedValue()));
            case STATS, STATS_BUCKET -> ofStats(STATS.get(name));
            case EXTENDED_STATS -> ofStats(STATS.containsKey(name) ? STATS.get(name) : extended(name));
            case PERCENTILES, PERCENTILE_RANKS -> percentile(Digests.pointsOf(aggregation), Doubles.tryParse(name));
            default -> Optional.empty();
        };
    }

    private static @Nullable ToDoubleFunction<StatsResult> extended(String name) {
        if (name.equals("sum_of_squares")) {
            return stats -> valueOf(stats.getSumOfSquares());
        }
        Function<StatsSpread, FormattedNumber> part = SPREADS.get(name.replaceFirst("_(population|sampling)$", ""));
        boolean sampling = name.endsWith("_sampling");
        return part == null
                ? null
                : stats -> valueOf(part.apply(sampling ? stats.getSampling() : stats.getPopulation()));
    }

    private static Optional<ToDoubleFunction<AggregationResult>> percentile(
            List<Double> points, @Nullable Double point) {
        int position = point == null ? -1 : points.indexOf(point);
        return when(
                position >= 0,
                result -> result.hasPercentiles()
                        ? valueOf(result.getPercentiles().getValues(position).getValue())
                        : Double.NaN);
    }

    private static Optional<ToDoubleFunction<AggregationResult>> ofStats(
            @Nullable ToDoubleFunction<StatsResult> reader) {
        return reader == null ? Optional.empty() : Optional.of(result -> reader.applyAsDouble(result.getStats()));
    }

    private static Optional<ToDoubleFunction<AggregationResult>> when(
            boolean exists, ToDoubleFunction<AggregationResult> reader) {
        return exists ? Optional.of(reader) : Optional.empty();
    }

    private static double valueOf(FormattedNumber number) {
        return valueOr(number, Double.NaN);
    }

    private static double valueOr(FormattedNumber number, double none) {
        return number.hasValue() ? number.getValue() : none;
    }
}
