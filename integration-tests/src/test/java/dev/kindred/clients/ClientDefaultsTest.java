package dev.kindred.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What clients and applications send without being asked to, and what it must mean. */
class ClientDefaultsTest {
    private static final Rest REST = EmbeddedCluster.lone().rest();

    /** The choir "full" has the singer "ada", and "empty" has none. */
    private static String choirs(String settings) {
        String index = EmbeddedCluster.uniqueName("choirs");
        REST.ok("PUT", "/" + index, """
                {"settings": {%s}, "mappings": {"properties": {"age": {"type": "integer"},
                  "role": {"type": "join", "relations": {"choir": "singer"}}}}}""".formatted(settings));
        REST.ok("POST", "/" + index + "/_bulk?refresh=true", """
                {"index": {"_id": "full"}}
                {"role": "choir"}
                {"index": {"_id": "empty"}}
                {"role": "choir"}
                {"index": {"_id": "ada", "routing": "full"}}
                {"role": {"name": "singer", "parent": "full"}, "age": 31}
                """);
        return index;
    }

    private static String withSingers(String bounds) {
        return """
                {"query": {"has_child": {"type": "singer", "query": {"match_all": {}}, %s}}}""".formatted(bounds);
    }

    @Test
    void theBoundsThatOldJavaClientsAlwaysSendMeanAtLeastOneChild() {
        String index = choirs("");
        String body = withSingers("\"min_children\": 0, \"max_children\": 2147483647");
        Rest.Answer answer = REST.call("POST", "/" + index + "/_search", body);
        assertThat(Rest.ids(answer.json())).containsExactly("full");
        assertThat(answer.warnings()).isEmpty();
        assertThat(REST.ok("POST", "/" + index + "/_delete_by_query", body)
                        .path("deleted")
                        .asInt())
                .isOne();
        REST.ok("GET", "/" + index + "/_doc/empty");
    }

    @Test
    void anyOtherMinimumOfZeroMatchesChildlessParentsAndWarns() {
        String index = choirs("");
        for (String bounds : List.of("\"min_children\": 0", "\"min_children\": 0, \"max_children\": 9")) {
            Rest.Answer answer = REST.call("POST", "/" + index + "/_search", withSingers(bounds));
            assertThat(Rest.ids(answer.json())).containsExactlyInAnyOrder("full", "empty");
            assertThat(answer.warnings())
                    .singleElement()
                    .asString()
                    .startsWith("299 ")
                    .contains("min_children");
        }
        String twice = ("{}\n" + withSingers("\"min_children\": 0") + "\n").repeat(2);
        assertThat(REST.call("POST", "/" + index + "/_msearch", twice).warnings())
                .hasSize(1);
    }

    @Test
    void twoDifferentLimitsOfAByQueryRequestAreRefused() {
        String path = "/" + choirs("") + "/_delete_by_query?max_docs=2";
        assertThat(REST.call("POST", path, "{\"max_docs\": 1, \"query\": {\"match_all\": {}}}")
                        .reason())
                .contains("max_docs");
        assertThat(REST.ok("POST", path, "{\"size\": 2, \"query\": {\"match_all\": {}}}")
                        .path("deleted")
                        .asInt())
                .isEqualTo(2);
    }

    @Test
    void theFormatOfTheMappingMayBeNamed() {
        assertThat(REST.search(choirs(""), """
                {"query": {"term": {"age": 31}}, "docvalue_fields": [{"field": "age", "format": "use_field_mapping"}]}""").at("/hits/hits/0/fields/age")).hasToString("[31]");
    }

