package dev.kindred.schema.aggregations.pipelines;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PartialStats;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.FormattedNumber;
import dev.kindred.proto.v1.MetricResult;
import dev.kindred.proto.v1.PipelineInput;
import dev.kindred.proto.v1.StatsResult;
import dev.kindred.schema.aggregations.metrics.Stats;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.aggregations.tree.BucketKeys;
import dev.kindred.schema.aggregations.tree.BucketPath;
import dev.kindred.schema.aggregations.tree.MultiBucketSpec;
import dev.kindred.schema.aggregations.tree.NamedValue;
import dev.kindred.schema.aggregations.tree.SiblingPipelineSpec;
import dev.kindred.schema.aggregations.values.FormattedNumbers;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** {@code avg_bucket} and its like: statistics of one number over the buckets of a sibling. */
public final class BucketMetricSpec extends SiblingPipelineSpec {
    private enum Statistic {
        MIN,
        MAX,
        SUM,
        AVG,
        ALL
    }

    private final PipelineInput input;
    private final Statistic statistic;

    private BucketMetricSpec(Aggregation request, PipelineInput input, Statistic statistic) {
        super(request);
        this.input = input;
        this.statistic = statistic;
    }

    public static BucketMetricSpec min(Aggregation request) {
        return new BucketMetricSpec(request, request.getMinBucket(), Statistic.MIN);
    }

    public static BucketMetricSpec max(Aggregation request) {
        return new BucketMetricSpec(request, request.getMaxBucket(), Statistic.MAX);
    }

    public static BucketMetricSpec sum(Aggregation request) {
        return new BucketMetricSpec(request, request.getSumBucket(), Statistic.SUM);
    }

    public static BucketMetricSpec avg(Aggregation request) {
        return new BucketMetricSpec(request, request.getAvgBucket(), Statistic.AVG);
    }

    public static BucketMetricSpec stats(Aggregation request) {
        return new BucketMetricSpec(request, request.getStatsBucket(), Statistic.ALL);
    }

    @Override
    public @Nullable NamedValue namedValue(String valueName) {
        return statistic == Statistic.ALL ? Stats.namedValue(valueName) : NamedValue.single(valueName, Double.NaN);
    }

    @Override
    protected Pipeline pipeline(List<AggregationSpec> siblings) {
        String path = input.getBucketsPath();
        AggregationSpec sibling = siblings.stream()
                .filter(MultiBucketSpec.class::isInstance)
                .filter(candidate -> path.startsWith(candidate.name() + ">")
                        || path.equals(candidate.name() + "." + BucketPath.COUNT))
                .findFirst()
                .orElseThrow(
                        () -> KindredException.illegalArgument(
                                "the [buckets_path] " + Values.quote(path)
                                        + " must lead from a sibling with many buckets to a number inside them, as in [by_month>sales]"));
        PipelineReader reader = new PipelineReader(
                BucketPath.resolve(path.substring(sibling.name().length() + 1), sibling.children()),
                input.getGapPolicy());
        ValueFormat format = PipelineReader.formatOf(input);
        return results -> compute(
                results.stream()
                        .filter(result -> result.getName().equals(sibling.name()))
                        .flatMap(result -> result.getBuckets().getBucketsList().stream())
                        .toList(),
                bucket -> reader.read(bucket).orElse(Double.NaN),
                format);
    }

    private AggregationResult.Builder compute(
            List<Bucket> buckets, ToDoubleFunction<Bucket> numberOf, ValueFormat format) {
        DoubleSummaryStatistics summary = buckets.stream()
                .mapToDouble(numberOf)
                .filter(number -> !Double.isNaN(number))
                .summaryStatistics();
        StatsResult.Builder stats = Stats.result(
                PartialStats.newBuilder()
                        .setCount(summary.getCount())
                        .setSum(summary.getSum())
                        .setMin(summary.getMin())
                        .setMax(summary.getMax())
                        .build(),
                format);
        AggregationResult.Builder result = AggregationResult.newBuilder();
        return switch (statistic) {
            case MIN -> result.setMetric(withKeys(stats.getMin(), buckets, numberOf));
            case MAX -> result.setMetric(withKeys(stats.getMax(), buckets, numberOf));
            case SUM ->
                result.setMetric(MetricResult.newBuilder().setValue(FormattedNumbers.of(summary.getSum(), format)));
            case AVG -> result.setMetric(MetricResult.newBuilder().setValue(stats.getAvg()));
            case ALL -> result.setStats(stats);
        };
    }

    private static MetricResult.Builder withKeys(
            FormattedNumber extreme, List<Bucket> buckets, ToDoubleFunction<Bucket> numberOf) {
        return MetricResult.newBuilder()
                .setValue(extreme)
                .addAllKeys(buckets.stream()
                        .filter(bucket -> numberOf.applyAsDouble(bucket) == extreme.getValue())
                        .map(BucketKeys::text)
                        .toList());
    }
}
