package dev.kindred.rest.http;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Failure;
import dev.kindred.rest.dialect.Dialect;
import dev.kindred.runtime.memory.RequestBudget;
import io.grpc.Channel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import javax.net.ssl.SSLContext;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.http.UriCompliance;
import org.eclipse.jetty.server.AbstractConnectionFactory;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.handler.ErrorHandler;
import org.eclipse.jetty.server.handler.GracefulHandler;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Jetty, serving a routing table. It holds its port from construction, and answers from {@link #start}. */
public final class HttpServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(HttpServer.class);
    private static final int MAX_THREADS = 256;
    private static final int MAX_HEADER_BYTES = 32 * 1024;
    private static final int ACCEPT_QUEUE = 1_024;
    private static final Duration IDLE_TIMEOUT = Duration.ofMinutes(30);
    /** A client that stalls while it sends a body or reads an answer holds memory that others need. */
    private static final Duration STALL_TIMEOUT = Duration.ofMinutes(1);

    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(5);

    private final Server server;
    private final ServerConnector connector;
    private final ApiCalls calls;
    private final RestHandler handler;

    /**
     * @param address port 0 takes any free port
     * @param tls if set, security is on, and every request but a probe needs a key
     * @param ready whether the node is fit to take requests
     */
    public record Options(
            InetSocketAddress address,
            @Nullable SSLContext tls,
            RequestBudget budget,
            BooleanSupplier ready,
            Dialect dialect) {}

    /** @param api a channel to the public gRPC services */
    public HttpServer(Options options, Router router, Channel api) throws IOException {
        QueuedThreadPool threads = new QueuedThreadPool(MAX_THREADS, 4);
        threads.setName("http");
        server = new Server(threads);
        connector = connector(server, options);
        connector.open();
        server.addConnector(connector);
        calls = new ApiCalls(api);
        handler = new RestHandler(router, calls, options);
        server.setHandler(new GracefulHandler(handler));
        server.setErrorHandler(HttpServer::reportProtocolError);
        server.setStopTimeout(STOP_TIMEOUT.toMillis());
    }

    /** How many bodies were turned away for a reason, before they became calls. */
    public int refusedBodies(ErrorCode reason) {
        return handler.refusals(reason);
    }

    private static ServerConnector connector(Server server, Options options) {
        HttpConfiguration http = new HttpConfiguration();
        http.setSendServerVersion(false);
        http.setSendDateHeader(false);
        http.setIdleTimeout(STALL_TIMEOUT.toMillis());
        http.setRequestHeaderSize(MAX_HEADER_BYTES);
        // Ids may hold encoded slashes and dots. No path is ever resolved against files, so none is ambiguous.
        http.setUriCompliance(UriCompliance.UNSAFE);
        SslContextFactory.Server tls = null;
        if (options.tls() != null) {
            tls = new SslContextFactory.Server();
            tls.setSslContext(options.tls());
            http.addCustomizer(new SecureRequestCustomizer(false));
        }
        ServerConnector connector = new ServerConnector(
                server, 1, 1, AbstractConnectionFactory.getFactories(tls, new HttpConnectionFactory(http)));
        connector.setHost(options.address().getHostString());
        connector.setPort(options.address().getPort());
        connector.setAcceptQueueSize(ACCEPT_QUEUE);
        connector.setIdleTimeout(IDLE_TIMEOUT.toMillis());
        connector.setShutdownIdleTimeout(100);
        return connector;
    }

    /** Gives the errors that Jetty raises itself, such as a header that is too long, the dialect's shape. */
    private static boolean reportProtocolError(Request request, Response response, Callback callback)
            throws IOException {
        int status = response.getStatus();
        Object message = request.getAttribute(ErrorHandler.ERROR_MESSAGE);
        ErrorCode code = status == HttpStatus.SERVICE_UNAVAILABLE_503
                ? ErrorCode.NODE_UNAVAILABLE
                : status < 500 ? ErrorCode.MALFORMED_REQUEST : ErrorCode.INTERNAL;
        Failure failure = new KindredException(
                        code, message == null ? HttpStatus.getMessage(status) : message.toString())
                .failure();
        RestHandler.send(request, response, RestResponse.failed(status, failure), callback);
        return true;
    }

    public void start() throws IOException {
        try {
            server.start();
        } catch (Exception e) {
            throw new IOException("the HTTP server did not start: " + e.getMessage(), e);
        }
    }

    public int port() {
        return connector.getLocalPort();
    }

    /** Lets running requests finish, for a few seconds, and stops. */
    @Override
    public void close() {
        try {
            server.stop();
        } catch (Exception e) {
            LOG.warn("Some HTTP requests were still running at shutdown: {}", e.toString());
        }
        connector.close();
        calls.close();
    }
}
