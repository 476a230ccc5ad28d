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

    private final Deadline end;
    private long pauseMillis = FIRST_PAUSE_MILLIS;

    private BoundedWait(Deadline end) {
        this.end = end;
    }

    /** Starts a wait of some length, or until the caller's deadline if that is sooner. */
    public static BoundedWait atMost(Duration length) {
        Deadline own = Deadline.after(length.toMillis(), TimeUnit.MILLISECONDS);
        Deadline callers = Context.current().getDeadline();
        return new BoundedWait(
                callers == null ? own : own.minimum(callers.offset(-ANSWER_MARGIN_MILLIS, TimeUnit.MILLISECONDS)));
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
        return end.isExpired();
    }

    public Duration remaining() {
        return Duration.ofMillis(Math.max(0, end.timeRemaining(TimeUnit.MILLISECONDS)));
    }

    /** How long to block before looking again whether the caller is still there. */
    public Duration nextStep() {
        return Comparators.min(remaining(), CANCELLATION_CHECK);
    }

    /** How long to pause before another attempt: a little longer each time. */
    public Duration nextPause() {
        Duration pause = Comparators.min(remaining(), Duration.ofMillis(pauseMillis));
        pauseMillis = Math.min(2 * pauseMillis, LONGEST_PAUSE_MILLIS);
        return pause;
    }
}
