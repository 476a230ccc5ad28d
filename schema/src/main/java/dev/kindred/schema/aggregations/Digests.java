package dev.kindred.schema.aggregations;

import com.google.protobuf.ByteString;
import com.tdunning.math.stats.MergingDigest;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialDigest;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Percentile;
import dev.kindred.proto.v1.PercentilesAggregation;
import dev.kindred.proto.v1.PercentilesResult;
import dev.kindred.schema.values.ValueFormat;
import java.nio.ByteBuffer;
import java.util.List;

/** The t-digests behind {@code percentiles} and {@code percentile_ranks}. */
public final class Digests {
    private static final int MAX_POINTS = 1_000;
    private static final double MAX_COMPRESSION = 10_000;

    private static final double DEFAULT_COMPRESSION = 100;
    private static final double PERCENT = 100;
    private static final List<Double> DEFAULT_PERCENTS = List.of(1.0, 5.0, 25.0, 50.0, 75.0, 95.0, 99.0);

    private Digests() {}

    static PercentilesAggregation optionsOf(Aggregation request) {
        return request.hasPercentiles() ? request.getPercentiles() : request.getPercentileRanks();
    }

    public static void check(Aggregation request) {
        PercentilesAggregation options = optionsOf(request);
        if (options.getPointsCount() > MAX_POINTS) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "at most " + MAX_POINTS + " percents or values may be asked for");
        }
        if (request.hasPercentileRanks()
                && (options.getPointsCount() == 0
                        || !options.getPointsList().stream().allMatch(Double::isFinite))) {
            throw KindredException.illegalArgument("[values] must list the numbers to rank");
        }
        if (request.hasPercentiles()
                && !options.getPointsList().stream().allMatch(point -> point >= 0 && point <= PERCENT)) {
            throw KindredException.illegalArgument("[percents] must be from 0 to 100");
        }
        if (!(compressionOf(request) >= 0 && compressionOf(request) <= MAX_COMPRESSION)) {
            throw KindredException.illegalArgument("[compression] must be from 0 to " + (int) MAX_COMPRESSION);
        }
    }

    public static double compressionOf(Aggregation request) {
        return optionsOf(request).hasCompression() ? optionsOf(request).getCompression() : DEFAULT_COMPRESSION;
    }

    public static PartialDigest toPartial(MergingDigest digest) {
        ByteBuffer bytes = ByteBuffer.allocate(digest.byteSize());
        digest.asBytes(bytes);
        return PartialDigest.newBuilder()
                .setCentroids(ByteString.copyFrom(bytes.flip()))
                .build();
    }

    static List<Double> pointsOf(Aggregation request) {
        List<Double> points = optionsOf(request).getPointsList();
        return points.isEmpty()
                ? DEFAULT_PERCENTS
                : points.stream().distinct().sorted().toList();
    }

    static PercentilesResult merge(Aggregation request, List<PartialAggregation> parts, ValueFormat format) {
        MergingDigest digest = null;
        for (PartialAggregation part : parts) {
            ByteString centroids = part.getDigest().getCentroids();
            if (!centroids.isEmpty()) {
                MergingDigest next = MergingDigest.fromBytes(centroids.asReadOnlyByteBuffer());
                if (digest == null) {
                    digest = next;
                } else {
                    digest.add(next);
                }
            }
        }
        PercentilesResult.Builder result = PercentilesResult.newBuilder();
        for (double point : pointsOf(request)) {
            Percentile.Builder percentile = result.addValuesBuilder().setPoint(point);
            if (digest != null) {
                double value = request.hasPercentiles()
                        ? digest.quantile(point / PERCENT)
                        : Math.clamp(digest.cdf(point), 0, 1) * PERCENT;
                percentile.setValue(Metrics.number(value, format));
            }
        }
        return result.build();
    }
}
