package dev.kindred.node.transport;

import static java.util.Objects.requireNonNull;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.v1.ErrorCode;
import io.grpc.ForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.StatusRuntimeException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one place where what a service throws becomes a status. */
final class FailureInterceptor implements ServerInterceptor {
    private static final Logger LOG = LoggerFactory.getLogger(FailureInterceptor.class);

    @Override
    public <Q, R> ServerCall.Listener<Q> interceptCall(
            ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
        try {
            return new Guard<>(call, next.startCall(call, headers));
        } catch (RuntimeException e) {
            fail(call, e);
            return new ServerCall.Listener<>() {};
        }
    }

    static void fail(ServerCall<?, ?> call, Throwable thrown) {
        KindredException failure = Statuses.toException(thrown);
        if (failure.code() == ErrorCode.INTERNAL) {
            LOG.error("{} failed", call.getMethodDescriptor().getFullMethodName(), thrown);
        }
        StatusRuntimeException status = Statuses.toStatus(failure);
        call.close(status.getStatus(), requireNonNull(status.getTrailers()));
    }

    private static final class Guard<Q> extends ForwardingServerCallListener.SimpleForwardingServerCallListener<Q> {
        private final ServerCall<Q, ?> call;
        private boolean failed;

        Guard(ServerCall<Q, ?> call, ServerCall.Listener<Q> handler) {
            super(handler);
            this.call = call;
        }

        @Override
        public void onMessage(Q message) {
            guard(() -> super.onMessage(message));
        }

        @Override
        public void onHalfClose() {
            guard(super::onHalfClose);
        }

        @Override
        public void onReady() {
            guard(super::onReady);
        }

        private void guard(Runnable step) {
            if (failed) {
                return;
            }
            try {
                step.run();
            } catch (RuntimeException | StackOverflowError e) {
                failed = true;
                fail(call, e);
            }
        }
    }
}
