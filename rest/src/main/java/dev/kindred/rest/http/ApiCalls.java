package dev.kindred.rest.http;

import dev.kindred.proto.calls.Credentials;
import dev.kindred.proto.v1.AuthenticateRequest;
import dev.kindred.proto.v1.SecurityGrpc;
import io.grpc.Channel;
import io.grpc.ClientInterceptors;
import io.grpc.Context;
import io.grpc.Metadata;
import io.grpc.stub.MetadataUtils;
import java.io.IOException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.io.SocketChannelEndPoint;
import org.eclipse.jetty.server.Request;

/** Runs a route's gRPC calls with the HTTP client's credentials and deadline, and cancels them if it disconnects. */
final class ApiCalls implements AutoCloseable {

    private static final long HANG_UP_CHECK_MILLIS = 250;

    private final Channel api;
    private final Map<Context.CancellableContext, EndPoint> running = new ConcurrentHashMap<>();
    private final ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(
            1, Thread.ofPlatform().daemon().name("http-timer").factory());

    ApiCalls(Channel api) {
        this.api = api;
        timer.setRemoveOnCancelPolicy(true);
        var unused = timer.scheduleWithFixedDelay(
                this::cancelAbandoned, HANG_UP_CHECK_MILLIS, HANG_UP_CHECK_MILLIS, TimeUnit.MILLISECONDS);
    }

    RestResponse run(Route.Call call, Request request, Optional<Duration> timeout) {
        Context.CancellableContext context = timeout.map(
                        limit -> Context.current().withDeadlineAfter(limit.toNanos(), TimeUnit.NANOSECONDS, timer))
                .orElseGet(Context.current()::withCancellation);
        running.put(context, request.getConnectionMetaData().getConnection().getEndPoint());
        Context previous = context.attach();
        try {
            return call.run(asSender(request));
        } finally {
            running.remove(context);
            context.detachAndCancel(previous, null);
        }
    }

    /** Fails unless the request has a valid key, so that an unauthenticated body is never read or parsed. */
    void authenticate(Request request) {
        var unused =
                SecurityGrpc.newBlockingStub(asSender(request)).authenticate(AuthenticateRequest.getDefaultInstance());
    }

    private Channel asSender(Request request) {
        String credentials = request.getHeaders().get(HttpHeader.AUTHORIZATION);
        if (credentials == null) {
            return api;
        }
        Metadata headers = new Metadata();
        headers.put(Credentials.AUTHORIZATION, credentials);
        return ClientInterceptors.intercept(api, MetadataUtils.newAttachHeadersInterceptor(headers));
    }

    private void cancelAbandoned() {
        running.forEach((context, endPoint) -> {
            if (hasHungUp(endPoint)) {
                context.cancel(null);
            }
        });
    }

    /**
     * Jetty does not read a connection while its request is being served, so it would not notice a disconnect. A socket
     * that is readable yet has no bytes has been closed. This check consumes nothing of a pipelined request.
     */
    private static boolean hasHungUp(EndPoint endPoint) {
        if (endPoint instanceof EndPoint.Wrapper encrypted) {
            return hasHungUp(encrypted.unwrap());
        }
        if (!(endPoint instanceof SocketChannelEndPoint connection)) {
            return false;
        }
        SocketChannel socket = connection.getChannel();
        try (Selector selector = Selector.open()) {
            socket.register(selector, SelectionKey.OP_READ);
            return selector.selectNow() > 0 && socket.socket().getInputStream().available() == 0;
        } catch (IOException e) {
            return !socket.isOpen();
        }
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }
}
