package dev.kindred.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** What connectors and cluster browsers ask. */
class ToolRoutesTest {
    private static final String INDEX = EmbeddedCluster.uniqueName("atlas");
    private static final Rest REST = EmbeddedCluster.lone().rest();

    @BeforeAll
    static void createIndex() {
        REST.ok("PUT", "/" + INDEX, """
                {"settings": {"number_of_shards": 3, "number_of_replicas": 1},
                 "mappings": {"properties": {"size": {"type": "integer", "ignore_malformed": true},
                   "code": {"type": "keyword", "ignore_above": 3}, "parts": {"type": "nested"}}},
                 "aliases": {"%s-large": {"filter": {"term": {"size": 9}}}}}""".formatted(INDEX));
        REST.ok("POST", "/" + INDEX + "/_bulk?refresh&routing=r", """
                {"index": {"_id": "a"}}
                {"size": 9, "code": "abc"}
                {"index": {"_id": "b"}}
                {"size": "huge", "code": "abcd", "parts": [{"n": 1}]}
                """);
    }

    private static JsonNode get(String path) {
        return REST.ok("GET", path.replace("INDEX", INDEX));
    }

    private static List<Integer> shardsIn(JsonNode found) {
        return found.path("shards")
                .valueStream()
                .map(copies -> copies.at("/0/shard").asInt())
                .toList();
    }

    @Test
    void theStateHasTheNodesTheDefinitionsAndThePlaceOfEachCopy() {
        JsonNode state = get("/_cluster/state/_all/INDEX");
        String node = state.path("cluster_manager_node").asText();
        assertThat(state.at("/nodes/" + node + "/name")).isEqualTo(get("/").path("name"));
        JsonNode index = state.at("/metadata/indices/" + INDEX);
        assertThat(index.at("/mappings/_doc")).isEqualTo(get("/INDEX/_mapping").at("/" + INDEX + "/mappings"));
        assertThat(index.at("/aliases/0").asText()).isEqualTo(INDEX + "-large");
        assertThat(state.at("/routing_table/indices/" + INDEX + "/shards/2").findValuesAsText("state"))
                .containsExactly("STARTED", "UNASSIGNED");
        assertThat(state.at("/routing_nodes/nodes/" + node)).hasSize(3);
        assertThat(state.at("/routing_nodes/unassigned")).hasSize(3);
        assertThat(get("/_cluster/state/nodes").fieldNames())
                .toIterable()
                .containsExactly("cluster_name", "cluster_uuid", "nodes");

        REST.ok("PUT", "/" + INDEX + "-blocked?wait_for_active_shards=all", "{\"settings\": {\"blocks.write\": true}}");
        JsonNode later = get("/_cluster/state/blocks,version/INDEX*");
        assertThat(later.at("/blocks/indices").fieldNames()).toIterable().containsExactly(INDEX + "-blocked");
        assertThat(later.path("version").asLong())
                .isGreaterThan(state.path("version").asLong());
    }

    @Test
    void onThreeNodesEveryCopyIsWaitedForAndListed() {
        Rest trio = EmbeddedCluster.trio().rest();
        String index = EmbeddedCluster.uniqueName("spread");
        assertThat(trio.ok("PUT", "/" + index + "?wait_for_active_shards=all")
                        .path("shards_acknowledged")
                        .asBoolean())
                .isTrue();
        assertThat(trio.ok("GET", "/" + index + "/_search_shards")
                        .path("shards")
                        .findValuesAsText("node"))
                .hasSize(3)
                .doesNotHaveDuplicates();
        assertThat(trio.ok("GET", "/" + index + "/_search_shards?preference=_replica")
                        .path("shards")
                        .findValuesAsText("node"))
                .hasSize(2);
        assertThat(trio.ok("GET", "/" + index + "/_segments").findValuesAsText("primary"))
                .containsExactly("true", "false", "false");
        assertThat(trio.ok("GET", "/_cluster/stats").at("/nodes/count/total").asInt())
                .isEqualTo(3);
        trio.ok("DELETE", "/" + index);
    }

    @Test
    void theShardsOfASearchAreThoseThatItWouldAsk() {
        assertThat(shardsIn(get("/INDEX/_search_shards"))).containsExactly(0, 1, 2);
        assertThat(shardsIn(get("/INDEX/_search_shards?preference=_shards:1"))).containsExactly(1);
        assertThat(shardsIn(REST.ok("POST", "/" + INDEX + "/_search_shards", "{\"slice\": {\"id\": 0, \"max\": 2}}")))
                .containsExactly(0, 2);
        JsonNode routed = get("/INDEX-large/_search_shards?routing=r");
        assertThat(routed.at("/indices/" + INDEX + "/filter")).hasToString("{\"term\":{\"size\":9}}");
        assertThat(routed.path("nodes").has(routed.at("/shards/0/0/node").asText()))
                .isTrue();
        assertThat(get("/INDEX/_count?preference=_shards:" + shardsIn(routed).getFirst())
                        .path("count")
                        .asInt())
                .isEqualTo(2);
        assertThat(get("/INDEX/_shard_stores").at("/indices/" + INDEX).findValuesAsText("allocation"))
                .containsExactly("primary", "primary", "primary");
        assertThat(get("/INDEX/_shard_stores?status=green,red").path("indices")).isEmpty();
    }