    @Test
    void withMoveOnRoutingAWriteThatGivesARoutingLeavesOneCopy() {
        String index = choirs("\"number_of_shards\": 8");
        REST.ok("PUT", "/" + index + "/_settings", "{\"index.join.move_on_routing\": true}");
        String ada = "/" + index + "/_doc/ada?refresh&routing=";
        String joinsEmpty = "{\"role\": {\"name\": \"singer\", \"parent\": \"empty\"}, \"age\": 32}";
        assertThat(REST.call("PUT", ada + "empty&op_type=create", joinsEmpty).status())
                .isEqualTo(409);
        assertThat(REST.ok("PUT", ada + "empty", joinsEmpty).path("_version").asInt())
                .isEqualTo(2);
        assertThat(copiesOfAda(index)).containsExactly("empty 32");

        String update = "/" + index + "/_update/ada?refresh&routing=full";
        REST.ok("POST", update, "{\"doc\": {\"age\": 33}}");
        assertThat(copiesOfAda(index)).containsExactly("empty 33");
        REST.ok("POST", update, "{\"doc\": {\"role\": {\"name\": \"singer\", \"parent\": \"full\"}}}");
        assertThat(copiesOfAda(index)).containsExactly("full 33");

        assertThat(REST.call("PUT", "/" + index + "/_doc/full?routing=empty", "{\"role\": \"choir\"}")
                        .status())
                .isEqualTo(409);
        REST.ok("POST", "/" + index + "/_bulk?refresh", """
                {"index": {"_id": "ada", "routing": "empty"}}
                {"role": {"name": "singer", "parent": "empty"}, "age": 34}
                {"index": {"_id": "ada", "routing": "full"}}
                {"role": {"name": "singer", "parent": "full"}, "age": 35}
                """);
        assertThat(copiesOfAda(index)).containsExactly("full 35");
        REST.ok("DELETE", ada + "empty");
        assertThat(copiesOfAda(index)).isEmpty();
    }

    private static List<String> copiesOfAda(String index) {
        return REST.search(index, "{\"query\": {\"ids\": {\"values\": [\"ada\"]}}}")
                .at("/hits/hits")
                .valueStream()
                .map(hit -> hit.path("_routing").asText() + " " + hit.at("/_source/age"))
                .toList();
    }

    @Test
    void anOldStringIsFacetedAndSortedByItsWordsAndMayHaveItsTypeInFront() {
        String index = EmbeddedCluster.uniqueName("old");
        REST.ok("PUT", "/" + index, """
                {"mappings": {"choir": {"properties": {"name": {"type": "string"}}},
                              "singer": {"_parent": {"type": "choir"}}}}""");
        REST.ok("POST", "/" + index + "/_bulk?refresh", """
                {"index": {"_type": "choir", "_id": "c"}}
                {"name": "Young Voices"}
                {"index": {"_type": "singer", "_id": "ada", "_parent": "c"}}
                {"name": "Ada Young young", "part": "high alto"}
                {"index": {"_type": "singer", "_id": "bo", "_parent": "c"}}
                {"part": "low alto"}
                """);
        JsonNode answer = REST.search(index, """
                {"sort": {"name": "asc"}, "aggs": {"parts": {"terms": {"field": "singer.part", "size": 1}}},
                 "facets": {"names": {"terms": {"field": "name"}}}}""");
        assertThat(Rest.ids(answer)).containsExactly("ada", "c", "bo");
        assertThat(answer.at("/aggregations/parts/buckets"))
                .isEqualTo(Rest.parse("[{\"key\": \"alto\", \"doc_count\": 2}]"));
        assertThat(answer.at("/facets/names")).isEqualTo(Rest.parse("""
                {"_type": "terms", "missing": 1, "total": 4, "other": 0, "terms": [
                  {"term": "young", "count": 2}, {"term": "ada", "count": 1}, {"term": "voices", "count": 1}]}"""));

        JsonNode young = REST.search(index, """
                {"query": {"match": {"singer.name": "young"}}, "fields": ["singer.part"],
                 "highlight": {"fields": {"singer.name": {}}}}""");
        assertThat(Rest.ids(young)).containsExactly("ada");
        assertThat(young.at("/hits/hits/0/fields/singer.part/0").asText()).isEqualTo("high alto");
        assertThat(young.at("/hits/hits/0/highlight/singer.name/0").asText()).startsWith("Ada <em>Young</em>");
        assertThat(Rest.ids(REST.search(index, """
                {"query": {"has_child": {"type": "singer", "query": {"query_string": {"query": "singer.part:low"}}}}}"""))).containsExactly("c");
    }

