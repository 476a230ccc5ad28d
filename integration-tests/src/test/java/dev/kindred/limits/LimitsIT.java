package dev.kindred.limits;

import static dev.kindred.limits.Call.list;
import static dev.kindred.limits.Call.repeat;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchRuntimeException;

import com.google.common.util.concurrent.Uninterruptibles;
import com.google.protobuf.ByteString;
import dev.kindred.proto.v1.BulkRequest;
import dev.kindred.proto.v1.ClusterHealthRequest;
import dev.kindred.proto.v1.DeleteAction;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.DocumentsGrpc;
import dev.kindred.proto.v1.HealthStatus;
import dev.kindred.proto.v1.MultiSearchRequest;
import dev.kindred.proto.v1.SearchGrpc;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.WriteRequest;
import dev.kindred.rest.RestApi;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.Eventually;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.NodeSpec;
import dev.kindred.testing.processes.ProcessCluster;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.ClientInterceptor;
import io.grpc.ClientInterceptors;
import io.grpc.MethodDescriptor;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Tries the limits on a node with a 512 MB heap, which exits if that ever runs out. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class LimitsIT {
    private static final int AT_ONCE = 8;
    private static final int MAX_ATTEMPTS = 100;
    private static final Duration RETRY_AFTER = Duration.ofSeconds(1);
    /** Each document of "heavy" makes a million combinations. */
    private static final String COMBINATIONS = "{'multi_terms':{'terms':[{'field':'a'},{'field':'b'}]}}";

    private static ProcessCluster cluster;
    private static NodeProcess node;

    @BeforeAll
    static void start(@TempDir Path folder) {
        cluster = new ProcessCluster(folder, NodeSpec.combined("a")).startAll();
        node = cluster.node("a");
        serve(Call.put("/shop", Limit.SHOP));
        serve(Call.put("/written", Limit.SHOP));
        serve(Call.put("/written/_mapping", "{'properties':{'parts':{'type':'nested'}}}"));
        serve(Call.post("/shop/_bulk?refresh=true", Limit.STOCK));
        serve(Call.put("/heavy", "{'settings':{'number_of_shards':4}}"));
        String values = "[" + list(1_000, "#") + "]";
        serve(Call.post(
                "/heavy/_bulk?refresh=true",
                repeat(8, "{'index':{'_id':#}}\n{'a':" + values + ",'b':" + values + ",'c':#}", "\n")));
    }

    @AfterEach
    void theNodeHadNoFault() {
        assertThat(node.log()).doesNotContain("OutOfMemoryError", " ERROR ");
        assertThat(node.isRunning()).isTrue();
    }

    @AfterAll
    static void stop() {
        cluster.close();
    }

    static Stream<Arguments> limits() {
        return Stream.concat(
                Limit.ofBothPorts().stream()
                        .flatMap(limit -> Stream.of(Port.values()).map(port -> Arguments.of(limit, port))),
                Limit.ofRest().stream().map(limit -> Arguments.of(limit, Port.REST)));
    }

    @ParameterizedTest
    @MethodSource("limits")
    void isServedAtTheLimitAndRefusedPastIt(Limit limit, Port port) {
        Rest.Answer at = port.send(node, limit.request().apply(limit.most()));
        assertThat(at.status()).as("%s over %s: %s", limit, port, at.text()).isBetween(200, 201);
        assertRefused(port.send(node, limit.request().apply(limit.most() + 1)), 400, limit.says());
    }

    @Test
    void grpcHasTheLimitsThatReadingTheDialectEnforces() {
        DocumentWrite.Builder delete = DocumentWrite.newBuilder().setDelete(DeleteAction.getDefaultInstance());
        delete.getAddressBuilder().setIndex("written").setId("i".repeat(513));
        var documents = DocumentsGrpc.newBlockingStub(node.grpc());

        assertRefused(
                failureOf(() -> documents.write(
                        WriteRequest.newBuilder().setWrite(delete).build())),
                400,
                "too long");
        assertRefused(
                failureOf(() -> documents.bulk(BulkRequest.newBuilder()
                        .addAllWrites(Collections.nCopies(200_001, DocumentWrite.getDefaultInstance()))
                        .build())),
                400,
                "200000 actions");
        assertRefused(
                failureOf(() -> SearchGrpc.newBlockingStub(node.grpc())
                        .multiSearch(MultiSearchRequest.newBuilder()
                                .addAllSearches(Collections.nCopies(10_001, SearchRequest.getDefaultInstance()))
                                .build())),
                400,
                "10000 searches");
    }

    @ParameterizedTest
    @EnumSource
    void shardsAndScrollsOfANodeAreCounted(Port port) {
        assertRefused(
                port.send(node, Call.put("/many", "{'settings':{'number_of_shards':1000}}")),
                400,
                "max_shards_per_node");

        Call clear = new Call("DELETE", "/_search/scroll/_all", "");
        Call scroll = Call.post("/heavy/_search?scroll=1h&size=1&_source=false", "");
        port.send(node, clear);
        for (int pins = 0; pins < 2_000; pins += 4) {
            assertThat(port.send(node, scroll).status()).isEqualTo(200);
        }
        assertRefused(port.send(node, scroll), 429, "too many scrolls");
        serve(clear);
    }

    @Test
    void hugeRequestsAreRefusedWhetherOrNotTheyAreCompressed() throws IOException {
        byte[] zeros = new byte[80 << 20];
        ByteArrayOutputStream bomb = new ByteArrayOutputStream();
        try (OutputStream gzip = new GZIPOutputStream(bomb)) {
            gzip.write(zeros);
        }
        WriteRequest.Builder write = WriteRequest.newBuilder();
        write.getWriteBuilder().getIndexBuilder().setSource(ByteString.copyFrom(zeros));
        WriteRequest huge = write.build();
        var documents = DocumentsGrpc.newBlockingStub(node.grpc());

        for (Supplier<Rest.Answer> request : List.<Supplier<Rest.Answer>>of(
                () -> post(zeros, "identity"),
                () -> post(bomb.toByteArray(), "gzip"),
                () -> failureOf(() -> documents.write(huge)),
                () -> failureOf(() -> documents.withCompression("gzip").write(huge)))) {
            assertRefused(request.get(), 413, "this node's limit");
            assertThat(atOnce(4, n -> request.get()))
                    .extracting(Rest.Answer::status)
                    .isSubsetOf(413, 429);
        }
    }

    /** It borrows from the pool as a request, as writes in flight and as parsed documents, all at once. */
    @ParameterizedTest
    @EnumSource
    void aBulkOfNearlyTheLargestSizeIsServedWhenItIsAlone(Port port) {
        Call bulk =
                Call.post("/written/_bulk", repeat(600, "{'index':{}}\n{'raw':'" + "x".repeat(100_000) + "'}", "\n"));

        Rest.Answer answer = port.send(node, bulk);

        assertThat(answer.status()).as(answer.text()).isEqualTo(200);
    }

    static Stream<Arguments> heavyRequests() {
        String wide = "{'raw':{" + list(300_000, "'#':{}") + "}}";
        serve(Call.put("/written/_doc/wide?refresh=true", wide));
        serve(Call.put("/written/_doc/long?refresh=true", "{'raw':'" + "x".repeat(15 << 20) + "'}"));
        return Stream.of(
                Arguments.of(
                        "documents of distinct terms",
                        Call.post("/heavy/_doc", "{'text':'" + list(200_000, " w#") + "'}")),
                Arguments.of(
                        "bulks of large documents",
                        Call.post(
                                "/written/_bulk",
                                repeat(4, "{'index':{}}\n{'raw':'" + "x".repeat(12 << 20) + "'}", "\n"))),
                Arguments.of(
                        "updates of a large document",
                        Call.post("/written/_update/long?_source=true", "{'doc':{'n':1},'detect_noop':false}")),
                Arguments.of("gets", Call.post("/written/_mget", "{'ids':['long','long']}")),
                Arguments.of("hits", Call.post("/written/_search?q=_id:(long+wide)", "")),
                Arguments.of(
                        "queries",
                        Call.post(
                                "/shop/_search",
                                "{'query':{'bool':{'must':["
                                        + list(
                                                7,
                                                "{'terms':{'" + "k".repeat(40_000) + "':[" + list(65_000, "1") + "]}}")
                                        + "]}}}")),
                Arguments.of(
                        "buckets",
                        Call.post(
                                "/heavy/_search?size=0",
                                "{'aggs':{'a':{'terms':{'field':'a','size':150},'aggs':{'b':{'terms':{'field':'b','size':150}}}}}}")));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("heavyRequests")
    void manyAtOnceAreServedOrToldToRetry(String name, Call call) {
        assertThat(atOnce(AT_ONCE, n -> (n % 2 == 0 ? Port.REST : Port.GRPC).send(node, call)))
                .allSatisfy(
                        answer -> assertThat(answer.status()).as(answer.text()).isIn(200, 201, 429));
        Eventually.holds(() -> serve(call));
    }

    /**
     * Each kind has clients on both ports, which send it again whenever they are told to retry. So the node is pressed by
     * all kinds until each client has been served.
     */
    @Test
    void allKindsAtOnceAreServedInTheEnd() {
        List<Call> calls = heavyRequests().map(kind -> (Call) kind.get()[1]).toList();

        assertThat(atOnce(
                        4 * calls.size(),
                        n -> sendUntilAdmitted(
                                List.of(Port.values()).get(n / calls.size() % 2), calls.get(n % calls.size()))))
                .allSatisfy(
                        answer -> assertThat(answer.status()).as(answer.text()).isIn(200, 201));
        assertIdle();
    }

    @ParameterizedTest
    @EnumSource
    void aSearchThatCanNeverFitIsNotToldToRetry(Port port) {
        Call search = Call.post(
                "/heavy/_search?size=0",
                "{'aggs':{'c':{'terms':{'field':'c'},'aggs':{'a':{'terms':{'field':'a','size':1000},'aggs':{'b':{'terms':{'field':'b','size':1000},'aggs':{'p':{'percentiles':{'field':'c'}}}}}}}}}}");

        assertRefused(port.send(node, search), 400, "");
        assertIdle();
    }

    @Test
    void anAggregationEndsWithItsTimeoutItsDeadlineOrItsConnection() throws IOException {
        String endless = "'aggs':{" + list(2_000, "'a#':" + COMBINATIONS) + "}}";
        for (Port port : Port.values()) {
            assertThat(port.send(node, Call.post("/heavy/_search?size=0", "{'timeout':'200ms'," + endless))
                            .text())
                    .contains("\"timed_out\":true");
        }

        byte[] body = Call.post("", "{" + endless).body().getBytes(UTF_8);
        ClientInterceptor hasty = new ClientInterceptor() {
            @Override
            public <Q, R> ClientCall<Q, R> interceptCall(
                    MethodDescriptor<Q, R> method, CallOptions options, Channel next) {
                return next.newCall(method, options.withDeadlineAfter(500, TimeUnit.MILLISECONDS));
            }
        };
        assertThat(failureOf(() -> RestApi.router()
                                .call(ClientInterceptors.intercept(node.grpc(), hasty), "POST", "/heavy/_search", body))
                        .status())
                .isEqualTo(504);
        assertIdle();

        URI url = URI.create(node.rest().url());
        try (Socket socket = new Socket(url.getHost(), url.getPort())) {
            socket.getOutputStream()
                    .write(("POST /heavy/_search HTTP/1.1\r\nHost: localhost\r\nContent-Length: " + body.length
                                    + "\r\n\r\n")
                            .getBytes(UTF_8));
            socket.getOutputStream().write(body);
            Eventually.holds(() -> assertThat(gauge("search_running")).isPositive());
        }
        assertIdle();
    }

    /** The bulk is small, but each value is indexed a thousand times. It is still in the log when the node is killed. */
    @Test
    @Order(Integer.MAX_VALUE)
    void everyShardStartsAgainAfterAllThis() {
        serve(Call.put(
                "/copies",
                "{'settings':{'number_of_shards':4},'mappings':{'properties':{'to':{'type':'keyword'},'from':{'type':'keyword','copy_to':["
                        + list(999, "'to'") + "]}}}}"));
        serve(Call.post("/copies/_bulk", repeat(16, "{'index':{}}\n{'from':'" + "x".repeat(30_000) + "'}", "\n")));

        node.restart();

        cluster.awaitHealth(ClusterHealthRequest.newBuilder().setWaitForStatus(HealthStatus.HEALTH_STATUS_YELLOW));
        Eventually.holds(() -> {
            node.rest().ok("POST", "/_refresh");
            assertThat(node.rest().ok("GET", "/copies/_count").get("count").asInt())
                    .isEqualTo(16);
        });
    }

    private static void serve(Call call) {
        Rest.Answer answer = Port.REST.send(node, call);
        assertThat(answer.status()).as("%s: %s", call.path(), answer.text()).isBetween(200, 201);
    }

    private static Rest.Answer sendUntilAdmitted(Port port, Call call) {
        Rest.Answer answer = port.send(node, call);
        for (int attempt = 1; answer.status() == 429 && attempt < MAX_ATTEMPTS; attempt++) {
            Uninterruptibles.sleepUninterruptibly(RETRY_AFTER);
            answer = port.send(node, call);
        }
        return answer;
    }

    private static void assertRefused(Rest.Answer answer, int status, String says) {
        assertThat(answer.status()).as(answer.text()).isEqualTo(status);
        assertThat(answer.text()).contains(says);
    }

    private static void assertIdle() {
        Eventually.holds(() -> assertThat(gauge("search_running") + gauge("search_memory_used_bytes"))
                .isZero());
    }

    private static double gauge(String name) {
        return node.rest()
                .call("GET", "/metrics")
                .text()
                .lines()
                .filter(line -> line.startsWith("kindred_" + name + " "))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.indexOf(' '))))
                .findFirst()
                .orElseThrow();
    }

    private static Rest.Answer failureOf(Supplier<?> call) {
        return Port.answerOf(catchRuntimeException(call::get));
    }

    private static Rest.Answer post(byte[] body, String encoding) {
        HttpRequest request = HttpRequest.newBuilder(URI.create(node.rest().url() + "/_bulk"))
                .version(HttpClient.Version.HTTP_1_1)
                .header("Content-Encoding", encoding)
                .POST(HttpRequest.BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(body)))
                .build();
        try (HttpClient client = HttpClient.newHttpClient()) {
            HttpResponse<String> response = client.sendAsync(request, HttpResponse.BodyHandlers.ofString())
                    .join();
            return new Rest.Answer(response.statusCode(), response.body());
        }
    }

    private static List<Rest.Answer> atOnce(int count, IntFunction<Rest.Answer> request) {
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            List<CompletableFuture<Rest.Answer>> answers = IntStream.range(0, count)
                    .mapToObj(n -> CompletableFuture.supplyAsync(() -> request.apply(n), threads))
                    .toList();
            return answers.stream().map(CompletableFuture::join).toList();
        }
    }
}
