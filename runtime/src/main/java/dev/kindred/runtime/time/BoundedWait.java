package dev.kindred.runtime.time;

import com.google.common.collect.Comparators;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import io.grpc.Context;
import io.grpc.Deadline;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** A bounded wait that also ends when the caller's deadline passes or the caller goes away. */
public final class BoundedWait {
    private static final Duration CANCELLATION_CHECK = Duration.ofMillis(200);
    private static final long FIRST_PAUSE_MILLIS = 5;
    private static final long LONGEST_PAUSE_MILLIS = 100;

    /** A wait ends this long before the caller's deadline, so that the caller hears the real cause. */
    private static final long ANSWER_MARGIN_MILLIS = 50;

    /** Short enough that differences of readings do not overflow. */
    private static final Duration LONGEST_WAIT = Duration.ofDays(36_500);

    private final MonotonicClock clock;
    private final long endNanos;
    private long pauseMillis = FIRST_PAUSE_MILLIS;

    private BoundedWait(MonotonicClock clock, long endNanos) {
        this.clock = clock;
        this.endNanos = endNanos;
    }

    /** As {@link #atMost(Duration, MonotonicClock)}, for a wait that blocks on a lock or a future, and so in real time. */
    public static BoundedWait atMost(Duration length) {
        return atMost(length, MonotonicClock.SYSTEM);
    }

    /** Starts a wait of some length, or until the caller's deadline if that is sooner. */
    public static BoundedWait atMost(Duration length, MonotonicClock clock) {
        long lengthNanos = Comparators.min(length, LONGEST_WAIT).toNanos();
        Deadline callers = Context.current().getDeadline();
        if (callers != null) {
            lengthNanos = Math.min(
                    lengthNanos,
                    callers.timeRemaining(TimeUnit.NANOSECONDS) - TimeUnit.MILLISECONDS.toNanos(ANSWER_MARGIN_MILLIS));
        }
        return new BoundedWait(clock, clock.nanos() + lengthNanos);
    }

    /** Throws if the caller's deadline has passed, or the caller has gone. */
    public static void checkCaller() {
        Context context = Context.current();
        if (context.isCancelled()) {
            throw context.cancellationCause() instanceof TimeoutException
                    ? new KindredException(ErrorCode.TIMED_OUT, "the request's deadline passed")
                    : new KindredException(ErrorCode.CANCELLED, "the request was cancelled");
        }
    }

    public boolean isOver() {
        return clock.nanos() - endNanos >= 0;
    }

    public Duration remaining() {
        return Duration.ofMillis(Math.max(0, TimeUnit.NANOSECONDS.toMillis(endNanos - clock.nanos())));
    }

    /** How long to block before looking again whether the caller is still there. */
    public Duration nextStep() {
        return Comparators.min(remaining(), CANCELLATION_CHECK);
    }

    /** Sleeps for {@link #nextPause}. */
    public void pause() {
        clock.sleep(nextPause());
    }

    /** How long to pause before another attempt: a little longer each time. */
    public Duration nextPause() {
        Duration pause = Comparators.min(remaining(), Duration.ofMillis(pauseMillis));
        pauseMillis = Math.min(2 * pauseMillis, LONGEST_PAUSE_MILLIS);
        return pause;
    }
}
