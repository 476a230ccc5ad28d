package dev.kindred.mapping;

import static dev.kindred.testing.Rest.parse;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MappingApiTest {
    private final Rest rest = EmbeddedCluster.lone().rest();
    private final String index = EmbeddedCluster.uniqueName("mapping");

    @AfterEach
    void deleteIndex() {
        rest.call("DELETE", "/" + index);
    }

    @Test
    void readsBackWithoutDefaultsOrDots() {
        create("""
                {"dynamic": false, "_meta": {"v": 9007199254740993}, "properties": {
                  "a.b": {"type": "long", "null_value": "3", "index": "true"},
                  "title": {"type": "text", "search_analyzer": "english", "copy_to": "all"},
                  "kin": {"type": "join", "relations": {"farm": ["field"]}, "on_delete": {"field": "cascade"}}}}""");
        assertThat(mapping()).isEqualTo(parse("""
                {"dynamic": "false", "_meta": {"v": 9007199254740993}, "properties": {
                  "a": {"properties": {"b": {"type": "long", "null_value": 3}}},
                  "title": {"type": "text", "analyzer": "default", "search_analyzer": "english", "copy_to": ["all"]},
                  "kin": {"type": "join", "eager_global_ordinals": true, "relations": {"farm": "field"},
                          "on_delete": {"field": "cascade"}}}}"""));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '~', textBlock = """
            {"type": "geo_shape"} ~ [geo_shape]
            {"type": "long", "analyzer": "english"} ~ [analyzer]
            {"type": "text", "analyser": "english"} ~ [analyser]
            {"type": "text", "analyzer": "klingon"} ~ [klingon]
            {"type": "date", "format": "{"} ~ invalid date format
            {"type": "byte", "null_value": 300} ~ out of range
            {"type": "scaled_float"} ~ [scaling_factor]
            {"type": "alias", "path": "f"} ~ [path]
            {"type": "keyword", "copy_to": "f.g"} ~ cannot copy
            {"type": "join", "relations": {"a": "b", "b": "a"}} ~ its own parent or ancestor
            {"type": "join", "relations": {"a": "c", "b": "c"}} ~ several parents
            {"type": "join", "relations": {"a": "b"}, "on_delete": {"a": "cascade"}} ~ not a child relation
            {"properties": {"kin": {"type": "join"}}} ~ inside an object
            """)
    void refusesABadFieldByName(String field, String cause) {
        assertRefused(rest.call("PUT", "/" + index, "{\"mappings\": {\"properties\": {\"f\": " + field + "}}}"), cause);
    }

    @Test
    void aLiveMappingGrowsButNeverContradictsItsDocuments() {
        create("""
                {"properties": {"name": {"type": "text"},
                  "kin": {"type": "join", "relations": {"farm": "field"}, "on_delete": {"field": "cascade"}}}}""");
        assertRefused(put("name", "{\"type\": \"keyword\"}"), "from type [text] to [keyword]");
        assertRefused(put("name", "{\"type\": \"text\", \"analyzer\": \"english\"}"), "[analyzer]");
        assertRefused(
                put("kin", "{\"type\": \"join\", \"relations\": {\"farm\": \"loan\"}}"), "remove the relation [field]");
        assertRefused(
                put("kin", "{\"type\": \"join\", \"relations\": {\"farm\": \"field\", \"field\": \"crop\"}}"),
                "[field]");

        assertThat(put("kin", "{\"type\": \"join\", \"relations\": {\"farm\": [\"field\", \"loan\"]}}")
                        .status())
                .isEqualTo(200);
        assertThat(mapping().at("/properties/kin/on_delete/field").asText()).isEqualTo("cascade");
    }

    @Test
    void templatesAndDetectionShapeNewFields() {
        create("""
                {"numeric_detection": true, "dynamic_templates": [
                  {"codes": {"match": "*_code", "mapping": {"type": "keyword", "copy_to": "all_{name}"}}},
                  {"lists": {"path_match": "calls", "mapping": {"type": "nested"}}}]}""");
        rest.ok("PUT", "/" + index + "/_doc/1", """
                {"zip_code": 1234, "calls": [{"on": "2024-05-17"}, {"cost.net": "1.5"}], "none": null, "empty": []}""");
        assertThat(mapping().get("properties")).isEqualTo(parse("""
                {"zip_code": {"type": "keyword", "copy_to": ["all_zip_code"]},
                 "all_zip_code": {"type": "keyword", "copy_to": ["all_all_zip_code"]},
                 "calls": {"type": "nested", "properties": {
                   "on": {"type": "date"}, "cost": {"properties": {"net": {"type": "float"}}}}}}"""));
    }

    @Test
    void concurrentWritersAgreeOnTheTypeOfANewFieldAndLosersAddNothing() throws Exception {
        create("{}");
        List<Callable<Integer>> writers = IntStream.range(0, 8)
                .<Callable<Integer>>mapToObj(n -> () -> rest.call(
                                "PUT",
                                "/" + index + "/_doc/" + n,
                                "{\"shared\": " + (n % 2 == 0 ? "true" : "7") + ", \"own" + n + "\": 1}")
                        .status())
                .toList();
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            List<Future<Integer>> statuses = threads.invokeAll(writers);
            JsonNode fields = mapping().get("properties");
            for (int n = 0; n < writers.size(); n++) {
                boolean won = fields.at("/shared/type").asText().equals(n % 2 == 0 ? "boolean" : "long");
                assertThat(statuses.get(n).get()).isEqualTo(won ? 201 : 400);
                assertThat(fields.has("own" + n)).isEqualTo(won);
            }
        }
    }

    @Test
    void understandsTheMappingsOfOldVersions() {
        create("""
                {"_default_": {"_all": {"enabled": false}, "properties": {"tag": {"type": "string", "index": "not_analyzed"}}},
                 "band": {"properties": {"name": {"type": "multi_field", "fields": {
                   "name": {"type": "string", "store": "yes"}, "raw": {"type": "string", "index": "not_analyzed"}}}}}}""");
        rest.ok("PUT", "/" + index + "/album/_mapping", "{\"album\": {\"_parent\": {\"type\": \"band\"}}}");

        assertThat(mapping().get("band")).isEqualTo(parse("""
                {"properties": {"tag": {"type": "keyword"},
                  "name": {"type": "text", "store": true, "fields": {"raw": {"type": "keyword"}}}}}"""));
        assertThat(mapping().get("album")).isEqualTo(parse("""
                {"_parent": {"type": "band"}, "_routing": {"required": true}, "properties": {"tag": {"type": "keyword"}}}"""));
        assertRefused(
                rest.call("PUT", "/" + index + "/_mapping/band", "{\"_parent\": {\"type\": \"label\"}}"), "[_parent]");
        assertRefused(
                rest.call("PUT", "/" + index + "/_mapping/song", "{\"properties\": {\"name\": {\"type\": \"long\"}}}"),
                "one definition in all types");
    }

    @Test
    void indexesEachValueAsItsOptionsSay() {
        rest.ok("PUT", "/" + index, """
                {"settings": {"analysis": {
                   "filter": {"same": {"type": "synonym", "synonyms": ["Harbour, port"]}},
                   "analyzer": {"folded": {"tokenizer": "standard", "filter": ["lowercase", "asciifolding", "same"]}}}},
                 "mappings": {"properties": {
                   "name": {"type": "text", "analyzer": "folded", "copy_to": "code"},
                   "code": {"type": "keyword", "normalizer": "lowercase", "ignore_above": 10},
                   "depth": {"type": "integer", "null_value": -1, "ignore_malformed": true},
                   "draught": {"type": "alias", "path": "depth"}, "host": {"type": "ip"}}}}""");
        rest.ok(
                "PUT",
                "/" + index + "/_doc/1",
                "{\"name\": [\"Cádiz harbour\", \"South\"], \"depth\": null, \"host\": \"10.1.2.3\"}");
        rest.ok("PUT", "/" + index + "/_doc/2?refresh", "{\"name\": \"Oslo\", \"depth\": \"deep\", \"host\": \"::1\"}");

        assertThat(ids("{\"match_phrase\": {\"name\": \"cadiz port\"}}")).containsExactly("1");
        assertThat(ids("{\"match_phrase\": {\"name\": \"harbour south\"}}")).isEmpty();
        assertThat(ids("{\"terms\": {\"code\": [\"OSLO\", \"Cádiz harbour\"]}}"))
                .containsExactly("2");
        assertThat(ids("{\"term\": {\"draught\": -1}}")).containsExactly("1");
        assertThat(ids("{\"term\": {\"_ignored\": \"depth\"}}")).containsExactly("2");
        assertThat(ids("{\"term\": {\"host\": \"10.0.0.0/8\"}}")).containsExactly("1");
        assertThat(rest.ok("POST", "/" + index + "/_analyze", "{\"field\": \"name\", \"text\": \"PÓRT\"}")
                        .findValuesAsText("token"))
                .containsExactlyInAnyOrder("port", "harbour");
    }

    @Test
    void anOverlongTermFailsOnlyItsDocument() {
        create(
                "{\"properties\": {\"whole\": {\"type\": \"text\", \"analyzer\": \"keyword\"}, \"tag\": {\"type\": \"keyword\"}}}");
        for (String field : List.of("whole", "tag")) {
            rest.ok("PUT", "/" + index + "/_doc/1", "{\"" + field + "\": \"" + "é".repeat(16_383) + "\"}");
            assertRefused(
                    rest.call("PUT", "/" + index + "/_doc/1", "{\"" + field + "\": \"" + "é".repeat(16_384) + "\"}"),
                    "[" + field + "]");
        }
        assertThat(rest.ok("GET", "/" + index + "/_doc/1").get("_version").asInt())
                .isEqualTo(2);
    }

    private void create(String mappings) {
        rest.ok("PUT", "/" + index, "{\"mappings\": " + mappings + "}");
    }

    private Rest.Answer put(String name, String field) {
        return rest.call("PUT", "/" + index + "/_mapping", "{\"properties\": {\"" + name + "\": " + field + "}}");
    }

    private JsonNode mapping() {
        return rest.ok("GET", "/" + index + "/_mapping").get(index).get("mappings");
    }

    private List<String> ids(String query) {
        return Rest.ids(rest.search(index, "{\"query\": " + query + "}"));
    }

    private static void assertRefused(Rest.Answer answer, String cause) {
        assertThat(answer.status()).as(answer.text()).isEqualTo(400);
        assertThat(answer.reason()).contains(cause);
    }
}
