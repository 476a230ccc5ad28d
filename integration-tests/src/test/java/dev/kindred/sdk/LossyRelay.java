package dev.kindred.sdk;

import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.v1.DocumentsGrpc;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.IndicesGrpc;
import dev.kindred.proto.v1.ReindexGrpc;
import dev.kindred.proto.v1.SearchGrpc;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.Context;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerServiceDefinition;
import io.grpc.ServiceDescriptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.ServerCalls;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Supplier;

/** Stands before a node, and fails calls as a broken connection or a busy node would. */
final class LossyRelay implements AutoCloseable {
    enum Fault {
        LOSE_REQUEST,
        LOSE_ANSWER,
        REFUSE,
        STALL
    }

    /** Each call that is not a get takes the next of these, if there is one. */
    final Queue<Fault> faults = new ConcurrentLinkedQueue<>();

    /** The calls that have been left unanswered. */
    final BlockingQueue<Context> stalled = new LinkedBlockingQueue<>();

    private final Server server;

    LossyRelay(Channel node) throws IOException {
        var builder = NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
        for (ServiceDescriptor service : List.of(
                DocumentsGrpc.getServiceDescriptor(),
                IndicesGrpc.getServiceDescriptor(),
                SearchGrpc.getServiceDescriptor(),
                ReindexGrpc.getServiceDescriptor())) {
            ServerServiceDefinition.Builder relayed = ServerServiceDefinition.builder(service);
            service.getMethods().forEach(method -> relay(relayed, method, node));
            builder.addService(relayed.build());
        }
        server = builder.build().start();
    }

    private <Q, R> void relay(ServerServiceDefinition.Builder service, MethodDescriptor<Q, R> method, Channel node) {
        service.addMethod(method, ServerCalls.asyncUnaryCall((request, observer) -> {
            Supplier<R> forward = () -> ClientCalls.blockingUnaryCall(node, method, CallOptions.DEFAULT, request);
            try {
                switch (method.getBareMethodName().startsWith("Get") ? null : faults.poll()) {
                    case null -> Replies.reply(observer, forward.get());
                    case LOSE_REQUEST -> throw Status.UNAVAILABLE.asRuntimeException();
                    case LOSE_ANSWER ->
                        throw Status.UNAVAILABLE
                                .withDescription("lost " + forward.get())
                                .asRuntimeException();
                    case REFUSE -> throw Statuses.toStatus(new KindredException(ErrorCode.OVERLOADED, "busy"));
                    case STALL -> stalled.add(Context.current());
                }
            } catch (StatusRuntimeException e) {
                observer.onError(e);
            }
        }));
    }

    String address() {
        return "127.0.0.1:" + server.getPort();
    }

    @Override
    public void close() {
        server.shutdownNow();
    }
}
