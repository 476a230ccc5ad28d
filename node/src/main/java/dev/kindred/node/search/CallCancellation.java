package dev.kindred.node.search;

import dev.kindred.engine.budget.Cancellation;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import io.grpc.Context;
import io.grpc.Deadline;
import java.util.concurrent.TimeUnit;

/** Stops a search when its gRPC call is cancelled or passes its deadline. For one search. */
public final class CallCancellation implements Cancellation {
    private static final long TIME_SLICE_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    private final Context call = Context.current();
    private long sliceStartNanos = System.nanoTime();

    @Override
    @SuppressWarnings("ThreadPriorityCheck") // yielding is the only way for a virtual thread to give way
    public void check() {
        if (call.isCancelled()) {
            throw failureOf(call);
        }
        // Nothing preempts a virtual thread, so a few long searches could otherwise stall every other call.
        if (Thread.currentThread().isVirtual() && System.nanoTime() - sliceStartNanos > TIME_SLICE_NANOS) {
            Thread.yield();
            sliceStartNanos = System.nanoTime();
        }
    }

    static KindredException failureOf(Context cancelled) {
        Deadline deadline = cancelled.getDeadline();
        return deadline != null && deadline.isExpired()
                ? new KindredException(ErrorCode.TIMED_OUT, "the search ran past its deadline")
                : new KindredException(ErrorCode.CANCELLED, "the search was cancelled");
    }
}
