package dev.kindred.schema.aggregations.metrics;

import com.google.common.primitives.Doubles;
import com.tdunning.math.stats.MergingDigest;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Percentile;
import dev.kindred.proto.v1.PercentilesAggregation;
import dev.kindred.proto.v1.PercentilesResult;
import dev.kindred.schema.aggregations.tree.NamedValue;
import dev.kindred.schema.aggregations.values.FormattedNumbers;
import dev.kindred.schema.values.ValueFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code percentiles}, and its inverse {@code percentile_ranks}. */
public final class PercentilesSpec extends DigestBasedSpec {
    private static final int MAX_POINTS = 1_000;
    private static final double PERCENT = 100;
    private static final List<Double> DEFAULT_PERCENTS = List.of(1.0, 5.0, 25.0, 50.0, 75.0, 95.0, 99.0);

    private final boolean ranks;

    /** The percents, or the values to rank, as the request lists them. */
    private final List<Double> listed;

    private PercentilesSpec(Aggregation request, PercentilesAggregation options, boolean ranks) {
        super(request, options.getValues(), options.hasCompression() ? options.getCompression() : DEFAULT_COMPRESSION);
        this.ranks = ranks;
        this.listed = options.getPointsList();
    }

    public static PercentilesSpec percentiles(Aggregation request) {
        return new PercentilesSpec(request, request.getPercentiles(), /* ranks= */ false);
    }

    public static PercentilesSpec ranks(Aggregation request) {
        return new PercentilesSpec(request, request.getPercentileRanks(), /* ranks= */ true);
    }

    @Override
    protected void checkOptions() {
        if (listed.size() > MAX_POINTS) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "at most " + MAX_POINTS + " percents or values may be asked for");
        }
        if (ranks) {
            require(
                    !listed.isEmpty() && listed.stream().allMatch(Double::isFinite),
                    "[values] must list the numbers to rank");
        } else {
            require(
                    listed.stream().allMatch(point -> point >= 0 && point <= PERCENT),
                    "[percents] must be from 0 to 100");
        }
        super.checkOptions();
    }

    @Override
    protected AggregationResult.Builder merge(List<PartialAggregation> parts, ValueFormat format) {
        MergingDigest digest = mergeDigests(parts);
        PercentilesResult.Builder result = PercentilesResult.newBuilder();
        for (double point : points()) {
            Percentile.Builder percentile = result.addValuesBuilder().setPoint(point);
            if (digest != null) {
                double value = ranks ? Math.clamp(digest.cdf(point), 0, 1) * PERCENT : digest.quantile(point / PERCENT);
                percentile.setValue(FormattedNumbers.of(value, format));
            }
        }
        return AggregationResult.newBuilder().setPercentiles(result);
    }

    @Override
    public @Nullable NamedValue namedValue(String valueName) {
        Double point = Doubles.tryParse(valueName);
        int position = point == null ? -1 : points().indexOf(point);
        if (position < 0) {
            return null;
        }
        return result -> result.hasPercentiles()
                ? FormattedNumbers.valueOr(
                        result.getPercentiles().getValues(position).getValue(), Double.NaN)
                : Double.NaN;
    }

    /** The points in the order of the result: rising, and without repeats. */
    private List<Double> points() {
        return listed.isEmpty()
                ? DEFAULT_PERCENTS
                : listed.stream().distinct().sorted().toList();
    }
}