    @Test
    void segmentsAndStatisticsAgree() {
        REST.ok("POST", "/" + INDEX + "/_flush");
        JsonNode listed = get("/INDEX/_segments");
        assertThat(listed.path("_shards")).hasToString("{\"total\":6,\"successful\":3,\"failed\":0}");
        assertThat(listed.findValues("num_docs").stream()
                        .mapToInt(JsonNode::asInt)
                        .sum())
                .isEqualTo(3);
        assertThat(listed.findValuesAsText("committed")).containsOnly("true");
        assertThat(get("/_cat/segments/INDEX?format=json").findValuesAsText("docs.count"))
                .isEqualTo(listed.findValuesAsText("num_docs"));
        assertThat(get("/INDEX/_stats/docs?level=shards")
                        .at("/indices/" + INDEX + "/shards")
                        .findValuesAsText("count"))
                .containsExactlyInAnyOrder("0", "0", "3");
        assertThat(get("/INDEX/_stats?level=cluster").has("indices")).isFalse();
        assertThat(REST.ok("POST", "/" + INDEX + "/_cache/clear").path("_shards"))
                .isEqualTo(listed.path("_shards"));
        JsonNode cluster = get("/_cluster/stats");
        assertThat(cluster.at("/nodes/count/data").asInt()).isOne();
        JsonNode node =
                get("/_nodes/stats/jvm,process").path("nodes").elements().next();
        assertThat(node.at("/jvm/buffer_pools/direct/count").isInt()).isTrue();
        assertThat(node.at("/process/open_file_descriptors").asLong())
                .isBetween(1L, node.at("/process/max_file_descriptors").asLong());
        assertThat(cluster.at("/indices/docs/count").asInt()).isGreaterThanOrEqualTo(3);
    }

    @Test
    void templatesAreListedAndSimulated() {
        String name = EmbeddedCluster.uniqueName("layout");
        REST.ok("PUT", "/_template/" + name + "-old", "{\"index_patterns\": \"" + name + "*\"}");
        String template = """
                {"index_patterns": "%s-x*", "priority": %d, "template": {"settings": {"number_of_shards": %<d}}}""";
        REST.ok("PUT", "/_index_template/" + name, template.formatted(name, 2));
        assertThat(get("/_cat/templates/" + name + "*?format=json&s=name").findValuesAsText("order"))
                .containsExactly("2", "0");

        String simulate = "/_index_template/_simulate_index/" + name + "-x1";
        String shards = "/template/settings/index/number_of_shards";
        assertThat(REST.ok("POST", simulate).at(shards).asText()).isEqualTo("2");
        JsonNode outranked = REST.ok("POST", simulate, template.formatted(name, 5));
        assertThat(outranked.at(shards).asText()).isEqualTo("5");
        assertThat(outranked.path("overlapping").findValuesAsText("name")).containsExactly(name + "-old", name);
        assertThat(REST.ok("POST", "/_index_template/_simulate/" + name)
                        .at(shards)
                        .asText())
                .isEqualTo("2");
        assertThat(REST.ok("POST", "/_index_template/_simulate_index/" + name + "-y"))
                .isEmpty();
    }

    @Test
    void namesResolveToIndicesAndAliases() {
        JsonNode resolved = get("/_resolve/index/INDEX-l*");
        assertThat(resolved.path("indices")).isEmpty();
        assertThat(resolved.at("/aliases/0/indices/0").asText()).isEqualTo(INDEX);
    }

    @Test
    void aHitShowsWhatWasNotIndexed() {
        JsonNode hits = REST.search(INDEX, """
                {"sort": "_id", "highlight": {"fields": {"code": {}}}, "query": {"bool": {"should": [
                  {"prefix": {"code": "ab"}},
                  {"nested": {"path": "parts", "query": {"match_all": {}}, "inner_hits": {"docvalue_fields": ["_seq_no"]}}}]}}}""").at("/hits/hits");
        assertThat(hits.findValues("_ignored")).containsExactly(Rest.parse("[\"size\"]"));
        assertThat(hits.findValues("highlight")).containsExactly(Rest.parse("{\"code\": [\"<em>abc</em>\"]}"));
        assertThat(hits.at("/1/inner_hits/parts/hits/hits/0/fields/_seq_no")).hasToString("[1]");
    }

    @Test
    void statisticsCountTheWorkThatWasDone() {
        String index = "/" + EmbeddedCluster.uniqueName("busy");
        REST.ok("PUT", index + "/_doc/1?refresh", "{}");
        REST.ok("PUT", index + "/_doc/2?refresh", "{}");
        REST.ok("PUT", index + "/_doc/3?refresh", "{}");
        assertThat(REST.call("PUT", index + "/_create/2", "{}").status()).isEqualTo(409);
        REST.ok("DELETE", index + "/_doc/1");
        REST.ok("GET", index + "/_doc/2");
        REST.ok("GET", index + "/_search?stats=web,app");
        REST.ok("POST", index + "/_search", "{\"stats\": [\"web\"]}");
        REST.ok("POST", index + "/_forcemerge?max_num_segments=1");
        JsonNode work = get(index + "/_stats?groups=w*").at("/_all/total");
        assertThat(Stream.of(
                                "/indexing/index_total",
                                "/indexing/delete_total",
                                "/get/total",
                                "/search/query_total",
                                "/search/groups/web/query_total")
                        .map(figure -> work.at(figure).asInt()))
                .containsExactly(3, 1, 1, 2, 2);
        assertThat(work.at("/search/groups")).hasSize(1);
        assertThat(Stream.of("merges", "refresh", "flush"))
                .allMatch(kind -> work.path(kind).path("total").asInt() > 0);
    }
}
