package dev.kindred.node.transport;

import static java.util.Objects.requireNonNull;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import io.grpc.ForwardingServerCallListener;
import io.grpc.KnownLength;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.ServerInterceptors;
import io.grpc.ServerServiceDefinition;
import io.grpc.protobuf.ProtoMethodDescriptorSupplier;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Keeps clients' gRPC requests from filling the heap: each holds its weight of a budget until it is answered. */
final class Admission implements ServerInterceptor {
    private final RequestLimits limits;
    private final Semaphore freeBytes;
    private volatile boolean draining;

    Admission(RequestLimits limits) {
        this.limits = limits;
        this.freeBytes = new Semaphore(limits.budgetBytes());
    }

    /** The service, with its requests admitted before they are parsed. */
    ServerServiceDefinition before(ServerServiceDefinition service) {
        return ServerInterceptors.intercept(
                ServerInterceptors.useMarshalledMessages(service, new Unparsed(), new Untouched()), this);
    }

    @Override
    public <Q, R> ServerCall.Listener<Q> interceptCall(
            ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
        var schema = (ProtoMethodDescriptorSupplier)
                requireNonNull(call.getMethodDescriptor().getSchemaDescriptor());
        return new ForwardingServerCallListener.SimpleForwardingServerCallListener<>(next.startCall(call, headers)) {
            private int heldBytes;

            @Override
            public void onMessage(Q request) {
                heldBytes += take(RequestScale.weigh(
                        (byte[]) request, schema.getMethodDescriptor().getInputType()));
                super.onMessage(request);
            }

            @Override
            public void onComplete() {
                freeBytes.release(heldBytes);
                super.onComplete();
            }

            @Override
            public void onCancel() {
                freeBytes.release(heldBytes);
                super.onCancel();
            }
        };
    }

    /**
     * Refuses new requests, and waits for those under way. A client that is refused knows that nothing was done, and so
     * can take even a conditional write to another node.
     */
    void drain(Duration patience) throws InterruptedException {
        draining = true;
        if (freeBytes.tryAcquire(limits.budgetBytes(), patience.toMillis(), TimeUnit.MILLISECONDS)) {
            freeBytes.release(limits.budgetBytes());
        }
    }

    private int take(long bytes) {
        if (draining) {
            throw new KindredException(ErrorCode.OVERLOADED, "the node is shutting down; try another");
        }
        if (bytes > limits.maxBytes()) {
            throw new KindredException(
                    ErrorCode.REQUEST_TOO_LARGE,
                    "the request would take " + (bytes >> 20) + " MB of memory, and this node's limit is "
                            + (limits.maxBytes() >> 20) + " MB; send it in smaller parts");
        }
        if (!freeBytes.tryAcquire((int) bytes)) {
            throw new KindredException(ErrorCode.OVERLOADED, "the node has too many requests in memory; retry later");
        }
        return (int) bytes;
    }

    private static final class Unparsed implements MethodDescriptor.Marshaller<byte[]> {
        @Override
        public InputStream stream(byte[] bytes) {
            return new ByteArrayInputStream(bytes);
        }

        @Override
        public byte[] parse(InputStream input) {
            try {
                return input instanceof KnownLength ? readKnownLength(input) : input.readAllBytes();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        private static byte[] readKnownLength(InputStream input) throws IOException {
            byte[] bytes = new byte[input.available()];
            new DataInputStream(input).readFully(bytes);
            return bytes;
        }
    }

    private static final class Untouched implements MethodDescriptor.Marshaller<InputStream> {
        @Override
        public InputStream stream(InputStream response) {
            return response;
        }

        @Override
        public InputStream parse(InputStream response) {
            return response;
        }
    }
}