    @Test
    void aliasesCanBeExcludedFromAPattern() {
        String index = choirs("");
        for (String name : List.of("-up", "-down", "-side")) {
            REST.ok("PUT", "/" + index + "/_alias", "{\"alias\": \"" + index + name + "\"}");
        }
        String allButDown = "/" + index + "/_alias/" + index + "*,-*down";
        assertThat(REST.ok("GET", allButDown).at("/" + index + "/aliases").fieldNames())
                .toIterable()
                .containsExactly(index + "-side", index + "-up");
        REST.ok("DELETE", allButDown);
        assertThat(REST.ok("GET", "/" + index + "/_alias")
                        .at("/" + index + "/aliases")
                        .fieldNames())
                .toIterable()
                .containsExactly(index + "-down");
    }

    @Test
    void aFlushShowsInStatisticsButNotToSearchesOrGetsThatAreNotRealtime() {
        String index = choirs("\"refresh_interval\": -1");
        REST.ok("PUT", "/" + index + "/_doc/new", "{\"role\": \"choir\"}");
        REST.ok("POST", "/" + index + "/_update/ada", "{\"doc\": {\"age\": 40}}");
        REST.ok("POST", "/" + index + "/_flush");
        assertThat(REST.ok("GET", "/" + index + "/_stats")
                        .at("/_all/primaries/docs/count")
                        .asInt())
                .isEqualTo(4);
        assertThat(REST.ok("GET", "/" + index + "/_count").path("count").asInt())
                .isEqualTo(3);
        assertThat(REST.call("GET", "/" + index + "/_doc/new?realtime=false").status())
                .isEqualTo(404);
        assertThat(REST.ok("GET", "/" + index + "/_source/ada?realtime=false")
                        .path("age")
                        .asInt())
                .isEqualTo(31);
        assertThat(REST.ok("GET", "/" + index + "/_source/ada?realtime=false&refresh")
                        .path("age")
                        .asInt())
                .isEqualTo(40);
    }

    @Test
    void hdrPercentilesAreThoseOfOneHistogramOfAllShards() {
        String index = EmbeddedCluster.uniqueName("latency");
        REST.ok("PUT", "/" + index, "{\"settings\": {\"number_of_shards\": 3}}");
        REST.ok(
                "POST",
                "/" + index + "/_bulk?refresh",
                IntStream.rangeClosed(1, 100)
                        .mapToObj(n -> "{\"index\": {}}\n{\"micros\": " + n * n * n + "}\n")
                        .collect(Collectors.joining()));
        JsonNode answer =
                REST.ok("POST", "/" + index + "/_search?typed_keys", """
                {"aggs": {"p": {"percentiles": {"field": "micros", "percents": [10, 99], "hdr": {}}},
                          "r": {"percentile_ranks": {"field": "micros", "values": [-1, 130000, 9000000], "hdr": {}}},
                          "none": {"percentiles": {"field": "absent", "percents": [10], "hdr": {}}}}}""").path("aggregations");
        assertThat(answer.at("/hdr_percentiles#p/values/10.0").asDouble()).isCloseTo(1_000, withinPercentage(0.1));
        assertThat(answer.at("/hdr_percentiles#p/values/99.0").asDouble())
                .isCloseTo(99 * 99 * 99, withinPercentage(0.1));
        assertThat(answer.at("/hdr_percentile_ranks#r/values").valueStream().map(JsonNode::asDouble))
                .containsExactly(0.0, 50.0, 100.0);
        assertThat(answer.at("/hdr_percentiles#none/values/10.0").isNull()).isTrue();
        REST.ok("POST", "/" + index + "/_doc?refresh", "{\"micros\": -1}");
        assertThat(REST.call("POST", "/" + index + "/_search", """
                {"aggs": {"p": {"percentiles": {"field": "micros", "hdr": {}}}}}""").reason()).contains("negative");
    }
}
