package dev.kindred.coordinator.aggregations;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PartialStats;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.FormattedNumber;
import dev.kindred.proto.v1.MetricResult;
import dev.kindred.proto.v1.PipelineInput;
import dev.kindred.proto.v1.StatsResult;
import dev.kindred.schema.aggregations.BucketPath;
import dev.kindred.schema.aggregations.Metrics;
import dev.kindred.schema.aggregations.Role;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/** A pipeline that sums up one number over the buckets of a sibling: {@code avg_bucket} and its like. */
final class BucketMetric {
    private final Aggregation request;
    private final String siblingName;
    private final PipelineReader reader;
    private final ValueFormat format;

    BucketMetric(Aggregation request, List<Aggregation> siblings) {
        this.request = request;
        PipelineInput input = inputOf(request);
        String path = input.getBucketsPath();
        Aggregation sibling = siblings.stream()
                .filter(candidate -> Role.of(candidate) == Role.MANY_BUCKETS)
                .filter(candidate -> path.startsWith(candidate.getName() + ">")
                        || path.equals(candidate.getName() + "." + BucketPath.COUNT))
                .findFirst()
                .orElseThrow(
                        () -> KindredException.illegalArgument(
                                "the [buckets_path] " + Values.quote(path)
                                        + " must lead from a sibling with many buckets to a number inside them, as in [by_month>sales]"));
        this.siblingName = sibling.getName();
        this.reader = new PipelineReader(
                BucketPath.resolve(path.substring(siblingName.length() + 1), sibling.getAggregationsList()),
                input.getGapPolicy());
        this.format = PipelineReader.formatOf(input);
    }

    AggregationResult compute(List<AggregationResult> siblings) {
        List<Bucket> buckets = siblings.stream()
                .filter(sibling -> sibling.getName().equals(siblingName))
                .flatMap(sibling -> sibling.getBuckets().getBucketsList().stream())
                .toList();
        DoubleSummaryStatistics summary = buckets.stream()
                .mapToDouble(this::numberOf)
                .filter(number -> !Double.isNaN(number))
                .summaryStatistics();
        StatsResult.Builder stats = Metrics.stats(
                PartialStats.newBuilder()
                        .setCount(summary.getCount())
                        .setSum(summary.getSum())
                        .setMin(summary.getMin())
                        .setMax(summary.getMax())
                        .build(),
                format);
        AggregationResult.Builder result = AggregationResult.newBuilder().setName(request.getName());
        switch (request.getKindCase()) {
            case MIN_BUCKET -> result.setMetric(withKeys(stats.getMin(), buckets));
            case MAX_BUCKET -> result.setMetric(withKeys(stats.getMax(), buckets));
            case SUM_BUCKET -> result.getMetricBuilder().setValue(Metrics.number(summary.getSum(), format));
            case AVG_BUCKET -> result.getMetricBuilder().setValue(stats.getAvg());
            default -> result.setStats(stats);
        }
        return result.build();
    }

    private MetricResult.Builder withKeys(FormattedNumber extreme, List<Bucket> buckets) {
        return MetricResult.newBuilder()
                .setValue(extreme)
                .addAllKeys(buckets.stream()
                        .filter(bucket -> numberOf(bucket) == extreme.getValue())
                        .map(BucketKeys::text)
                        .toList());
    }

    private double numberOf(Bucket bucket) {
        return reader.read(bucket).orElse(Double.NaN);
    }

    private static PipelineInput inputOf(Aggregation request) {
        return switch (request.getKindCase()) {
            case MIN_BUCKET -> request.getMinBucket();
            case MAX_BUCKET -> request.getMaxBucket();
            case SUM_BUCKET -> request.getSumBucket();
            case AVG_BUCKET -> request.getAvgBucket();
            default -> request.getStatsBucket();
        };
    }
}
