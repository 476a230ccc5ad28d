package dev.kindred.schema.aggregations;

import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialStats;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.ExtendedStatsAggregation;
import dev.kindred.proto.v1.FormattedNumber;
import dev.kindred.proto.v1.MetricResult;
import dev.kindred.proto.v1.StatsResult;
import dev.kindred.proto.v1.StatsSpread;
import dev.kindred.schema.values.ValueFormat;
import java.util.List;

/** Turns the partial results of a numeric metric into its result. Shards use this too, to order their buckets. */
public final class Metrics {
    static final PartialStats NO_VALUES = PartialStats.newBuilder()
            .setMin(Double.POSITIVE_INFINITY)
            .setMax(Double.NEGATIVE_INFINITY)
            .build();

    private static final double DEFAULT_SIGMA = 2;

    private Metrics() {}

    /** The result, without its name. There may be no parts at all. */
    public static AggregationResult.Builder merge(
            Aggregation metric, List<PartialAggregation> parts, ValueFormat format) {
        AggregationResult.Builder result = AggregationResult.newBuilder();
        if (metric.hasCardinality()) {
            long distinct =
                    DistinctCounter.merge(metric.getCardinality(), parts).count();
            return result.setMetric(single(number((double) distinct, ValueFormat.RAW)));
        }
        if (metric.hasPercentiles() || metric.hasPercentileRanks()) {
            return result.setPercentiles(Digests.merge(metric, parts, format));
        }
        PartialStats total = add(parts);
        return switch (metric.getKindCase()) {
            case MIN -> result.setMetric(single(ifAny(total, total.getMin(), format)));
            case MAX -> result.setMetric(single(ifAny(total, total.getMax(), format)));
            case SUM -> result.setMetric(single(number(total.getSum(), format)));
            case AVG -> result.setMetric(single(average(total, format)));
            case VALUE_COUNT -> result.setMetric(single(number((double) total.getCount(), ValueFormat.RAW)));
            case WEIGHTED_AVG -> result.setMetric(single(number(total.getSum() / total.getSumOfWeights(), format)));
            case STATS -> result.setStats(stats(total, format));
            case EXTENDED_STATS -> result.setStats(extendedStats(total, metric.getExtendedStats(), format));
            default -> throw new IllegalArgumentException(metric.getKindCase() + " is not a numeric metric");
        };
    }

    /** A number with its text, if the format has one. NaN gives the number that has no value. */
    public static FormattedNumber number(double value, ValueFormat format) {
        return Double.isNaN(value) ? FormattedNumber.getDefaultInstance() : formatted(value, format);
    }

    public static StatsResult.Builder stats(PartialStats total, ValueFormat format) {
        return StatsResult.newBuilder()
                .setCount(total.getCount())
                .setMin(ifAny(total, total.getMin(), format))
                .setMax(ifAny(total, total.getMax(), format))
                .setAvg(average(total, format))
                .setSum(number(total.getSum(), total.getCount() > 0 ? format : ValueFormat.RAW));
    }

    private static StatsResult.Builder extendedStats(
            PartialStats total, ExtendedStatsAggregation request, ValueFormat format) {
        StatsResult.Builder stats = stats(total, format);
        if (total.getCount() == 0) {
            return stats.setPopulation(StatsSpread.getDefaultInstance()).setSampling(StatsSpread.getDefaultInstance());
        }
        double count = (double) total.getCount();
        double mean = total.getSum() / count;
        double squaredDeviations = Math.max(0, total.getSumOfSquares() - total.getSum() * total.getSum() / count);
        double sigma = request.hasSigma() ? request.getSigma() : DEFAULT_SIGMA;
        return stats.setSumOfSquares(formatted(total.getSumOfSquares(), format))
                .setPopulation(spread(mean, squaredDeviations / count, sigma, format))
                .setSampling(spread(mean, squaredDeviations / (count - 1), sigma, format));
    }

    private static StatsSpread.Builder spread(double mean, double variance, double sigma, ValueFormat format) {
        double deviation = Math.sqrt(variance);
        return StatsSpread.newBuilder()
                .setVariance(formatted(variance, format))
                .setStdDeviation(formatted(deviation, format))
                .setUpperBound(formatted(mean + deviation * sigma, format))
                .setLowerBound(formatted(mean - deviation * sigma, format));
    }

    private static PartialStats add(List<PartialAggregation> parts) {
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

    private static FormattedNumber average(PartialStats total, ValueFormat format) {
        return ifAny(total, total.getSum() / (double) total.getCount(), format);
    }

    private static FormattedNumber ifAny(PartialStats total, double value, ValueFormat format) {
        return number(total.getCount() > 0 ? value : Double.NaN, format);
    }

    private static FormattedNumber formatted(double value, ValueFormat format) {
        FormattedNumber.Builder number = FormattedNumber.newBuilder().setValue(value);
        if (format.hasText()) {
            number.setText(format.format(value));
        }
        return number.build();
    }

    private static MetricResult.Builder single(FormattedNumber value) {
        return MetricResult.newBuilder().setValue(value);
    }
}
