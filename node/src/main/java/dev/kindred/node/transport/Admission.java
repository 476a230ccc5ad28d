package dev.kindred.node.transport;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.runtime.memory.RequestBudget;
import dev.kindred.runtime.memory.RequestShare;
import io.grpc.Context;
import io.grpc.Contexts;
import io.grpc.ForwardingServerCallListener;
import io.grpc.KnownLength;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.ServerInterceptors;
import io.grpc.ServerServiceDefinition;
import io.grpc.ServerStreamTracer;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.ProtoMethodDescriptorSupplier;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps clients' gRPC requests from filling memory. Each is charged to the {@link RequestBudget} as it arrives, as it is
 * inflated and before it is parsed. gRPC hands over only whole messages, so their arrival is watched by a tracer, which
 * the server must be given.
 */
final class Admission extends ServerStreamTracer.Factory implements ServerInterceptor {
    private static final Context.Key<Arrival> ARRIVAL = Context.key("arrival");

    private final RequestBudget budget;
    private final Semaphore idle = new Semaphore(Integer.MAX_VALUE);
    private volatile boolean draining;

    Admission(RequestBudget budget) {
        this.budget = budget;
    }

    /** The service, with its requests admitted before they are parsed. */
    ServerServiceDefinition before(ServerServiceDefinition service) {
        return ServerInterceptors.intercept(ServerInterceptors.useMarshalledMessages(service, new Unparsed()), this);
    }

    @Override
    public ServerStreamTracer newServerStreamTracer(String fullMethodName, Metadata headers) {
        return new Arrival();
    }

    @Override
    @SuppressWarnings("unchecked") // before() made the messages streams
    public <Q, R> ServerCall.Listener<Q> interceptCall(
            ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
        RequestShare share = budget.open();
        Gate gate = new Gate(call, share);
        // No byte of a message is read until the handler has started and asked for one.
        ARRIVAL.get().onBytes = total -> gate.pass(() -> share.receive(total));
        gate.open((ServerCall.Listener<InputStream>) Contexts.interceptCall(share.context(), call, headers, next));
        return (ServerCall.Listener<Q>) gate;
    }

    /**
     * Refuses new requests, and waits for those under way. A client that is refused knows that nothing was done, and so
     * can take even a conditional write to another node.
     */
    void drain(Duration wait) throws InterruptedException {
        draining = true;
        if (idle.tryAcquire(Integer.MAX_VALUE, wait.toMillis(), TimeUnit.MILLISECONDS)) {
            idle.release(Integer.MAX_VALUE);
        }
    }

    /** Wraps the handler of one call, and passes it no more events once the call has been refused. */
    private final class Gate extends ForwardingServerCallListener<InputStream> {
        private final ServerCall<?, ?> call;
        private final RequestShare share;
        private final AtomicBoolean refused = new AtomicBoolean();
        private ServerCall.@Nullable Listener<InputStream> handler;
        private int admittedMessages;

        Gate(ServerCall<?, ?> call, RequestShare share) {
            this.call = call;
            this.share = share;
        }

        void open(ServerCall.Listener<InputStream> started) {
            handler = started;
        }

        /** Runs on the transport's thread too, while the request is still arriving and the handler has not run. */
        void pass(Runnable step) {
            try {
                if (!refused.get()) {
                    step.run();
                }
            } catch (RuntimeException e) {
                if (refused.compareAndSet(false, true)) {
                    FailureInterceptor.fail(call, e);
                }
            }
        }

        @Override
        protected ServerCall.Listener<InputStream> delegate() {
            return requireNonNull(handler);
        }

        @Override
        public void onMessage(InputStream request) {
            pass(() -> admit(request));
        }

        @Override
        public void onHalfClose() {
            if (!refused.get()) {
                super.onHalfClose();
            }
        }

        @Override
        public void onComplete() {
            release();
            super.onComplete();
        }

        @Override
        public void onCancel() {
            release();
            super.onCancel();
        }

        @SuppressWarnings("try") // the duplicate is held, not used
        private void admit(InputStream request) {
            if (draining || !idle.tryAcquire()) {
                throw new KindredException(ErrorCode.OVERLOADED, "the node is shutting down; try another");
            }
            admittedMessages++;
            var schema = (ProtoMethodDescriptorSupplier)
                    requireNonNull(call.getMethodDescriptor().getSchemaDescriptor());
            Descriptor type = schema.getMethodDescriptor().getInputType();
            try {
                byte[] bytes = read(request);
                share.addParsed(RequestSizeEstimator.weighObjects(bytes, type));
                try (RequestShare.Duplicate unused = share.duplicate(bytes.length)) {
                    super.onMessage(new ByteArrayInputStream(bytes));
                }
            } catch (IOException e) {
                throw malformed(type, e);
            } catch (StatusRuntimeException e) {
                // gRPC reports a message that does not parse as an internal error, but it is the client's.
                throw e.getCause() instanceof InvalidProtocolBufferException cause ? malformed(type, cause) : e;
            }
        }

        /** A message that is not compressed was charged as it arrived. */
        private byte[] read(InputStream request) throws IOException {
            if (!(request instanceof KnownLength)) {
                return share.read(request, -1);
            }
            byte[] bytes = new byte[request.available()];
            new DataInputStream(request).readFully(bytes);
            return bytes;
        }

        private void release() {
            share.close();
            idle.release(admittedMessages);
        }

        private static KindredException malformed(Descriptor type, IOException cause) {
            return new KindredException(
                    ErrorCode.MALFORMED_REQUEST,
                    "the request is not a " + type.getName() + ": " + cause.getMessage(),
                    cause);
        }
    }

    /** Counts the bytes of one call. Those of other nodes' calls are not charged. */
    private static final class Arrival extends ServerStreamTracer {
        private volatile LongConsumer onBytes = total -> {};
        private long totalBytes;

        @Override
        public Context filterContext(Context context) {
            return context.withValue(ARRIVAL, this);
        }

        @Override
        public void inboundWireSize(long bytes) {
            totalBytes += bytes;
            onBytes.accept(totalBytes);
        }
    }

    private static final class Unparsed implements MethodDescriptor.Marshaller<InputStream> {
        @Override
        public InputStream stream(InputStream message) {
            return message;
        }

        @Override
        public InputStream parse(InputStream message) {
            return message;
        }
    }
}
