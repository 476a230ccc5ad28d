package dev.kindred.clients;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.net.UrlEscapers;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.net.URLEncoder;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What editors and other programs do to requests makes no difference on any route. */
class OrdinaryInputTest {
    private static final Rest REST = EmbeddedCluster.lone().rest();
    private static final String INDEX = "/" + EmbeddedCluster.uniqueName("ordinary");
    private static final String SOURCE = "{\"url\":\"http://a/*b*/\",\"price\":1.50}";

    @BeforeAll
    static void create() {
        REST.ok("PUT", INDEX, edited("""
                {"settings":{"number_of_shards":2},"mappings":{"properties":{"kin":{"type":"join","relations":{"shop":"offer"}}}}}"""));
    }

    @AfterAll
    static void drop() {
        REST.ok("DELETE", INDEX);
    }

    @Test
    void documentsAreStoredAsPlainJson() {
        REST.ok("PUT", INDEX + "/_doc/put", edited(SOURCE));
        REST.ok("PUT", INDEX + "/_create/created", edited(SOURCE));
        REST.ok("POST", INDEX + "/_update/upserted", edited("{\"doc\":{},\"upsert\":" + SOURCE + "}"));
        REST.ok("PUT", INDEX + "/_doc/updated", "{}");
        REST.ok("POST", INDEX + "/_update/updated", edited("{\"doc\":" + SOURCE + "}"));
        REST.ok(
                "POST",
                INDEX + "/_bulk?refresh=true",
                edited(
                        "{\"index\":{\"_id\":\"bulk\"}}",
                        SOURCE,
                        "",
                        "{\"update\":{\"_id\":\"bulk-update\"}}",
                        "{\"doc_as_upsert\":true,\"doc\":" + SOURCE + "}"));

        for (String id : List.of("put", "created", "upserted", "updated", "bulk", "bulk-update")) {
            assertThat(REST.call("GET", INDEX + "/_source/" + id).text()).as(id).isEqualToIgnoringWhitespace(SOURCE);
            assertThat(REST.search(INDEX.substring(1), ids(id)).at("/hits/hits/0/_source"))
                    .isEqualTo(Rest.parse(SOURCE));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            POST | @/_search                | {"size":0}
            POST | @/_count                 | {"query":{"match_all":{}}}
            POST | @/_validate/query        | {"query":{"match_all":{}}}
            POST | @/_mget                  | {"ids":["a"]}
            POST | @/_analyze               | {"text":"a"}
            POST | @/_delete_by_query       | {"query":{"match_none":{}}}
            POST | @/_update_by_query       | {"query":{"match_none":{}}}
            PUT  | @/_mapping               | {"_meta":{"a":{}},"properties":{"b":{"type":"long"}}}
            PUT  | @/_settings              | {"refresh_interval":"1s"}
            PUT  | @/_alias/ordinary        | {"filter":{"match_all":{}}}
            PUT  | /_template/ordinary      | {"index_patterns":["no-such-index"]}
            """)
    void everyBodyMayHaveAMarkAndComments(String method, String path, String body) {
        assertThat(REST.call(method, path.replace("@", INDEX), edited(body)).status())
                .isEqualTo(200);
        REST.call("DELETE", "/_template/ordinary");
    }

    @Test
    void soMayAMultiSearchAndAScroll() {
        REST.ok("PUT", INDEX + "/_doc/sought?refresh=true", "{}");

        assertThat(REST.ok("POST", INDEX + "/_msearch", edited("{}", ids("sought"), "", ids("absent"), ""))
                        .get("responses"))
                .map(Rest::ids)
                .containsExactly(List.of("sought"), List.of());
        String scroll = "{\"scroll_id\":"
                + REST.ok("POST", INDEX + "/_search?scroll=1m", ids("sought")).get("_scroll_id") + "}";
        assertThat(Rest.ids(REST.ok("POST", "/_search/scroll?scroll=1m", edited(scroll))))
                .isEmpty();
        assertThat(REST.ok("DELETE", "/_search/scroll", edited(scroll))
                        .get("succeeded")
                        .asBoolean())
                .isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a/b",
                "/",
                "a b",
                " a ",
                "a+b",
                "50%",
                "%2F",
                "a,b",
                "a;b=c",
                "a?b#c",
                "a\\b\"",
                "a/../b",
                "_search",
                "007",
                "Ångström",
                "東京",
                "مرحبا",
                "🍺",
                "a\tb\nc"
            })
    void anIdIsTheSameOnEveryRoute(String id) {
        String path = UrlEscapers.urlPathSegmentEscaper().escape(id);
        String json = TextNode.valueOf(id).toString();

        assertThat(REST.ok("PUT", INDEX + "/_doc/" + path, "{\"kin\":\"shop\"}")
                        .get("_id")
                        .asText())
                .isEqualTo(id);
        REST.ok("POST", INDEX + "/_update/" + path, "{\"doc\":{\"n\":1}}");
        REST.ok("POST", INDEX + "/_bulk", "{\"update\":{\"_id\":" + json + "}}\n{\"doc\":{\"n\":2}}");
        REST.ok(
                "PUT",
                INDEX + "/_doc/child?refresh=true&routing=" + URLEncoder.encode(id, UTF_8),
                "{\"kin\":{\"name\":\"offer\",\"parent\":" + json + "}}");
        REST.ok("POST", INDEX + "/_refresh");

        assertThat(REST.ok("GET", INDEX + "/_doc/" + path).at("/_source/n").asInt())
                .isEqualTo(2);
        assertThat(REST.ok("POST", INDEX + "/_mget", "{\"ids\":[" + json + "]}")
                        .at("/docs/0/found")
                        .asBoolean())
                .isTrue();
        assertThat(REST.ok("POST", INDEX + "/_explain/" + path, ids(id))
                        .get("matched")
                        .asBoolean())
                .isTrue();
        assertThat(REST.ok("GET", INDEX + "/_family/" + path)
                        .at("/children/offer/hits/0/_routing")
                        .asText())
                .isEqualTo(id);
        REST.ok("DELETE", INDEX + "/_doc/child");
        REST.ok("DELETE", INDEX + "/_doc/" + path);
        assertThat(REST.call("HEAD", INDEX + "/_doc/" + path).status()).isEqualTo(404);
    }

    @ParameterizedTest
    @ValueSource(strings = {"7", "-7", "1.50", "1e3", "9007199254740993", "123456789012345678901234567890"})
    void aNumberIsTheIdThatItSpells(String number) {
        REST.ok("POST", INDEX + "/_bulk?refresh=true", """
                {"index":{"_id":#}}
                {"kin":"shop"}
                {"index":{"_id":"of #","routing":#}}
                {"kin":{"name":"offer","parent":#}}""".replace("#", number));

        assertThat(REST.ok("GET", INDEX + "/_family/" + number)
                        .at("/children/offer/hits/0/_id")
                        .asText())
                .isEqualTo("of " + number);
        assertThat(REST.ok("POST", INDEX + "/_mget", "{\"ids\":[" + number + "]}")
                        .at("/docs/0/_id")
                        .asText())
                .isEqualTo(number);
        assertThat(Rest.ids(REST.search(
                        INDEX.substring(1), "{\"query\":{\"parent_id\":{\"type\":\"offer\",\"id\":" + number + "}}}")))
                .containsExactly("of " + number);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            PUT  | /_doc/a/b | {}                                  | does not support
            PUT  | /_doc/a   | {"a":1}{"a":2}                      | more text
            POST | /_search  | {"size":1}{"size":2}                | more text
            POST | /_search  | {"size":1.5}                        | whole number
            POST | /_search  | {"size":1 /* open                   | comment
            POST | /_mget    | {"ids":["\\ud800"]}                 | surrogate
            PUT  | /_doc/a   | {"kin":{"name":"offer","parent":"\\ud800"}} | surrogate
            """)
    void whatCouldBeMisreadIsRefused(String method, String path, String body, String says) {
        assertThat(REST.call(method, INDEX + path, body).reason()).contains(says);
    }

    private static String ids(String id) {
        return "{\"query\":{\"ids\":{\"values\":[" + TextNode.valueOf(id) + "]}}}";
    }

    /** The lines as a Windows editor might save them, with comments before, inside and after their JSON. */
    private static String edited(String... lines) {
        return Stream.of(lines)
                .map(line -> line.isEmpty()
                        ? line
                        : "/* { */" + line.replaceAll("}$", "/* \" */}").replace("{\"url", "{/**/\"url") + " // }")
                .collect(Collectors.joining("\r\n", "\uFEFF", "\r\n"));
    }
}
