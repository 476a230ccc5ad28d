package dev.kindred.mapping;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Indices whose mapping disables or filters the source. */
class StoredSourceTest {
    private final Rest rest = EmbeddedCluster.lone().rest();
    private final String name = EmbeddedCluster.uniqueName("lean");
    private final String index = "/" + name;

    @Test
    void withoutASourceAllButRewritingWorks() {
        create("{'enabled': false}");

        assertThat(ok("GET", "/_doc/c", "").has("_source")).isFalse();
        assertThat(call("GET", "/_source/c", "").status()).isEqualTo(404);
        assertThat(ok("GET", "/_family/p0", "").findValue("_source")).isNull();
        JsonNode found = ok("POST", "/_search", """
                {'query': {'has_child': {'type': 'c', 'inner_hits': {'highlight': {'fields': {'body': {}}}}, 'query': {'bool': {'must': [
                  {'match': {'body': 'tea'}}, {'nested': {'path': 'n', 'inner_hits': {}, 'query': {'match_all': {}}}}]}}}}}""");
        assertThat(Rest.ids(found)).containsExactly("p0");
        assertThat(found.findValue("_source")).isNull();
        assertThat(found.findValue("highlight").at("/body/0").asText()).isEqualTo("green <em>tea</em>");
        assertThat(call("POST", "/_search", "{'fields': ['body']}").reason()).contains("[_source] is disabled");
        assertThat(reindex("").reason()).contains("nothing to reindex");
        assertThatNothingIsLost();
        assertThat(ok("GET", "/_mapping", "").findValue("_source")).hasToString("{\"enabled\":false}");
    }

    @Test
    void aFilteredSourceIsTheSameBeforeAndAfterARefresh() {
        create("{'excludes': ['body', 'n.secret']}");
        JsonNode stored =
                Rest.parse("{'kin': {'name': 'c', 'parent': 'p0'}, 'n': [{}, {'shown': 2}]}".replace('\'', '"'));

        assertThat(ok("GET", "/_source/c", "")).isEqualTo(stored);
        writeChild("p0", "");
        assertThat(ok("GET", "/_source/c", "")).isEqualTo(stored);
        JsonNode found = ok(
                "POST",
                "/_search",
                "{'query': {'nested': {'path': 'n', 'inner_hits': {}, 'query': {'term': {'n.secret': 2}}}}}");
        assertThat(found.findValue("inner_hits").findValue("_source")).hasToString("{\"shown\":2}");
        assertThat(reindex("").reason()).contains("would lose fields");
        assertThat(reindex(", '_source': 'n'").json().path("created").asInt()).isEqualTo(5);
        assertThatNothingIsLost();
    }

    /** The parents are on several shards, so some of these writes are moves. */
    private void assertThatNothingIsLost() {
        assertThat(call("POST", "/_update_by_query", "").reason()).contains("would lose fields");
        assertThat(call("PUT", "/_mapping", "{'_source': {'enabled': true}}").reason())
                .contains("cannot change [_source]");
        for (String parent : List.of("p1", "p2", "p3")) {
            assertThat(call("POST", "/_update/c", "{'doc': {'kin': {'name': 'c', 'parent': '" + parent + "'}}}")
                            .reason())
                    .contains("would lose fields");
            assertThat(ok("GET", "/_doc/c", "").path("_routing").asText()).isNotEqualTo(parent);
            writeChild(parent, "?refresh=true");
            ok("POST", "/_refresh", "");
            assertThat(Rest.ids(ok(
                            "POST",
                            "/_search",
                            "{'query': {'has_child': {'type': 'c', 'query': {'match': {'body': 'tea'}}}}}")))
                    .containsExactly(parent);
        }
    }

    private void create(String source) {
        ok("PUT", "", "{'settings': {'number_of_shards': 3}, 'mappings': {'_source': " + source + """
                , 'properties': {'kin': {'type': 'join', 'relations': {'p': 'c'}}, 'body': {'type': 'text', 'store': true}, 'n': {'type': 'nested'}}}}""");
        for (int i = 0; i < 4; i++) {
            ok("PUT", "/_doc/p" + i, "{'kin': 'p'}");
        }
        writeChild("p0", "");
        ok("POST", "/_refresh", "");
    }

    private void writeChild(String parent, String parameters) {
        ok(
                "PUT",
                "/_doc/c" + parameters,
                "{'kin': {'name': 'c', 'parent': '" + parent
                        + "'}, 'body': 'green tea', 'n': [{'secret': 1}, {'secret': 2, 'shown': 2}]}");
    }

    private Rest.Answer reindex(String options) {
        return rest.call(
                "POST",
                "/_reindex",
                ("{'source': {'index': '" + name + "'" + options + "}, 'dest': {'index': '" + name + "-copy'}}")
                        .replace('\'', '"'));
    }

    private JsonNode ok(String method, String path, String body) {
        return rest.ok(method, index + path, body.replace('\'', '"'));
    }

    private Rest.Answer call(String method, String path, String body) {
        return rest.call(method, index + path, body.replace('\'', '"'));
    }
}
