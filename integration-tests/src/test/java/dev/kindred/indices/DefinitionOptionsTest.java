package dev.kindred.indices;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.hash.Hashing;
import com.google.common.io.Resources;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the server to its decision on each setting and option of a definition. */
class DefinitionOptionsTest {
    private static final Rest REST = EmbeddedCluster.lone().rest();
    private static final String NAME = EmbeddedCluster.uniqueName("options");

    /** A template is checked as an index is, and has no shards to wait for. */
    private static final String TEMPLATE = "/_template/" + NAME;

    @AfterAll
    static void deleteTemplate() {
        REST.call("DELETE", TEMPLATE);
    }

    static List<String> decisions() throws IOException {
        return lines("definitions.txt");
    }

    @ParameterizedTest
    @MethodSource("decisions")
    void anOptionIsReadBackOrRefusedByName(String line) {
        String[] parts = line.split(" ", 4);
        String place = parts[1];
        String key = parts[2];
        String option = "\"" + key + "\": " + parts[3];
        String definition = switch (place) {
            case "setting" -> "'settings': {" + option + "}";
            case "mapping" -> "'mappings': {'properties': {}, " + option + "}";
            case "filter", "tokenizer" -> "'settings': {'analysis': {'" + place + "': {'p': " + parts[3] + "}}}";
            default -> "'mappings': {'properties': {'f': {'type': '" + place + "', " + option + "}}}";
        };
        Rest.Answer answer = REST.call(
                "PUT", TEMPLATE, ("{'index_patterns': '" + NAME + "-none', " + definition + "}").replace('\'', '"'));

        if (parts[0].equals("refused")) {
            assertThat(answer.status()).as(answer.text()).isEqualTo(400);
            assertThat(answer.reason()).contains(key);
            return;
        }
        assertThat(answer.status()).as(answer.text()).isEqualTo(200);
        JsonNode stored = REST.ok("GET", TEMPLATE + "?flat_settings").path(NAME);
        JsonNode given = Rest.parse(parts[3]);
        if (place.equals("setting")) {
            assertThat(text(stored.path("settings").required("index." + key))).isEqualTo(text(given));
        } else {
            assertThat(stored.at("/mappings/properties/f/" + key)).isEqualTo(given);
        }
    }

    /** The tokens in the file are those of OpenSearch 3.9, each with its position and offsets. */
    @Test
    void analyzersMakeTheTokensOfOpenSearchAlsoWhenReadBack() throws IOException {
        List<JsonNode> cases =
                lines("analysis.ndjson").stream().map(Rest::parse).toList();
        ObjectNode settings = Rest.JSON.createObjectNode();
        for (int i = 0; i < cases.size(); i++) {
            String numbered =
                    cases.get(i).path("analysis").toString().replaceAll("\"([acft])\"(?=:|]|})", "\"$1" + i + "\"");
            Rest.parse(numbered)
                    .forEachEntry((kind, parts) ->
                            settings.withObject("/settings/analysis/" + kind).setAll((ObjectNode) parts));
        }
        REST.ok("PUT", "/" + NAME, settings.toString());
        JsonNode readBack = REST.ok("GET", "/" + NAME).findValue("analysis");
        REST.ok("PUT", "/" + NAME + "-copy", "{\"settings\": {\"analysis\": " + readBack + "}}");

        SoftAssertions.assertSoftly(softly -> {
            for (int i = 0; i < cases.size(); i++) {
                JsonNode known = cases.get(i);
                for (String index : List.of(NAME, NAME + "-copy")) {
                    softly.assertThat(tokens(index, "a" + i, known.path("text")))
                            .as("%s", known)
                            .isEqualTo(known.path("tokens").asText());
                }
            }
        });
        assertThat(readBack.findValuesAsText("buffer_size")).containsExactly("2", "2");
    }

    @Test
    void defaultFieldsAndSimilaritiesShapeASearch() {
        String index = "/" + NAME + "-scores";
        REST.ok("PUT", index, """
                {"settings": {"query.default_field": ["title^3"], "translog.durability": "async",
                              "similarity": {"default": {"type": "boolean"}, "flat": {"type": "BM25", "b": 0}}},
                 "mappings": {"properties": {"title": {"type": "text"}, "body": {"type": "text", "similarity": "flat"}}}}""");
        REST.ok("PUT", index + "/_doc/1", "{\"title\": \"tea\", \"body\": \"tea\"}");
        REST.ok("PUT", index + "/_doc/2?refresh=true", "{\"title\": \"milk\", \"body\": \"tea with a lot of milk\"}");

        assertThat(REST.ok("GET", index + "/_search?q=tea").findValuesAsText("_score"))
                .containsExactly("3.0");
        List<String> scores = REST.ok("GET", index + "/_search?q=body:tea").findValuesAsText("_score");
        assertThat(scores).containsExactly(scores.getFirst(), scores.getFirst()).doesNotContain("1.0");

        REST.ok("PUT", index + "/_settings", "{\"query.default_field\": \"body\", \"translog.*\": null}");
        assertThat(Rest.ids(REST.ok("GET", index + "/_search?q=lot"))).containsExactly("2");
        assertThat(REST.ok("GET", index + "/_settings").findValue("translog")).isNull();
    }

    @Test
    void bestCompressionTakesLessDisk() {
        StringBuilder bulk = new StringBuilder();
        for (int i = 0; i < 2000; i++) {
            bulk.append("{\"index\":{\"_id\":\"%d\"}}\n{\"note\":\"%s\"}\n"
                    .formatted(i, Hashing.sha512().hashInt(i % 300)));
        }
        List<Long> bytes = new ArrayList<>();
        for (String codec : List.of("default", "best_compression")) {
            String index = "/" + NAME + "-" + codec;
            REST.ok("PUT", index, "{\"settings\": {\"codec\": \"" + codec + "\"}, \"mappings\": {\"dynamic\": false}}");
            REST.ok("POST", index + "/_bulk?refresh=true", bulk.toString());
            assertThat(REST.ok("GET", index + "/_doc/7").at("/_source/note").asText())
                    .isEqualTo(Hashing.sha512().hashInt(7).toString());
            bytes.add(REST.ok("GET", index + "/_stats")
                    .at("/_all/primaries/store/size_in_bytes")
                    .asLong());
        }
        assertThat(bytes.getLast()).isLessThan(bytes.getFirst() * 3 / 4);
    }

    private static String tokens(String index, String analyzer, JsonNode text) {
        return REST.ok(
                        "POST",
                        "/" + index + "/_analyze",
                        "{\"analyzer\": \"" + analyzer + "\", \"text\": " + text + "}")
                .path("tokens")
                .valueStream()
                .map(token -> token.path("token").asText() + "@" + token.path("position") + ":"
                        + token.path("start_offset") + "-" + token.path("end_offset"))
                .collect(Collectors.joining(" "));
    }

    private static String text(JsonNode value) {
        return value.isArray()
                ? value.valueStream().map(JsonNode::asText).collect(Collectors.joining(","))
                : value.asText();
    }

    private static List<String> lines(String file) throws IOException {
        return Resources.readLines(Resources.getResource("dialect/" + file), UTF_8).stream()
                .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                .toList();
    }
}
