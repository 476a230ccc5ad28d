package dev.kindred.indices;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.util.List;
import org.junit.jupiter.api.Test;

class IndexRoutesTest {
    private final Rest rest = EmbeddedCluster.lone().rest();
    private final String index = EmbeddedCluster.uniqueName("routes");

    @Test
    void settingsAreReadInAnySpellingAndShownAsText() {
        rest.ok("PUT", "/" + index, """
                {"settings": {"index.number_of_shards": "2", "index": {"refresh_interval": "90000ms"},
                              "analysis.analyzer.plain.tokenizer": "standard", "analysis": {"analyzer": {"plain": {"filter": ["lowercase"]}}}}}""");
        rest.ok("PUT", "/" + index + "/_settings", "{\"index\": {\"max_result_window\": 50}}");
        JsonNode settings =
                rest.ok("GET", "/" + index + "/_settings").path(index).at("/settings/index");
        assertThat(settings.path("number_of_shards").textValue()).isEqualTo("2");
        assertThat(settings.path("refresh_interval").textValue()).isEqualTo("90s");
        assertThat(settings.at("/analysis/analyzer/plain/filter/0").asText()).isEqualTo("lowercase");

        rest.ok("PUT", "/" + index + "/_settings", "{\"refresh_interval\": null}");
        assertThat(rest.ok("GET", "/" + index + "/_settings/index.max*,index.ref*?flat_settings")
                        .path(index)
                        .path("settings"))
                .isEqualTo(Rest.parse("{\"index.max_result_window\": \"50\"}"));
        assertThat(rest.call("PUT", "/" + index + "/_settings", "{\"sort.field\": \"a\"}")
                        .reason())
                .contains("[index.sort.field]");
    }

    @Test
    void aWriteBlockHoldsUntilItIsLifted() {
        rest.ok("PUT", "/" + index, "{\"settings\": {\"blocks.write\": true}}");
        assertThat(rest.call("PUT", "/" + index + "/_doc/1", "{}").status()).isEqualTo(403);
        rest.ok("PUT", "/" + index + "/_settings", "{\"blocks.write\": false}");
        rest.ok("PUT", "/" + index + "/_doc/1", "{}");
    }

    @Test
    void aTemplateShapesAnIndexThatAWriteCreates() {
        rest.ok("PUT", "/_index_template/" + index, """
                {"index_patterns": "%s-*", "_meta": {"owner": "ada"},
                 "template": {"settings": {"number_of_shards": 2}, "aliases": {"{index}-red": {"filter": {"term": {"colour": "red"}}}}}}""".formatted(index));
        rest.ok("POST", "/" + index + "-1/_bulk?refresh=true", """
                {"index":{"_id":"1"}}
                {"colour":"red"}
                {"index":{"_id":"2"}}
                {"colour":"blue"}
                """);
        assertThat(Rest.ids(rest.search(index + "-1-red", "{}"))).containsExactly("1");
        assertThat(rest.ok("GET", "/_alias/" + index + "*").findValue("filter").has("term"))
                .isTrue();
        assertThat(rest.ok("GET", "/_index_template/" + index)
                        .at("/index_templates/0/index_template/_meta/owner")
                        .asText())
                .isEqualTo("ada");
        assertThat(rest.ok("POST", "/" + index + "-1/_forcemerge?max_num_segments=1")
                        .at("/_shards/successful")
                        .asInt())
                .isEqualTo(2);
        assertThat(rest.ok("GET", "/" + index + "-1/_stats/docs")
                        .at("/_all/primaries/docs/count")
                        .asInt())
                .isEqualTo(2);

        rest.ok("DELETE", "/" + index + "-1/_alias/_all");
        assertThat(rest.call("HEAD", "/_alias/" + index + "-1-red").status()).isEqualTo(404);
        rest.ok("DELETE", "/_index_template/" + index);
        assertThat(rest.call("GET", "/_index_template/" + index).status()).isEqualTo(404);
    }

    @Test
    void aPatternForClosedIndicesDeletesNoOpenOne() {
        String open = "/" + EmbeddedCluster.uniqueName("open");
        rest.ok("PUT", open);
        rest.ok("DELETE", open + "*?expand_wildcards=closed");
        assertThat(rest.ok("GET", open + "*?expand_wildcards=open,hidden")).hasSize(1);
    }

    @Test
    void brokenJsonIsDescribedWithoutTheParsersSettings() {
        String index = "/" + EmbeddedCluster.uniqueName("nan");
        for (String path : List.of("/_search", "/_doc", "/_update/1")) {
            assertThat(rest.call("POST", index + path, "{\"doc\": {\"a\": NaN}}")
                            .reason())
                    .contains("NaN")
                    .doesNotContain("Feature");
        }
    }
}
