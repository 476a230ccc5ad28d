package dev.kindred.node.transport;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.Context;
import io.grpc.MethodDescriptor;
import io.grpc.ServerMethodDefinition;
import io.grpc.ServerServiceDefinition;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledExecutorService;

/**
 * A channel to this process's own services that runs a unary call on the calling thread.
 *
 * <p>gRPC's in-process transport costs two thread hops a call, or with a direct executor cannot cancel a handler that
 * blocks. Here the handler runs inside the caller's {@link Context}, so it sees the caller's deadline and cancellation.
 * Streaming calls need flow control, and do go through the in-process transport.
 */
final class DirectChannel extends Channel {
    private final Map<String, ServerMethodDefinition<?, ?>> methods = new ConcurrentHashMap<>();
    private final Channel streams;
    private final ScheduledExecutorService timer;

    DirectChannel(Channel streams, ScheduledExecutorService timer) {
        this.streams = streams;
        this.timer = timer;
    }

    void add(ServerServiceDefinition service) {
        service.getMethods()
                .forEach(method -> methods.put(method.getMethodDescriptor().getFullMethodName(), method));
    }

    @Override
    public <Q, R> ClientCall<Q, R> newCall(MethodDescriptor<Q, R> method, CallOptions options) {
        @SuppressWarnings("unchecked") // A method's full name fixes its message types.
        ServerMethodDefinition<Q, R> target = (ServerMethodDefinition<Q, R>) methods.get(method.getFullMethodName());
        if (target == null || method.getType() != MethodDescriptor.MethodType.UNARY) {
            return streams.newCall(method, options);
        }
        return new DirectCall<>(target, options, timer);
    }

    @Override
    public String authority() {
        return "local";
    }
}
