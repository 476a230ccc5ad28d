package dev.kindred.schema.aggregations.metrics;

import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialStats;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.FormattedNumber;
import dev.kindred.proto.v1.StatsResult;
import dev.kindred.proto.v1.StatsSpread;
import dev.kindred.schema.aggregations.tree.NamedValue;
import dev.kindred.schema.aggregations.values.FormattedNumbers;
import dev.kindred.schema.values.ValueFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** {@code extended_stats}. */
public final class ExtendedStatsSpec extends StatsBasedSpec {
    private static final double DEFAULT_SIGMA = 2;
    private static final Map<String, Function<StatsSpread, FormattedNumber>> SPREADS = Map.of(
            "variance", StatsSpread::getVariance,
            "std_deviation", StatsSpread::getStdDeviation,
            "std_upper", StatsSpread::getUpperBound,
            "std_lower", StatsSpread::getLowerBound);

    private final double sigma;

    public ExtendedStatsSpec(Aggregation request) {
        super(request, request.getExtendedStats().getValues());
        this.sigma = request.getExtendedStats().hasSigma()
                ? request.getExtendedStats().getSigma()
                : DEFAULT_SIGMA;
    }

    @Override
    public boolean needsSquares() {
        return true;
    }

    @Override
    protected void checkOptions() {
        require(sigma >= 0, "[sigma] must not be negative");
    }

    @Override
    protected AggregationResult.Builder merge(List<PartialAggregation> parts, ValueFormat format) {
        return AggregationResult.newBuilder().setStats(extendedStats(Stats.total(parts), format));
    }

    @Override
    public @Nullable NamedValue namedValue(String valueName) {
        if (valueName.equals("sum_of_squares")) {
            return Stats.reading(StatsResult::getSumOfSquares, Double.NaN);
        }
        Function<StatsSpread, FormattedNumber> part =
                SPREADS.get(valueName.replaceFirst("_(population|sampling)$", ""));
        if (part == null) {
            return Stats.namedValue(valueName);
        }
        return Stats.reading(
                part.compose(valueName.endsWith("_sampling") ? StatsResult::getSampling : StatsResult::getPopulation),
                Double.NaN);
    }

    private StatsResult.Builder extendedStats(PartialStats total, ValueFormat format) {
        StatsResult.Builder stats = Stats.result(total, format);
        if (total.getCount() == 0) {
            return stats.setPopulation(StatsSpread.getDefaultInstance()).setSampling(StatsSpread.getDefaultInstance());
        }
        double count = (double) total.getCount();
        double mean = total.getSum() / count;
        double squaredDeviations = Math.max(0, total.getSumOfSquares() - total.getSum() * total.getSum() / count);

        return stats.setSumOfSquares(FormattedNumbers.evenIfNaN(total.getSumOfSquares(), format))
                .setPopulation(spread(mean, squaredDeviations / count, format))
                .setSampling(spread(mean, squaredDeviations / (count - 1), format));
    }

    private StatsSpread.Builder spread(double mean, double variance, ValueFormat format) {
        double deviation = Math.sqrt(variance);
        return StatsSpread.newBuilder()
                .setVariance(FormattedNumbers.evenIfNaN(variance, format))
                .setStdDeviation(FormattedNumbers.evenIfNaN(deviation, format))
                .setUpperBound(FormattedNumbers.evenIfNaN(mean + deviation * sigma, format))
                .setLowerBound(FormattedNumbers.evenIfNaN(mean - deviation * sigma, format));
    }
}
