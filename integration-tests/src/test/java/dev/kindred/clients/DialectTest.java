package dev.kindred.clients;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.node.Network;
import dev.kindred.node.Node;
import dev.kindred.node.NodeSettings;
import dev.kindred.proto.v1.NodeRole;
import dev.kindred.rest.dialect.Dialect;
import dev.kindred.testing.Rest;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** One cluster, with a coordinator in each dialect. */
class DialectTest {
    private static final String VENDOR_JSON = "application/vnd.elasticsearch+json";
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final Map<Dialect, Node> NODES = new EnumMap<>(Dialect.class);

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        Node first = Node.start(NodeSettings.lone(folder.resolve("first")));
        NODES.put(Dialect.OPENSEARCH, first);
        for (Dialect dialect : List.of(Dialect.ELASTICSEARCH_7, Dialect.ELASTICSEARCH_8)) {
            NODES.put(
                    dialect,
                    Node.start(new NodeSettings(
                            folder.resolve(dialect.toString()),
                            dialect.toString(),
                            Network.freeLoopbackPorts(),
                            Set.of(NodeRole.NODE_ROLE_COORDINATOR),
                            List.of(first.settings().network().grpcAddress()),
                            "",
                            null,
                            List.of(),
                            false,
                            dialect,
                            null)));
        }
        Rest rest = new Rest(url(Dialect.OPENSEARCH));
        rest.ok("PUT", "/shop", """
                {"mappings": {"properties": {"kind": {"type": "join", "relations": {"product": "offer"}}}}}""");
        rest.ok("PUT", "/shop/_doc/p", "{\"kind\": \"product\"}");
        rest.ok("PUT", "/shop/_doc/o?refresh", "{\"kind\": {\"name\": \"offer\", \"parent\": \"p\"}}");
        rest.ok("PUT", "/old/note/1", "{}");
        NODES.keySet().forEach(dialect -> new Rest(url(dialect)).ok("GET", "/_cluster/health/old?wait_for_nodes=3"));
    }

    @AfterAll
    static void stop() {
        List.copyOf(NODES.values()).reversed().forEach(Node::close);
    }

    @ParameterizedTest
    @CsvSource({
        "OPENSEARCH, 3.9.0, opensearch, '', cluster_manager",
        "ELASTICSEARCH_7, 7.17.29, '', Elasticsearch, master",
        "ELASTICSEARCH_8, 8.19.0, '', Elasticsearch, master"
    })
    void aPortPresentsItsProductAndSaysWhatItReallyIs(
            Dialect dialect, String version, String distribution, String product, String role) throws Exception {
        JsonNode root = json(send(dialect, "GET /", ""));
        assertThat(root.at("/version/number").asText()).isEqualTo(version);
        assertThat(root.at("/version/distribution").asText()).isEqualTo(distribution);
        assertThat(root.at("/version/kindred_version").asText()).isNotEmpty().isNotEqualTo(version);
        assertThat(root.path("tagline").asText()).startsWith("Kindred");

        JsonNode master = json(send(dialect, "GET /_nodes/kindred", ""));
        assertThat(master.findValuesAsText("version")).containsExactly(version);
        assertThat(master.findValue("roles").valueStream().map(JsonNode::asText))
                .containsExactlyElementsOf(
                        dialect.isElasticsearch() ? List.of(role, "data") : List.of(role, "coordinator", "data"));
        assertThat(json(send(dialect, "GET /_cat/nodes?format=json", "")).get(0).has(role))
                .isTrue();
        assertThat(send(dialect, "GET /_cat/nodes?format=json&h=node.roles,cluster_manager", "")
                        .body())
                .as("what the rolling upgrade reads")
                .contains("{\"node.roles\":\"cluster_manager,coordinator,data\",\"cluster_manager\":\"*\"}");

        for (String request : List.of("GET /", "HEAD /shop", "GET /missing", "GET /_cat/health", "PUT /_search")) {
            assertThat(header(send(dialect, request, ""), "X-Elastic-Product"))
                    .as(request)
                    .isEqualTo(product);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "OPENSEARCH, 7, false",
        "ELASTICSEARCH_7, 0, true",
        "ELASTICSEARCH_8, 0, false",
        "ELASTICSEARCH_8, 7, true",
        "ELASTICSEARCH_8, 8, false"
    })
    void onlyVersion7GivesEveryDocumentAType(Dialect dialect, int compatibleWith, boolean typed) throws Exception {
        String accept = compatibleWith == 0 ? "application/json" : VENDOR_JSON + "; compatible-with=" + compatibleWith;
        Map<String, String> requests = Map.of(
                "GET /shop/_doc/p", "",
                "GET /shop/_doc/missing", "",
                "POST /shop/_mget", "{\"ids\": [\"p\", \"missing\"]}",
                "POST /shop/_update/p", "{\"doc\": {}}",
                "POST /shop/_bulk",
                        "{\"delete\": {\"_id\": \"missing\"}}\n{\"create\": {\"_id\": \"p\"}}\n{\"kind\": \"product\"}\n",
                "POST /shop/_explain/p", "{\"query\": {\"match_all\": {}}}",
                "POST /shop/_search", """
                {"query": {"has_child": {"type": "offer", "query": {"match_all": {}}, "inner_hits": {}}},
                 "aggs": {"top": {"top_hits": {}}}}""");
        for (Map.Entry<String, String> request : requests.entrySet()) {
            JsonNode answer = json(send(dialect, request.getKey(), request.getValue(), "Accept", accept));
            int documents = answer.findValues("_id").size();
            assertThat(documents).as(request.getKey()).isPositive();
            assertThat(answer.findValuesAsText("_type"))
                    .as(request.getKey())
                    .isEqualTo(Collections.nCopies(typed ? documents : 0, "_doc"));
        }
        assertThat(json(send(dialect, "GET /old/note/1", "", "Accept", accept))
                        .path("_type")
                        .asText())
                .isEqualTo("note");
    }

    @ParameterizedTest
    @EnumSource
    void elasticsearchAnswersInTheMediaTypeThatWasAskedFor(Dialect dialect) throws Exception {
        String plain = "application/json; charset=UTF-8";
        for (String request : List.of("GET /?pretty", "GET /missing", "GET /_cat/indices")) {
            HttpResponse<String> answer = send(dialect, request, "", "Accept", VENDOR_JSON + "; compatible-with=7");
            assertThat(header(answer, "Content-Type"))
                    .as(request)
                    .isEqualTo(dialect.isElasticsearch() ? VENDOR_JSON + ";compatible-with=7" : plain);
            assertThat(json(answer).isContainerNode()).isTrue();
        }
        assertThat(header(send(dialect, "GET /", ""), "Content-Type")).isEqualTo(plain);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            User-Agent            | elasticsearch-js/8.19.2 (linux)           | elasticsearch-8
            User-Agent            | elasticsearch-py/7.14.0 (Python 3.11)     | elasticsearch-7
            User-Agent            | elastic-java/7.17.28 (Java/21)            | elasticsearch-7
            User-Agent            | go-elasticsearch/9.1.0 (linux)            | elasticsearch-8
            X-Elastic-Client-Meta | es=8.19.2,js=20.20.2,t=8.10.0             | elasticsearch-8
            X-Elastic-Client-Meta | es=8.19.4,jv=21,t=8.19.4,hl=2,hc=4.1.5    | elasticsearch-8
            """)
    void aClientThatWouldRejectTheAnswerWritesNothing(String header, String value, String needed) throws Exception {
        HttpResponse<String> answer = send(Dialect.OPENSEARCH, "PUT /refused/_doc/1", "{}", header, value);

        assertThat(answer.statusCode()).isEqualTo(400);
        assertThat(json(answer).at("/error/reason").asText()).endsWith("--dialect " + needed);
        assertThat(header(send(Dialect.OPENSEARCH, "HEAD /shop", "", header, value), "Warning"))
                .contains("--dialect " + needed);
        assertThat(send(Dialect.OPENSEARCH, "HEAD /refused", "").statusCode()).isEqualTo(404);
        assertThat(send(Dialect.named(needed), "HEAD /shop", "", header, value).statusCode())
                .isEqualTo(200);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            User-Agent            | elasticsearch-py/7.13.4 (Python 3.11)
            User-Agent            | elasticsearch-js/7.1.0 (linux)
            User-Agent            | elasticsearch-java/8.19.0 (Java/21)
            User-Agent            | opensearch-js/3.9.0 (linux)
            X-Elastic-Client-Meta | es=7.17.29,jv=21,t=7.17.29,hc=4.1.4
            Accept                | application/vnd.elasticsearch+json; compatible-with=8
            """)
    void aClientThatMakesNoCheckIsServed(String header, String value) throws Exception {
        HttpResponse<String> answer = send(Dialect.OPENSEARCH, "GET /", "", header, value);

        assertThat(answer.statusCode()).isEqualTo(200);
        assertThat(header(answer, "Warning")).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(names = {"ELASTICSEARCH_7", "ELASTICSEARCH_8"})
    void pagesOfAPointInTimeSkipNoHitThatTies(Dialect dialect) {
        Rest rest = new Rest(url(dialect));
        JsonNode id = rest.ok("POST", "/shop/_pit?keep_alive=1m").path("id");
        String search = "{\"pit\": {\"id\": " + id + "}, \"size\": 1, \"sort\": \"_index\"%s}";

        JsonNode first = rest.ok("POST", "/_search", search.formatted(""));
        JsonNode second =
                rest.ok("POST", "/_search", search.formatted(", \"search_after\": " + first.at("/hits/hits/0/sort")));

        assertThat(List.of(Rest.ids(first), Rest.ids(second))).containsExactly(List.of("p"), List.of("o"));
        assertThat(rest.ok("DELETE", "/_pit", "{\"id\": " + id + "}")
                        .path("num_freed")
                        .asInt())
                .isEqualTo(1);
        assertThat(rest.call("DELETE", "/_pit", "{\"id\": " + id + "}").status())
                .isEqualTo(404);
    }

    @Test
    void theVersionsThatJavaClientsWriteForNoVersionAreNoCondition() {
        Rest rest = new Rest(url(Dialect.OPENSEARCH));

        assertThat(rest.call("PUT", "/versions/_create/1?version=-4", "{}").status())
                .isEqualTo(201);
        assertThat(rest.call("PUT", "/versions/_create/1?version=-4", "{}").status())
                .isEqualTo(409);
        assertThat(rest.call("PUT", "/versions/_doc/1?version=-4", "{}").status())
                .isEqualTo(400);
        assertThat(rest.call("PUT", "/versions/_doc/1?version=-3", "{}").status())
                .isEqualTo(200);
        rest.ok("POST", "/versions/_bulk", """
                {"create": {"_id": "2", "version": -4}}
                {}
                {"delete": {"_id": "1", "version": -3}}
                """);
    }

    @Test
    void theBodyThatOpensAPointInTimeMayOnlyRepeatTheUrl() {
        Rest rest = new Rest(url(Dialect.OPENSEARCH));
        String open = "/shop/_search/point_in_time?keep_alive=1m";

        rest.ok("POST", open, "{\"keep_alive\": \"1m\", \"indices\": [\"shop\"]}");
        assertThat(rest.call("POST", open, "{\"indices\": [\"old\"]}").reason()).contains("those of the path");
        assertThat(rest.call("POST", open, "{\"ignore_unavailable\": true}").reason())
                .contains("[ignore_unavailable]", "must be in the URL");
        assertThat(rest.call("POST", open, "{\"colour\": \"red\"}").reason()).contains("colour");
    }

    private static HttpResponse<String> send(Dialect dialect, String methodAndPath, String body, String... headers)
            throws IOException, InterruptedException {
        String[] line = methodAndPath.split(" ");
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url(dialect) + line[1]))
                .method(line[0], HttpRequest.BodyPublishers.ofString(body));
        if (headers.length > 0) {
            request.headers(headers);
        }
        return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
    }

    private static String url(Dialect dialect) {
        return "http://" + NODES.get(dialect).settings().network().httpAddress();
    }

    private static String header(HttpResponse<String> answer, String name) {
        return answer.headers().firstValue(name).orElse("");
    }

    private static JsonNode json(HttpResponse<String> answer) {
        return Rest.parse(answer.body());
    }
}
