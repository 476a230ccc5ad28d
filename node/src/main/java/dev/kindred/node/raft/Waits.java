package dev.kindred.node.raft;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.runtime.time.BoundedWait;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Waits that end when the caller's deadline passes or the caller goes away. */
public final class Waits {
    private static final long CANCELLATION_CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private Waits() {}

    /** Waits for as long as the caller does. */
    public static <T> T await(Future<T> future) {
        return await(future, Duration.ofNanos(Long.MAX_VALUE)).orElseThrow();
    }

    /** Empty if the time ran out. A failure of the future is thrown as a {@link KindredException}. */
    public static <T> Optional<T> await(Future<T> future, Duration timeout) {
        long startNanos = System.nanoTime();
        while (true) {
            long leftNanos = timeout.toNanos() - (System.nanoTime() - startNanos);
            try {
                return Optional.of(future.get(Math.min(leftNanos, CANCELLATION_CHECK_NANOS), TimeUnit.NANOSECONDS));
            } catch (TimeoutException e) {
                if (leftNanos <= CANCELLATION_CHECK_NANOS) {
                    return Optional.empty();
                }
                BoundedWait.checkCaller();
            } catch (ExecutionException e) {
                throw Statuses.toException(e);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new KindredException(ErrorCode.CANCELLED, "the request was interrupted", e);
            }
        }
    }
}
