package dev.kindred.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.v1.SearchGrpc;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.rest.RestApi;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.FailureJson;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.ClientInterceptor;
import io.grpc.ClientInterceptors;
import io.grpc.ForwardingClientCall;
import io.grpc.MethodDescriptor;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.provider.MethodSource;

/** The parsers of requests, each followed through a whole node. No input may end in an internal error. */
class RequestFuzzTest {
    private static final Router DIALECT = RestApi.router();
    private static EmbeddedCluster cluster;

    @BeforeAll
    static void start() throws IOException {

        cluster = new EmbeddedCluster(1);
        for (String index : List.of("/fuzz", "/written")) {
            cluster.rest().ok("PUT", index, Samples.DEFINITION.toString());
            cluster.rest().ok("POST", index + "/_bulk?refresh=true", Samples.DOCUMENTS);
        }
        cluster.rest().ok("PUT", "/written/_alias/only");
    }

    @AfterAll
    static void stop() {
        cluster.close();
    }

    static Stream<byte[]> searches() {
        return Input.seeds(Samples.SEARCHES, 700);
    }

    @MethodSource("searches")
    @FuzzTest
    void search(byte[] input) {
        send(
                "POST",
                "/fuzz/_search",
                Input.decode(
                        input,
                        mutator -> mutator.mutate(mutator.oneOf(List.of(Samples.QUERIES, Samples.SEARCHES)))
                                .toString()));
    }

    static Stream<byte[]> messages() {
        List<byte[]> sent = new ArrayList<>();
        Channel recording = ClientInterceptors.intercept(cluster.grpc(), new ClientInterceptor() {
            @Override
            public <Q, R> ClientCall<Q, R> interceptCall(
                    MethodDescriptor<Q, R> method, CallOptions options, Channel next) {
                return new ForwardingClientCall.SimpleForwardingClientCall<>(next.newCall(method, options)) {
                    @Override
                    public void sendMessage(Q search) {
                        sent.add(((SearchRequest) search)
                                .toBuilder().clearTarget().build().toByteArray());
                        super.sendMessage(search);
                    }
                };
            }
        });
        Stream.concat(Samples.QUERIES.stream(), Samples.SEARCHES.stream())
                .forEach(search -> DIALECT.call(
                        recording, "POST", "/fuzz/_search", search.toString().getBytes(UTF_8)));
        return sent.stream();
    }

    /** A gRPC client can say what the dialect cannot, such as NaN or an unknown enum. */
    @MethodSource("messages")
    @FuzzTest
    void searchMessage(byte[] input) {
        SearchRequest.Builder search;
        try {
            search = SearchRequest.parseFrom(input).toBuilder().clearScrollKeepAliveMillis();
        } catch (InvalidProtocolBufferException notAMessage) {
            return;
        }
        search.getTargetBuilder().getIndicesBuilder().clearNames().addNames("fuzz");
        succeeds(
                search::toString,
                () -> SearchGrpc.newBlockingStub(cluster.grpc()).search(search.build()));
    }

    static Stream<byte[]> bulks() {
        return Input.seeds(Samples.BULKS.stream().map(Samples::toLines).toList(), 150);
    }

    @MethodSource("bulks")
    @FuzzTest
    void bulk(byte[] input) {
        send(
                "POST",
                "/only/_bulk?require_alias=true&_source=true",
                Input.decode(input, mutator -> Samples.toLines(mutator.mutate(Samples.BULKS))));
    }

    static Stream<byte[]> definitions() {
        return Input.seeds(Samples.DEFINITIONS, 40);
    }

    /** A definition that is accepted must give an index that takes documents, or refuses them properly. */
    @MethodSource("definitions")
    @FuzzTest
    void mapping(byte[] input) {
        if (send(
                "PUT",
                "/defined",
                Input.decode(
                        input, mutator -> mutator.mutate(Samples.DEFINITIONS).toString()))) {
            try {
                send("POST", "/defined/_bulk?refresh=true", Samples.DOCUMENTS.getBytes(UTF_8));
                assertThat(send("GET", "/defined", new byte[0])).isTrue();
            } finally {
                cluster.rest().ok("DELETE", "/defined");
            }
        }
    }

    static Stream<byte[]> scripts() {
        return Input.seeds(Samples.SCRIPTS, 60);
    }

    @MethodSource("scripts")
    @FuzzTest
    void script(byte[] input) {
        ObjectNode reindex = (ObjectNode)
                Rest.parse("{\"source\": {\"index\": \"fuzz\"}, \"dest\": {\"index\": \"copy\"}, \"max_docs\": 1}");
        reindex.put(
                "script",
                new String(Input.decode(input, mutator -> mutator.mutate(mutator.oneOf(Samples.SCRIPTS))), UTF_8));
        send("POST", "/_reindex", reindex.toString().getBytes(UTF_8));
    }

    private static boolean send(String method, String path, byte[] body) {
        Supplier<String> request = () -> method + " " + path + " " + new String(body, UTF_8);
        return succeeds(request, () -> {
            RestResponse response = DIALECT.call(cluster.grpc(), method, path, body);
            String answer = new String(response.body(), UTF_8);
            assertThat(response.status()).as(request).isLessThan(500);
            assertThat(Rest.parse(answer).findValuesAsText("type"))
                    .as(() -> request.get() + " gave " + answer)
                    .doesNotContain("exception", "unavailable_shards_exception");
        });
    }

    private static boolean succeeds(Supplier<String> request, Runnable call) {
        Connections.allowLoopback();
        try {
            call.run();
            return true;
        } catch (RuntimeException e) {
            if (FailureJson.statusOf(Statuses.toException(e).failure()) >= 500) {
                throw new AssertionError(request.get(), e);
            }
            return false;
        }
    }
}
