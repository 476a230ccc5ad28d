package dev.kindred.documents;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Writes and gets over REST, in an index without relations. */
class DocumentsTest {
    private static final Rest REST = EmbeddedCluster.lone().rest();
    private static final String INDEX = "/" + EmbeddedCluster.uniqueName("notes");

    @Test
    void aDocumentIsCreatedUpdatedAndDeleted() {
        assertThat(REST.ok("PUT", INDEX + "/_create/a", "{\"o\":{\"p\":1.10}}")
                        .path("result")
                        .asText())
                .isEqualTo("created");
        assertThat(REST.call("PUT", INDEX + "/_create/a", "{}").status()).isEqualTo(409);
        assertThat(REST.call("POST", INDEX + "/_update/a?_source=o", "{\"doc\":{\"o\":{\"q\":2},\"r\":3}}")
                        .text())
                .contains("\"_source\":{\"o\":{\"p\":1.1", "\"q\":2}}");
        assertThat(REST.ok("POST", INDEX + "/_update/a", "{\"doc\":{\"r\":3}}")
                        .path("result")
                        .asText())
                .isEqualTo("noop");
        assertThat(REST.ok("POST", INDEX + "/_update/a", "{\"doc\":{\"r\":3},\"detect_noop\":false}")
                        .path("_version")
                        .asInt())
                .isEqualTo(3);
        assertThat(REST.call("GET", INDEX + "/_source/a").text()).isEqualTo("{\"o\":{\"p\":1.10,\"q\":2},\"r\":3}");
        assertThat(REST.ok("DELETE", INDEX + "/_doc/a").path("_version").asInt())
                .isEqualTo(4);
        assertThat(REST.call("HEAD", INDEX + "/_doc/a").status()).isEqualTo(404);
        assertThat(REST.call("POST", INDEX + "/_update/a", "{\"doc\":{}}").status())
                .isEqualTo(404);
        assertThat(REST.ok("POST", INDEX + "/_update/a", "{\"doc\":{\"r\":1},\"upsert\":{\"r\":0}}")
                        .path("_version")
                        .asInt())
                .isEqualTo(5);
    }

    @Test
    void aBulkTakesMarksCommentsAndAnyId() {
        REST.ok(
                "POST",
                INDEX + "/_bulk",
                "\ufeff{\"index\":{\"_id\":\"007/ø 猫\"}}\r\n{\"r\":1 /* one */}\r\n\r\n{\"update\":{\"_id\":\"007/ø 猫\"}}\r\n{\"doc\":{\"s\":\"é\"}}\r\n{\"index\":{\"_id\":12}}\r\n{\"r\":12}");
        assertThat(REST.call("GET", INDEX + "/_source/007%2F%C3%B8%20%E7%8C%AB").text())
                .isEqualTo("{\"r\":1,\"s\":\"é\"}");
        assertThat(REST.ok("POST", INDEX + "/_mget", "{\"ids\":[12,\"absent\"]}")
                        .findValuesAsText("found"))
                .containsExactly("true", "false");
    }

    @Test
    void aMultiGetReturnsMoreThanOneReadHolds() {
        List<String> ids = List.of("large1", "large2", "large3");
        ids.forEach(id -> REST.ok("PUT", INDEX + "/_doc/" + id, "{" + " ".repeat(1_500_000) + "}"));
        assertThat(REST.ok("POST", INDEX + "/_mget", "{\"ids\":[\"large1\",\"large2\",\"large3\"]}")
                        .findValuesAsText("found"))
                .containsExactly("true", "true", "true");
    }

    @Test
    void eachItemOfABulkFailsAlone() {
        Rest.Answer answer = REST.call("POST", INDEX + "/_bulk", """
                {"index":{}}
                {"first":1}
                {"index":{}}
                {"first":"text","second":1}
                {"index":{}}
                {"broken":
                {"index":{"_index":"Not Valid"}}
                {}
                {"delete":{"_index":"never-created","_id":"1"}}
                {"index":{}}
                {"second":"text"}
                """);
        assertThat(Land.statuses(answer)).containsExactly(201, 400, 400, 400, 404, 201);
    }

    @Test
    void concurrentWritersAgreeOnNewFields() {
        String index = "/" + EmbeddedCluster.uniqueName("racing");
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            IntStream.range(0, 8)
                    .mapToObj(n -> CompletableFuture.runAsync(
                            () -> REST.ok(
                                    "POST",
                                    index + "/_doc",
                                    "{\"o\":{\"f" + n + "\":1},\"shared\":" + (n % 2 == 0 ? "1" : "\"1\"") + "}"),
                            threads))
                    .toList()
                    .forEach(CompletableFuture::join);
        }
        assertThat(REST.ok("GET", index + "/_mapping").at(index + "/mappings/properties/o/properties"))
                .hasSize(8);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            /_update/x                     | {"script":"ctx._source.r++"} | script
            /_doc/x?pipeline=clean         | {}                           | pipeline
            /_doc/x?if_seq_no=1            | {}                           | if_primary_term
            /_doc/x?version=3              | {}                           | version_type
            /_doc/x?refresh=soon           | {}                           | refresh
            /_bulk                         | {"upsert":{}}                | upsert
            /_bulk                         | {"delete":{"_ttl":1}}        | _ttl
            /_bulk                         | {"index":{}}                 | line 1
            /_update_by_query              | {"script":"ctx._id = 'a'"}   | ctx._id
            /_delete_by_query              | {}                           | query
            """)
    void refusalsNameTheirCause(String path, String body, String cause) {
        Rest.Answer answer = REST.call("POST", INDEX + path, body);
        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.reason()).contains(cause);
    }

    @Test
    void aBulkMayHaveAByteOrderMarkCommentsAndAnyIds() {
        Rest rest = EmbeddedCluster.lone().rest();
        String index = "/" + EmbeddedCluster.uniqueName("ordinary");
        rest.ok(
                "PUT",
                index,
                "\uFEFF{\"mappings\": /* one join */ {\"properties\": {\"kin\": {\"type\": \"join\", \"relations\": {\"a\": \"b\"}}}}}");
        rest.ok("POST", index + "/_bulk", "\uFEFF" + """
   {"index": {"_id": 7}}
   {"kin": "a"} // the parent
   // and its child
   {"index": {"_id": "a/b 猫"}}
   {"kin": {"name": "b", "parent": 7}}
   """.replace("\n", "\r\n"));

        assertThat(rest.ok("GET", index + "/_doc/a%2Fb%20%E7%8C%AB")
                        .path("_routing")
                        .asText())
                .isEqualTo("7");
    }
}
