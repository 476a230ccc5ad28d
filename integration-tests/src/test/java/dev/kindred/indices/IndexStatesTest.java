package dev.kindred.indices;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.node.Network;
import dev.kindred.node.Node;
import dev.kindred.node.NodeSettings;
import dev.kindred.rest.dialect.Dialect;
import dev.kindred.testing.Rest;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Closing, blocks, hidden indices, date math, rollover and word lists, on a node that can be restarted. */
class IndexStatesTest {
    private static Path folder;
    private static NodeSettings settings;
    private static Node node;
    private static Rest rest;

    @BeforeAll
    static void start(@TempDir Path temporary) throws IOException {
        folder = temporary;
        settings = new NodeSettings(
                folder.resolve("data"),
                "states",
                Network.freeLoopbackPorts(),
                NodeSettings.ALL_ROLES,
                List.of(),
                "",
                null,
                List.of(),
                false,
                Dialect.OPENSEARCH,
                Files.createDirectory(folder.resolve("words")));
        node = Node.start(settings);
        rest = new Rest("http://" + settings.network().httpAddress());
    }

    @AfterAll
    static void stop() {
        node.close();
    }

    @Test
    void newWordsApplyFromTheirPlaceInTheLogAlsoAfterARestart() throws IOException {
        Path file = Files.writeString(folder.resolve("words/same.txt"), "# drinks\n tea, chai \n\n");
        String analysis =
                "'analysis': {'filter': {'same': {'type': 'synonym', 'synonyms_path': 'same.txt'}}, 'analyzer': {'a': {'tokenizer': 'standard', 'filter': 'same'}}}";
        ok(
                "PUT /menu {'settings': {" + analysis
                        + "}, 'mappings': {'properties': {'t': {'type': 'text', 'analyzer': 'a', 'search_analyzer': 'standard'}}}}");
        Files.writeString(file, "tea, cha");
        ok("PUT /menu/_doc/old {'t': 'tea'}");
        assertThat(ok("GET /menu/_settings").findValue("synonyms")).hasToString("[\"tea, chai\"]");
        refused(400, "close it first", "PUT /menu/_settings {" + analysis + "}");

        assertThat(ok("POST /men*/_close").at("/indices/menu/closed").asBoolean())
                .isTrue();
        for (String request :
                List.of("GET /menu/_search", "GET /menu/_doc/old", "PUT /menu/_doc/1 {}", "POST /menu/_refresh")) {
            refused(400, "index_closed_exception", request);
        }
        assertThat(ids("/men*/_search")).isEmpty();
        assertThat(ids("/menu/_search?ignore_unavailable=true")).isEmpty();
        assertThat(ok("GET /_cat/indices/men*?format=json").findValuesAsText("status"))
                .containsExactly("close");
        refused(400, "neither built in nor defined", "PUT /menu/_settings {'analysis.filter.same': null}");
        ok("PUT /menu/_settings {'codec': 'best_compression', " + analysis + "}");
        ok("POST /men*/_open");
        ok("PUT /menu/_doc/new?refresh=true {'t': 'tea'}");
        Files.delete(file);

        assertThat(ids("/menu/_search?q=t:chai")).containsExactly("old");
        assertThat(ids("/menu/_search?q=t:cha")).containsExactly("new");
        node.close();
        node = Node.start(settings);
        ok("GET /_cluster/health?wait_for_status=green");
        assertThat(ids("/menu/_search?q=t:chai")).containsExactly("old");
        assertThat(ids("/menu/_search?q=t:cha")).containsExactly("new");
    }

    @Test
    void wordListsStayInsideTheirFolder() throws IOException {
        Path outside = Files.writeString(folder.resolve("outside.txt"), "a");
        Files.createSymbolicLink(folder.resolve("words/link.txt"), outside);
        Files.write(folder.resolve("words/latin.txt"), new byte[] {(byte) 0xe9});
        Files.writeString(folder.resolve("words/large.txt"), "a\n".repeat(300_000));
        String create = "PUT /listed {'settings': {'analysis.filter.f': {'type': 'stop', 'stopwords_path': '%s'}}}";

        for (String name : List.of("../outside.txt", outside.toString(), "link.txt", "missing.txt", ".")) {
            refused(400, "is not a file inside --word-lists", create.replace("%s", name));
        }
        refused(400, "not UTF-8", create.replace("%s", "latin.txt"));
        refused(400, "limit", create.replace("%s", "large.txt"));
    }

