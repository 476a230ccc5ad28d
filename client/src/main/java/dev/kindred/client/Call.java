package dev.kindred.client;

import dev.kindred.client.errors.KindredClientException;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.v1.ErrorCode;
import io.grpc.CallOptions;
import io.grpc.ClientStreamTracer;
import io.grpc.Context;
import io.grpc.Deadline;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.StreamObserver;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One request, through as many attempts as are safe. Attempts never overlap. */
final class Call<Q, R> {
    /** Counts only attempts that reached a node. With the pauses between them, they span about seven seconds. */
    private static final int MAX_ATTEMPTS = 16;

    private static final long FIRST_PAUSE_MILLIS = 5;
    private static final long LONGEST_PAUSE_MILLIS = 1_000;
    private static final long CONNECT_POLL_MILLIS = 20;
    private static final long RECONNECT_POLL_MILLIS = 100;

    private final Connection connection;
    private final MethodDescriptor<Q, R> method;
    private final Q request;
    private final RetryPolicy retryPolicy;
    private final Deadline deadline;
    private final CompletableFuture<R> answer = new CallFuture<>();

    /**
     * Runs outside the current gRPC context, so as not to inherit the deadline of a call that the caller is serving.
     */
    private final Context.CancellableContext lifetime = Context.ROOT.withCancellation();

    private int attempts;
    private @Nullable Deadline reconnectBy;
    private @Nullable KindredException lastFailure;

    /** The failure of an attempt that may have been carried out. */
    private @Nullable KindredException doubt;

    Call(Connection connection, MethodDescriptor<Q, R> method, Q request, RetryPolicy retryPolicy, Duration timeout) {
        this.connection = connection;
        this.method = method;
        this.request = request;
        this.retryPolicy = retryPolicy;
        this.deadline = after(timeout);
    }

    private static Deadline after(Duration time) {
        return Deadline.after(TimeUnit.NANOSECONDS.convert(time), TimeUnit.NANOSECONDS);
    }

    CompletableFuture<R> start() {
        var unused = answer.whenComplete((response, failure) -> {
            if (answer.isCancelled()) {
                lifetime.cancel(failure);
            }
        });
        attempt(null);
        return answer;
    }

    private void attempt(Endpoints.@Nullable Endpoint avoided) {
        if (answer.isDone()) {
            return;
        }
        if (connection.isClosed()) {
            fail(ErrorCode.CANCELLED, "the client is closed", null);
        } else if (deadline.isExpired()) {
            String why = lastFailure == null ? "no connection to " + connection.endpoints() : lastFailure.reason();
            fail(ErrorCode.TIMED_OUT, "the call ran out of time: " + why, lastFailure);
        } else {
            connection
                    .endpoints()
                    .choose(avoided)
                    .ifPresentOrElse(
                            endpoint -> lifetime.run(() -> new Attempt(endpoint).send()),
                            () -> retry(CONNECT_POLL_MILLIS, avoided));
        }
    }

    private void unsent(KindredException failure, Endpoints.Endpoint endpoint) {
        lastFailure = failure;
        if (reconnectBy == null) {
            reconnectBy = after(connection.reconnectFor());
        }
        if (reconnectBy.isExpired()) {
            Throwable root = failure;
            while (root.getCause() != null) {
                root = root.getCause();
            }
            fail(
                    ErrorCode.NODE_UNAVAILABLE,
                    "cannot connect to " + connection.endpoints() + " (" + root.getMessage()
                            + "); each must be a node's gRPC port, with TLS on both sides or on neither",
                    failure);
        } else {
            retry(RECONNECT_POLL_MILLIS, endpoint);
        }
    }

    private void failed(KindredException failure, Endpoints.Endpoint endpoint) {
        lastFailure = failure;
        reconnectBy = null;
        boolean mayRepeat = switch (failure.code()) {
            // A node that is shutting down also answers OVERLOADED.
            case OVERLOADED -> true;
            case NODE_UNAVAILABLE, SHARD_UNAVAILABLE, NOT_LEADER, NO_MASTER, CANCELLED -> {
                doubt = failure;
                yield retryPolicy != RetryPolicy.NEVER;
            }
            default -> false;
        };
        if (mayRepeat && ++attempts < MAX_ATTEMPTS) {
            long pauseMillis = Math.min(FIRST_PAUSE_MILLIS << (attempts - 1), LONGEST_PAUSE_MILLIS);
            retry(ThreadLocalRandom.current().nextLong(pauseMillis / 2, pauseMillis + 1), endpoint);
        } else if (doubt != null && leavesInDoubt(failure.code())) {
            fail(
                    doubt.code(),
                    "the request may or may not have been applied: " + doubt.reason() + "; sent again, it met: "
                            + failure.reason(),
                    doubt);
        } else {
            answer.completeExceptionally(KindredClientException.of(failure.failure(), failure.getCause()));
        }
    }

    /** Whether this error would tell the caller that nothing was done, though an earlier attempt may have applied. */
    private boolean leavesInDoubt(ErrorCode code) {
        return code == ErrorCode.OVERLOADED
                || (retryPolicy == RetryPolicy.DISTRUSTING_CONFLICTS
                        && (code == ErrorCode.VERSION_CONFLICT || code == ErrorCode.DOCUMENT_NOT_FOUND));
    }

    private void retry(long pauseMillis, Endpoints.@Nullable Endpoint avoided) {
        connection.later(
                Math.min(pauseMillis, deadline.timeRemaining(TimeUnit.MILLISECONDS) + 1), () -> attempt(avoided));
    }

    private void fail(ErrorCode code, String reason, @Nullable Throwable cause) {
        answer.completeExceptionally(KindredClientException.of(code, reason, cause));
    }

    /** Notes whether the request left this process: one that did not can always be sent again. */
    private final class Attempt extends ClientStreamTracer.Factory implements StreamObserver<R> {
        private final Endpoints.Endpoint endpoint;
        private volatile boolean sent;

        Attempt(Endpoints.Endpoint endpoint) {
            this.endpoint = endpoint;
        }

        void send() {
            CallOptions options = CallOptions.DEFAULT.withDeadline(deadline).withStreamTracerFactory(this);
            ClientCalls.asyncUnaryCall(endpoint.channel().newCall(method, options), request, this);
        }

        /** gRPC opens a second stream only if the server is known not to have seen the first. */
        @Override
        public ClientStreamTracer newClientStreamTracer(ClientStreamTracer.StreamInfo info, Metadata headers) {
            sent = false;
            return new ClientStreamTracer() {
                @Override
                public void outboundHeaders() {
                    sent = true;
                }
            };
        }

        @Override
        public void onNext(R response) {
            answer.complete(response);
        }

        @Override
        public void onCompleted() {
            if (!answer.isDone()) {
                fail(ErrorCode.INTERNAL, "the node ended the call with no answer", null);
            }
        }

        @Override
        public void onError(Throwable thrown) {
            if (answer.isDone()) {
                return;
            }
            KindredException failure = Statuses.toException(thrown);
            if (sent || failure.code() == ErrorCode.TIMED_OUT) {
                failed(failure, endpoint);
            } else {
                unsent(failure, endpoint);
            }
        }
    }
}
