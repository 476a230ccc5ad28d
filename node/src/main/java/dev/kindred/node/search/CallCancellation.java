package dev.kindred.node.search;

import dev.kindred.engine.budget.Cancellation;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import io.grpc.Context;
import io.grpc.Deadline;

/** Stops a search when its gRPC call is cancelled or passes its deadline. For one search. */
public final class CallCancellation implements Cancellation {
    private final Context call = Context.current();

    @Override
    public void check() {
        if (call.isCancelled()) {
            throw failureOf(call);
        }
    }

    static KindredException failureOf(Context cancelled) {
        Deadline deadline = cancelled.getDeadline();
        return deadline != null && deadline.isExpired()
                ? new KindredException(ErrorCode.TIMED_OUT, "the search ran past its deadline")
                : new KindredException(ErrorCode.CANCELLED, "the search was cancelled");
    }
}