    @Test
    void eachBlockRefusesItsOwnRequestsUntilItIsLifted() {
        String write = "PUT /held/_doc/1 {}";
        String search = "GET /held/_search";
        String get = "GET /held/_doc/1";
        String describe = "GET /held/_mapping";
        String change = "PUT /held/_settings {'max_result_window': 77}";
        Map<String, List<String>> blocked = Map.of(
                "write",
                List.of(write),
                "read",
                List.of(search, get),
                "metadata",
                List.of(describe, change, "DELETE /held"),
                "read_only",
                List.of(write, change, "DELETE /held", "POST /held/_close"),
                "read_only_allow_delete",
                List.of(write, change));
        ok(write);
        blocked.forEach((block, requests) -> {
            ok(
                    block.endsWith("delete")
                            ? "PUT /held/_settings {'blocks." + block + "': true}"
                            : "PUT /held/_block/" + block);
            requests.forEach(request -> refused(403, "cluster_block_exception", request));
            Stream.of(write, search, get, describe)
                    .filter(request -> !requests.contains(request))
                    .forEach(IndexStatesTest::ok);
            ok("PUT /held/_settings {'blocks.*': null}");
        });
        ok("PUT /held/_settings {'blocks.read_only_allow_delete': true}");
        ok("DELETE /held");
    }

    @Test
    void patternsSkipWhatIsHidden() {
        ok("PUT /.attic {'settings': {'hidden': true}, 'aliases': {'loft': {'is_hidden': true}, 'roof': {}}}");
        ok("PUT /.attic/_doc/1?refresh=true {}");

        for (String path : List.of("/*attic/_search", "/lof*/_search", "/roo*/_search?expand_wildcards=none")) {
            assertThat(ids(path)).as(path).isEmpty();
        }
        for (String path : List.of(
                "/.attic/_search",
                "/.att*/_search",
                "/loft/_search",
                "/roo*/_search",
                "/*attic/_search?expand_wildcards=open,hidden")) {
            assertThat(ids(path)).as(path).containsExactly("1");
        }
        ok("DELETE /*attic");
        assertThat(ok("GET /_alias/loft").has(".attic")).isTrue();
    }

    @Test
    void listingsSayWhichIndicesAreClosedOrHidden() {
        ok("PUT /shut-1 {'settings': {'hidden': true}}");
        ok("POST /shut-1/_close");

        assertThat(ok("GET /_resolve/index/shut-*").path("indices")).isEmpty();
        assertThat(ok("GET /_resolve/index/shut-1").at("/indices/0/attributes")).hasToString("[\"closed\",\"hidden\"]");
        assertThat(ok("GET /_cluster/state/metadata/shut-1")
                        .at("/metadata/indices/shut-1/state")
                        .asText())
                .isEqualTo("close");
        ok("DELETE /shut-1");
    }

    @Test
    void aRolloverKeepsTheDateMathOfTheName() {
        String name = "<log-{2020.02.28||+1d{yyyy.MM.dd|+02:00}}-1>";
        assertThat(ok("PUT /" + URLEncoder.encode(name, StandardCharsets.UTF_8)
                                + " {'aliases': {'log': {'is_write_index': true}, 'latest': {}}}")
                        .path("index")
                        .asText())
                .isEqualTo("log-2020.02.29-1");
        assertThat(ok("POST /_bulk?refresh=true {'index': {'_index': '" + name + "', '_id': '1'}}\n{}\n")
                        .findValuesAsText("_index"))
                .containsExactly("log-2020.02.29-1");
        refused(400, "invalid date math", "GET /%3Clog-%7Bnow%3E/_search");

        assertThat(ok("POST /log/_rollover {'conditions': {'max_docs': 2, 'max_age': '1d', 'max_size': '1.5gb'}}")
                        .path("rolled_over")
                        .asBoolean())
                .isFalse();
        assertThat(ok("POST /log/_rollover?dry_run {'conditions': {'max_size': '1b'}}")
                        .path("conditions"))
                .hasToString("{\"[max_size: 1b]\":true}");
        assertThat(ok("POST /log/_rollover {'conditions': {'max_docs': 1}}")
                        .path("new_index")
                        .asText())
                .isEqualTo("log-2020.02.29-000002");
        assertThat(ok("PUT /log/_doc/2?refresh=true {}").path("_index").asText())
                .isEqualTo("log-2020.02.29-000002");
        assertThat(ids("/log/_search")).containsExactlyInAnyOrder("1", "2");
        assertThat(ok("GET /log-*2/_settings").findValue("provided_name").asText())
                .isEqualTo(name.replace("-1>", "-000002>"));

        refused(400, "already exists", "POST /latest/_rollover");
        ok("POST /latest/_rollover/plain");
        assertThat(ids("/latest/_search")).isEmpty();
        refused(400, "needs a name", "POST /latest/_rollover");
        refused(400, "only an alias", "POST /plain/_rollover");
    }

    private static List<String> ids(String path) {
        return Rest.ids(rest.ok("GET", path));
    }

    private static JsonNode ok(String request) {
        Rest.Answer answer = call(request);
        assertThat(answer.status()).as("%s: %s", request, answer.text()).isBetween(200, 201);
        return answer.json();
    }

    private static void refused(int status, String cause, String request) {
        Rest.Answer answer = call(request);
        assertThat(answer.text()).as(request).contains(cause);
        assertThat(answer.status()).as(request).isEqualTo(status);
    }

    private static Rest.Answer call(String request) {
        String[] parts = request.replace('\'', '"').split(" ", 3);
        return rest.call(parts[0], parts[1], parts.length > 2 ? parts[2] : "");
    }
}
