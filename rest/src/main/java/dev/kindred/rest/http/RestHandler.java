package dev.kindred.rest.http;

import com.google.common.base.Strings;
import com.google.common.collect.ConcurrentHashMultiset;
import com.google.common.collect.Multiset;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Failure;
import dev.kindred.rest.dialect.Dialect;
import dev.kindred.rest.dialect.RequestDialect;
import dev.kindred.rest.json.FailureJson;
import dev.kindred.runtime.memory.RequestBudget;
import dev.kindred.runtime.memory.RequestShare;
import io.grpc.Context;
import io.grpc.StatusRuntimeException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves each request on one thread: finds its route, runs it, and turns any failure into the dialect's error. */
final class RestHandler extends Handler.Abstract {
    private static final Logger LOG = LoggerFactory.getLogger(RestHandler.class);
    private static final int RETRY_AFTER_SECONDS = 1;
    private static final int MIN_COMPRESSED_BYTES = 1_024;

    private final Router router;
    private final ApiCalls api;
    private final RequestBudget budget;
    private final Multiset<ErrorCode> refusals = ConcurrentHashMultiset.create();
    private final BrowserGuard browsers;
    private final boolean secured;
    private final BooleanSupplier ready;
    private final Dialect dialect;

    RestHandler(Router router, ApiCalls api, HttpServer.Options options) {
        this.router = router;
        this.api = api;
        this.budget = options.budget();
        this.secured = options.tls() != null;
        this.ready = options.ready();
        this.dialect = options.dialect();
        this.browsers =
                new BrowserGuard(!secured && options.address().getAddress().isLoopbackAddress());
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) throws IOException {
        RestResponse probe = Probes.answer(request.getHttpURI().getPath(), ready);
        if (probe != null) {
            send(request, response, probe, callback);
            return true;
        }
        // A connection is idle while its request is being served, and must not time out for that.
        request.addIdleTimeoutListener(timeout -> false);
        RequestShare share = budget.open();
        Context context = RequestDialect.negotiate(dialect, acceptOf(request)).addTo(share.context());
        Context previous = context.attach();
        try {
            send(request, response, serve(request, response, share), Callback.from(share::close, callback));
        } catch (IOException | RuntimeException | Error e) {
            share.close();
            throw e;
        } finally {
            context.detach(previous);
        }
        return true;
    }

    /** How many requests failed for a reason before they became calls. */
    int refusals(ErrorCode reason) {
        return refusals.count(reason);
    }

    private RestResponse serve(Request request, Response response, RequestShare share) throws IOException {
        OutputOptions presentation = OutputOptions.PLAIN;
        try {
            ProductCheck.apply(dialect, request, response);
            browsers.check(request);
            if (secured) {
                api.authenticate(request);
            }
            Parameters parameters = new Parameters(request.getHttpURI().getQuery());
            presentation = OutputOptions.read(parameters);
            return presentation.apply(route(request, response, parameters, RequestBodies.read(request, share)));
        } catch (RuntimeException | StackOverflowError e) {
            Failure failure = Statuses.toException(e).failure();
            if (e instanceof KindredException) {
                refusals.add(failure.getCode());
            }
            if (failure.getCode() == ErrorCode.INTERNAL && !(e instanceof StatusRuntimeException)) {
                LOG.error(
                        "{} {} failed",
                        request.getMethod(),
                        request.getHttpURI().getPath(),
                        e);
            }
            if (failure.getCode() == ErrorCode.UNAUTHENTICATED) {
                response.getHeaders().put(HttpHeader.WWW_AUTHENTICATE, "Basic realm=\"Kindred\", charset=\"UTF-8\"");
            }
            return presentation.unfiltered().apply(RestResponse.failed(FailureJson.statusOf(failure), failure));
        }
    }

    private RestResponse route(Request request, Response response, Parameters parameters, byte[] body) {
        String method = request.getMethod();
        String path = request.getHttpURI().getPath();
        Set<String> allowed = new TreeSet<>();
        for (Router.Match match : router.match(path)) {
            Route route = match.routes().get(method);
            if (route != null) {
                String accept = acceptOf(request);
                RestRequest read = new RestRequest(method, path, match.variables(), parameters, body, accept);
                Route.Call call = read.prepare(route);
                read.warnings()
                        .headerValues()
                        .forEach(warning -> response.getHeaders().add(HttpHeader.WARNING, warning));
                return api.run(call, request, parameters.timeout());
            }
            allowed.addAll(match.routes().keySet());
        }
        if (allowed.isEmpty()) {
            throw KindredException.unsupported("[" + method + " " + path + "]");
        }
        response.getHeaders().put(HttpHeader.ALLOW, String.join(",", allowed));
        return RestResponse.failed(
                405,
                KindredException.illegalArgument("[" + path + "] takes " + allowed + ", not [" + method + "]")
                        .failure());
    }

    private static String acceptOf(Request request) {
        return Strings.nullToEmpty(request.getHeaders().get(HttpHeader.ACCEPT));
    }

    static void send(Request request, Response response, RestResponse answer, Callback callback) throws IOException {
        HttpFields.Mutable headers = response.getHeaders();
        byte[] body = answer.body();
        if (body.length >= MIN_COMPRESSED_BYTES
                && request.getHeaders()
                        .getQualityCSV(HttpHeader.ACCEPT_ENCODING)
                        .contains("gzip")) {
            body = gzip(body);
            headers.put(HttpHeader.CONTENT_ENCODING, "gzip");
        }
        response.setStatus(answer.status());
        String type = answer.contentType();
        headers.put(
                HttpHeader.CONTENT_TYPE,
                type.equals(RestResponse.JSON) ? RequestDialect.current().jsonMediaType(type) : type);
        headers.put(HttpHeader.CONTENT_LENGTH, body.length);
        if (answer.retryLater()) {
            headers.put(HttpHeader.RETRY_AFTER, RETRY_AFTER_SECONDS);
        }
        headers.put("X-Content-Type-Options", "nosniff");
        headers.put("X-Frame-Options", "DENY");
        response.write(true, ByteBuffer.wrap(body), callback);
    }

    private static byte[] gzip(byte[] body) throws IOException {
        ByteArrayOutputStream compressed = new ByteArrayOutputStream(body.length / 4);
        try (GZIPOutputStream output = new GZIPOutputStream(compressed) {
            {
                def.setLevel(Deflater.BEST_SPEED);
            }
        }) {
            output.write(body);
        }
        return compressed.toByteArray();
    }
}
