package dev.kindred.node.transport;

import static java.util.Objects.requireNonNull;

import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.Context;
import io.grpc.Contexts;
import io.grpc.Deadline;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerMethodDefinition;
import io.grpc.Status;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One unary call of a {@link DirectChannel}: it hands the request to the handler, and the reply back, uncopied. */
final class DirectCall<Q, R> extends ClientCall<Q, R> {
    private final ServerMethodDefinition<Q, R> target;
    private final Executor callbacks;
    private final Context.CancellableContext context;
    private final AtomicBoolean closed = new AtomicBoolean();
    private @Nullable Listener<R> caller;
    private Metadata headers = new Metadata();
    private @Nullable Q request;

    DirectCall(ServerMethodDefinition<Q, R> target, CallOptions options, ScheduledExecutorService timer) {
        this.target = target;
        // A blocking stub waits on its own executor, and wakes only when something runs there.
        this.callbacks = Objects.requireNonNullElse(options.getExecutor(), Runnable::run);
        Deadline deadline = options.getDeadline();
        this.context = deadline == null
                ? Context.current().withCancellation()
                : Context.current().withDeadline(deadline, timer);
    }

    @Override
    public void start(Listener<R> listener, Metadata metadata) {
        caller = listener;
        headers = metadata;
    }

    @Override
    public void request(int messages) {}

    @Override
    public void sendMessage(Q message) {
        request = message;
    }

    @Override
    public void halfClose() {
        if (!context.isCancelled()) {
            context.run(this::handle);
        }
        if (!closed.get()) {
            context.addListener(
                    ended -> close(null, Contexts.statusFromCancelled(ended), new Metadata()), Runnable::run);
        }
    }

    @Override
    public void cancel(@Nullable String message, @Nullable Throwable cause) {
        close(null, Status.CANCELLED.withDescription(message).withCause(cause), new Metadata());
    }

    private void handle() {
        ServerCall.Listener<Q> handler = target.getServerCallHandler().startCall(new ServerSide(), headers);
        handler.onMessage(requireNonNull(request));
        handler.onHalfClose();
    }

    private void close(@Nullable R response, Status status, Metadata trailers) {
        Listener<R> listener = caller;
        if (closed.compareAndSet(false, true) && listener != null) {
            context.close();
            callbacks.execute(() -> {
                if (response != null) {
                    listener.onMessage(response);
                }
                listener.onClose(status, trailers);
            });
        }
    }

    private final class ServerSide extends ServerCall<Q, R> {
        private @Nullable R response;

        @Override
        public void request(int messages) {}

        @Override
        public void sendHeaders(Metadata metadata) {}

        @Override
        public void sendMessage(R message) {
            response = message;
        }

        @Override
        public void close(Status status, Metadata trailers) {
            DirectCall.this.close(response, status, trailers);
        }

        @Override
        public boolean isCancelled() {
            return context.isCancelled();
        }

        @Override
        public MethodDescriptor<Q, R> getMethodDescriptor() {
            return target.getMethodDescriptor();
        }
    }
}
