package dev.kindred.node.transport;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import io.grpc.ForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.Function;

/** Bounds how many calls from the network hold a thread at once, and refuses others before their handler runs. */
final class CallLimit implements ServerInterceptor {
    private final int maxCalls;
    private final Function<MethodDescriptor<?, ?>, String> laneOf;
    private final Map<String, Semaphore> lanes = new ConcurrentHashMap<>();

    private CallLimit(int maxCalls, Function<MethodDescriptor<?, ?>, String> laneOf) {
        this.maxCalls = maxCalls;
        this.laneOf = laneOf;
    }

    /** One limit for all the calls that it intercepts. */
    static CallLimit shared(int maxCalls) {
        return new CallLimit(maxCalls, method -> "clients");
    }

    /** A limit for each method, so that a flood of searches cannot keep out a heartbeat or a lease. */
    static CallLimit perMethod(int maxCalls) {
        return new CallLimit(maxCalls, MethodDescriptor::getFullMethodName);
    }

    @Override
    public <Q, R> ServerCall.Listener<Q> interceptCall(
            ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
        String lane = laneOf.apply(call.getMethodDescriptor());
        Semaphore free = lanes.computeIfAbsent(lane, unused -> new Semaphore(maxCalls));
        return new ForwardingServerCallListener.SimpleForwardingServerCallListener<>(next.startCall(call, headers)) {
            // A handler that takes one request runs in here.
            @Override
            public void onHalfClose() {
                if (!free.tryAcquire()) {
                    throw new KindredException(
                            ErrorCode.OVERLOADED,
                            "the node is already serving " + maxCalls + " calls of " + lane + "; retry later");
                }
                try {
                    super.onHalfClose();
                } finally {
                    free.release();
                }
            }
        };
    }
}
