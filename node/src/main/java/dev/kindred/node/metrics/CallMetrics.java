package dev.kindred.node.metrics;

import dev.kindred.node.transport.CallTimes;
import dev.kindred.proto.v1.ErrorCode;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;

/** The latency of calls, and how many were turned away. */
final class CallMetrics {
    private static final Set<ErrorCode> REJECTIONS =
            EnumSet.of(ErrorCode.OVERLOADED, ErrorCode.DISK_FULL, ErrorCode.REQUEST_TOO_LARGE);

    private static final double[] BOUND_SECONDS = DoubleStream.concat(
                    CallTimes.BOUNDS.stream().mapToDouble(bound -> Scrape.seconds(bound.toNanos())),
                    DoubleStream.of(Double.POSITIVE_INFINITY))
            .toArray();

    private CallMetrics() {}

    static void addTo(Scrape scrape, CallTimes calls, ToIntFunction<ErrorCode> refusedBodies) {
        HistogramSnapshot.Builder latency = HistogramSnapshot.builder();
        Map<ErrorCode, Long> failures = new EnumMap<>(ErrorCode.class);
        calls.histograms().forEach((series, histogram) -> {
            long[] counts = histogram.counts();
            ErrorCode failure = series.failure();
            latency.dataPoint(HistogramSnapshot.HistogramDataPointSnapshot.builder()
                    .labels(Labels.of(
                            "rpc", series.fullMethodName(), "outcome", failure == null ? "ok" : Scrape.label(failure)))
                    .classicHistogramBuckets(ClassicHistogramBuckets.of(BOUND_SECONDS, counts))
                    .sum(Scrape.seconds(histogram.totalNanos()))
                    .build());
            if (failure != null) {
                failures.merge(failure, LongStream.of(counts).sum(), Long::sum);
            }
        });
        scrape.histogram(latency, "request.seconds", "Time to serve a call, public or internal");
        for (ErrorCode reason : REJECTIONS) {
            scrape.counter(
                    "rejections",
                    "Requests turned away for want of room",
                    failures.getOrDefault(reason, 0L) + refusedBodies.applyAsInt(reason),
                    "reason",
                    Scrape.label(reason));
        }
    }
}
