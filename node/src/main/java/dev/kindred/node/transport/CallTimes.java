package dev.kindred.node.transport;

import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.v1.ErrorCode;
import io.grpc.ForwardingServerCall;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Times every unary call that a node serves, by RPC and outcome. A call costs two readings of the clock and no lock. */
public final class CallTimes implements ServerInterceptor {
    /** The upper bounds of the buckets, before a last one that has none. */
    public static final List<Duration> BOUNDS = LongStream.of(
                    250,
                    500,
                    1_000,
                    2_500,
                    5_000,
                    10_000,
                    25_000,
                    50_000,
                    100_000,
                    250_000,
                    500_000,
                    1_000_000,
                    2_500_000,
                    5_000_000,
                    10_000_000,
                    30_000_000)
            .mapToObj(micros -> Duration.ofNanos(micros * 1_000))
            .toList();

    private static final long[] BOUND_NANOS =
            BOUNDS.stream().mapToLong(Duration::toNanos).toArray();

    private final Map<Series, Histogram> histograms = new ConcurrentHashMap<>();

    /** @param failure null for the calls that succeeded */
    public record Series(String fullMethodName, @Nullable ErrorCode failure) {}

    /** How long the calls of one series took. */
    public static final class Histogram {
        private final AtomicLongArray counts = new AtomicLongArray(BOUND_NANOS.length + 1);
        private final LongAdder totalNanos = new LongAdder();

        /** The calls in each bucket, not counting those of the buckets before it. */
        public long[] counts() {
            return IntStream.range(0, counts.length()).mapToLong(counts::get).toArray();
        }

        public long totalNanos() {
            return totalNanos.sum();
        }

        private void add(long nanos) {
            int found = Arrays.binarySearch(BOUND_NANOS, nanos);
            counts.incrementAndGet(found < 0 ? -found - 1 : found);
            totalNanos.add(nanos);
        }
    }

    /** A live view. A series appears with its first call. */
    public Map<Series, Histogram> histograms() {
        return Collections.unmodifiableMap(histograms);
    }

    @Override
    public <Q, R> ServerCall.Listener<Q> interceptCall(
            ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
        boolean unary = call.getMethodDescriptor().getType() == MethodDescriptor.MethodType.UNARY;
        return next.startCall(unary ? new Timed<>(call) : call, headers);
    }

    private final class Timed<Q, R> extends ForwardingServerCall.SimpleForwardingServerCall<Q, R> {
        private final long startNanos = System.nanoTime();

        Timed(ServerCall<Q, R> call) {
            super(call);
        }

        @Override
        public void close(Status status, Metadata trailers) {
            ErrorCode failure = status.isOk()
                    ? null
                    : Statuses.toException(status.asException(trailers)).code();
            histograms
                    .computeIfAbsent(
                            new Series(getMethodDescriptor().getFullMethodName(), failure), series -> new Histogram())
                    .add(System.nanoTime() - startNanos);
            super.close(status, trailers);
        }
    }
}
