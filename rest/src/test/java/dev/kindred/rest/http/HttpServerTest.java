package dev.kindred.rest.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.rest.dialect.Dialect;
import dev.kindred.rest.json.Json;
import dev.kindred.runtime.memory.HeapPool;
import dev.kindred.runtime.memory.RequestBudget;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.Context;
import io.grpc.MethodDescriptor;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HttpServerTest {
    private static final HttpClient CLIENT = HttpClient.newHttpClient();
    private static final AtomicInteger CHANGES = new AtomicInteger();
    private static final CountDownLatch WAITING = new CountDownLatch(1);
    private static final CountDownLatch CANCELLED = new CountDownLatch(1);
    private static HttpServer server;

    @BeforeAll
    static void start() throws IOException {
        Router router = new Router();
        router.add(
                "GET POST",
                request -> {
                    byte[] body = request.body();
                    return api -> RestResponse.json(
                            200, json -> json.writeTree(Json.parse(body).node()));
                },
                "/_echo");
        router.add(
                "GET",
                request -> api -> RestResponse.text(request.path("index") + "|" + request.path("id")),
                "/{index}/_doc/{id}");
        router.add("POST", request -> api -> RestResponse.text("change " + CHANGES.incrementAndGet()), "/_change");
        router.add(
                "GET",
                request -> api -> {
                    Context.current().addListener(context -> CANCELLED.countDown(), Runnable::run);
                    WAITING.countDown();
                    Uninterruptibles.awaitUninterruptibly(CANCELLED);
                    return RestResponse.text("done");
                },
                "/_wait");
        server = new HttpServer(
                new HttpServer.Options(
                        new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                        null,
                        new RequestBudget(200_000, 400_000, HeapPool.unlimited()),
                        () -> true,
                        Dialect.OPENSEARCH),
                router,
                new NoServices());
        server.start();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void getTakesABodyWithAByteOrderMarkAndComments() throws Exception {
        assertThat(send("GET", "/_echo", "\uFEFF{/* why */\"a\":1}\r\n").body()).isEqualTo("{\"a\":1}");
    }

    @Test
    void anIdKeepsItsSlashesSpacesAndScript() throws Exception {
        assertThat(send("GET", "/fleet/_doc/a%2Fb%20c+%25%C3%85;x", "").body()).isEqualTo("fleet|a/b c+%Å;x");
    }

    @Test
    void whatARouteDoesNotReadIsRefusedBeforeAnythingChanges() throws Exception {
        assertRefused(send("POST", "/_change?colour=red", ""), 400, "colour");
        assertRefused(send("POST", "/_change", "{\"a\":1}"), 400, "does not take a body");
        assertThat(CHANGES).hasValue(0);
    }

    @Test
    void badRequestsNameTheirCause() throws Exception {
        assertRefused(send("POST", "/_echo", "{\"a\":\n}"), 400, "line 2");
        assertRefused(send("POST", "/_echo", "{\"a\":1,\"a\":2}"), 400, "Duplicate");
        assertRefused(send("POST", "/_echo", "[".repeat(5_000)), 400, "nesting depth");
        assertRefused(send("GET", "/_nothing/_doc/1", ""), 400, "/_nothing/_doc/1");
        assertRefused(send("GET", "/fleet/_doc/%FF", ""), 400, "UTF-8");
        assertRefused(send("DELETE", "/_echo", ""), 405, "[GET, POST]");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a.b       | {"a":[{"b":1.50},{"b":{"c":2}}]}
            **.c      | {"a":[{"b":{"c":2}}],"de":{"c":3}}
            d*        | {"de":{"c":3}}
            -a,-de.c  | {}
            a,-a.b.c  | {"a":[{"b":1.50}]}
            nothing   | {}
            """)
    void filterPathKeepsAndDrops(String paths, String expected) throws Exception {
        RestResponse answer = RestResponse.json(
                200, json -> json.writeRawValue("{\"a\":[{\"b\":1.50},{\"b\":{\"c\":2}}],\"de\":{\"c\":3}}"));
        assertThat(new OutputOptions(false, PathFilter.of(List.of(paths.split(","))))
                        .apply(answer)
                        .body())
                .asString(UTF_8)
                .isEqualTo(expected);
    }

    @Test
    void gzipWorksBothWaysAndTheLimitCountsDecompressedBytes() throws Exception {
        String body = "{\"a\":\"" + "x".repeat(150_000) + "\"}";
        HttpResponse<InputStream> response = CLIENT.send(
                gzipped(body).header("Accept-Encoding", "gzip").build(), HttpResponse.BodyHandlers.ofInputStream());
        assertThat(new GZIPInputStream(response.body())).hasContent(body);
        assertRefused(CLIENT.send(gzipped(body + body).build(), HttpResponse.BodyHandlers.ofString()), 413, "limit of");
    }

    @Test
    void pagesFromOtherSitesAreRefused() throws Exception {
        HttpRequest foreign =
                request("/_echo").header("Origin", "http://shop.test").build();
        assertRefused(CLIENT.send(foreign, HttpResponse.BodyHandlers.ofString()), 403, "shop.test");
        HttpRequest own = request("/_echo")
                .header("Origin", "http://127.0.0.1:" + server.port())
                .build();
        assertThat(CLIENT.send(own, HttpResponse.BodyHandlers.ofString()).statusCode())
                .isEqualTo(200);
        try (Socket socket = open("GET /_echo HTTP/1.1\r\nHost: shop.test\r\nConnection: close\r\n\r\n")) {
            assertThat(socket.getInputStream().readAllBytes()).asString(UTF_8).startsWith("HTTP/1.1 403");
        }
    }

    @Test
    void hangingUpCancelsTheCall() throws Exception {
        Socket socket = open("GET /_wait HTTP/1.1\r\nHost: localhost\r\n\r\n");
        assertThat(WAITING.await(1, TimeUnit.MINUTES)).isTrue();
        assertThat(CANCELLED.await(600, TimeUnit.MILLISECONDS))
                .as("cancelled while still connected")
                .isFalse();
        socket.close();
        assertThat(CANCELLED.await(30, TimeUnit.SECONDS)).isTrue();
    }

    private static Socket open(String request) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port());
        socket.getOutputStream().write(request.getBytes(UTF_8));
        return socket;
    }

    private static void assertRefused(HttpResponse<String> response, int status, String says) {
        assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
        assertThat(Json.parse(response.body()).node().at("/error/reason").asText())
                .contains(says);
    }

    private static HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.port() + path))
                .version(HttpClient.Version.HTTP_1_1);
    }

    private static HttpRequest.Builder gzipped(String body) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream gzip = new GZIPOutputStream(bytes)) {
            gzip.write(body.getBytes(UTF_8));
        }
        return request("/_echo")
                .header("Content-Encoding", "gzip")
                .POST(HttpRequest.BodyPublishers.ofByteArray(bytes.toByteArray()));
    }

    private static HttpResponse<String> send(String method, String path, String body) throws Exception {
        return CLIENT.send(
                request(path)
                        .method(method, HttpRequest.BodyPublishers.ofString(body))
                        .build(),
                HttpResponse.BodyHandlers.ofString());
    }

    private static final class NoServices extends Channel {
        @Override
        public <Q, R> ClientCall<Q, R> newCall(MethodDescriptor<Q, R> method, CallOptions options) {
            throw new AssertionError("these routes call no service");
        }

        @Override
        public String authority() {
            return "none";
        }
    }
}
