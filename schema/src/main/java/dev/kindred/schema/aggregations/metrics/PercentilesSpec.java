package dev.kindred.schema.aggregations.metrics;

import com.google.common.primitives.Doubles;
import com.google.protobuf.ByteString;
import com.tdunning.math.stats.MergingDigest;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialDigest;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Percentile;
import dev.kindred.proto.v1.PercentilesAggregation;
import dev.kindred.proto.v1.PercentilesResult;
import dev.kindred.schema.aggregations.tree.NamedValue;
import dev.kindred.schema.aggregations.values.FormattedNumbers;
import dev.kindred.schema.values.ValueFormat;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.DoubleUnaryOperator;
import java.util.zip.DataFormatException;
import org.HdrHistogram.DoubleHistogram;
import org.jspecify.annotations.Nullable;

/** {@code percentiles}, and its inverse {@code percentile_ranks}. */
public final class PercentilesSpec extends DigestBasedSpec {
    private static final int MAX_POINTS = 1_000;
    private static final double PERCENT = 100;
    private static final List<Double> DEFAULT_PERCENTS = List.of(1.0, 5.0, 25.0, 50.0, 75.0, 95.0, 99.0);

    /** With five digits, the histogram of one bucket could take 64 MB. */
    private static final int MAX_HDR_DIGITS = 4;

    private final OptionalInt hdrDigits;
    private final boolean ranks;

    /** The percents, or the values to rank, as the request lists them. */
    private final List<Double> listed;

    private PercentilesSpec(Aggregation request, PercentilesAggregation options, boolean ranks) {
        super(request, options.getValues(), options.hasCompression() ? options.getCompression() : DEFAULT_COMPRESSION);
        this.ranks = ranks;
        this.hdrDigits = options.hasHdrDigits() ? OptionalInt.of(options.getHdrDigits()) : OptionalInt.empty();
        this.listed = options.getPointsList();
    }

    public static PercentilesSpec percentiles(Aggregation request) {
        return new PercentilesSpec(request, request.getPercentiles(), /* ranks= */ false);
    }

    public static PercentilesSpec ranks(Aggregation request) {
        return new PercentilesSpec(request, request.getPercentileRanks(), /* ranks= */ true);
    }

    /** The precision of the HDR histogram that stands in for the t-digest, if the request asks for one. */
    public OptionalInt hdrDigits() {
        return hdrDigits;
    }

    public static PartialDigest toPartial(DoubleHistogram histogram) {
        ByteBuffer bytes = ByteBuffer.allocate(histogram.getNeededByteBufferCapacity());
        int length = histogram.encodeIntoCompressedByteBuffer(bytes);
        return PartialDigest.newBuilder()
                .setHdrHistogram(ByteString.copyFrom(bytes.array(), 0, length))
                .build();
    }

    /** A histogram refuses a negative value, and values that are too far apart, by throwing as an array would. */
    public static KindredException outOfHdrRange(IndexOutOfBoundsException cause) {
        return new KindredException(
                ErrorCode.ILLEGAL_ARGUMENT,
                "[hdr] takes no negative values, nor values that differ by too many orders of magnitude; use [tdigest]",
                cause);
    }

    @Override
    public int featureLevel() {
        return hdrDigits.isPresent() ? 2 : super.featureLevel();
    }

    @Override
    protected void checkOptions() {
        int digits = hdrDigits.orElse(0);
        require(
                digits >= 0 && digits <= MAX_HDR_DIGITS,
                "[number_of_significant_value_digits] must be from 0 to " + MAX_HDR_DIGITS);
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
        DoubleUnaryOperator estimate = hdrDigits.isPresent() ? fromHistograms(parts) : fromDigests(parts);
        PercentilesResult.Builder result = PercentilesResult.newBuilder().setHdr(hdrDigits.isPresent());
        for (double point : points()) {
            Percentile.Builder percentile = result.addValuesBuilder().setPoint(point);
            if (estimate != null) {
                percentile.setValue(FormattedNumbers.of(estimate.applyAsDouble(point), format));
            }
        }
        return AggregationResult.newBuilder().setPercentiles(result);
    }

    /** Null if no shard had a value. */
    private @Nullable DoubleUnaryOperator fromDigests(List<PartialAggregation> parts) {
        MergingDigest digest = mergeDigests(parts);
        if (digest == null) {
            return null;
        }
        return point -> ranks ? Math.clamp(digest.cdf(point), 0, 1) * PERCENT : digest.quantile(point / PERCENT);
    }

    /** Null if no shard had a value. */
    private @Nullable DoubleUnaryOperator fromHistograms(List<PartialAggregation> parts) {
        DoubleHistogram all = new DoubleHistogram(hdrDigits.orElseThrow());
        for (PartialAggregation part : parts) {
            ByteString bytes = part.getDigest().getHdrHistogram();
            try {
                if (!bytes.isEmpty()) {
                    all.add(DoubleHistogram.decodeFromCompressedByteBuffer(ByteBuffer.wrap(bytes.toByteArray()), 0));
                }
            } catch (DataFormatException e) {
                throw new IllegalStateException("a shard sent a damaged histogram", e);
            } catch (IndexOutOfBoundsException e) {
                throw outOfHdrRange(e);
            }
        }
        if (all.getTotalCount() == 0) {
            return null;
        }
        return ranks
                ? value -> value < 0 ? 0 : value >= all.getMaxValue() ? PERCENT : all.getPercentileAtOrBelowValue(value)
                : all::getValueAtPercentile;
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
