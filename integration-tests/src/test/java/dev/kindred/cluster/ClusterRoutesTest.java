package dev.kindred.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.proto.internal.MasterGrpc;
import dev.kindred.proto.internal.MasterRequest;
import dev.kindred.testing.Commands;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The routes and commands that describe a cluster, and the calls behind them, on nodes that stay up. */
final class ClusterRoutesTest {
    private final Rest lone = EmbeddedCluster.lone().rest();
    private final String index = EmbeddedCluster.uniqueName("cluster");

    @Test
    void aCopyWithNowhereToGoIsYellowAndSaysWhy() {
        lone.ok("PUT", "/" + index, "{\"settings\": {\"number_of_replicas\": 1}}");

        Rest.Answer health =
                lone.call("GET", "/_cluster/health/" + index + "?wait_for_status=green&timeout=50ms&level=shards");
        assertThat(health.status()).isEqualTo(408);
        assertThat(health.json().at("/indices/" + index + "/shards/0/status").asText())
                .isEqualTo("yellow");
        assertThat(lone.call("GET", "/_cat/shards/" + index + "?v&h=prirep,state,docs,ur&s=state:desc")
                        .text())
                .isEqualTo("""
                        prirep state      docs ur
                        r      UNASSIGNED      INDEX_CREATED
                        p      STARTED       0\s
                        """);
        assertThat(lone.ok(
                                "POST",
                                "/_cluster/allocation/explain",
                                "{\"index\": \"%s\", \"shard\": 0, \"primary\": false}".formatted(index))
                        .path("allocate_explanation")
                        .asText())
                .contains("already holds a copy");
        assertThat(Commands.against(EmbeddedCluster.lone().grpcAddress(0), "status")
                        .out())
                .containsPattern(index + " +0 +unassigned +no data node");

        lone.ok("PUT", "/" + index + "/_settings", "{\"number_of_replicas\": 0}");
        assertThat(lone.ok("GET", "/_cluster/health/" + index).path("status").asText())
                .isEqualTo("green");
    }

    @Test
    void catCountsDocumentsAndBytes() {
        lone.ok("PUT", "/" + index, "{\"aliases\": {\"%s-alias\": {\"routing\": \"1\"}}}".formatted(index));
        lone.ok("PUT", "/" + index + "/_doc/1?refresh=true", "{}");
        lone.ok("POST", "/" + index + "/_flush");

        JsonNode row = lone.ok("GET", "/_cat/indices/" + index + "?format=json&bytes=b")
                .get(0);
        assertThat(row.path("docs.count").textValue()).isEqualTo("1");
        assertThat(row.path("store.size").textValue()).matches("[1-9]\\d*");
        assertThat(lone.call("GET", "/_cat/count/" + index + "?h=count").text()).isEqualTo("1\n");
        assertThat(lone.call("GET", "/_cat/aliases/" + index + "-*?h=i,routing.*")
                        .text())
                .isEqualTo(index + " 1 1\n");
        assertThat(lone.ok("GET", "/_nodes/_local/stats/indices/id_cache")
                        .findPath("memory_size_in_bytes")
                        .isNumber())
                .isTrue();
    }

    @Test
    void aSettingIsKeptUntilItIsReset() {
        String path = "/persistent/cluster/routing/allocation/node_concurrent_recoveries";
        lone.ok(
                "PUT",
                "/_cluster/settings",
                "{\"transient\": {\"cluster.routing\": {\"allocation.node_concurrent_recoveries\": 7}}}");
        assertThat(lone.ok("GET", "/_cluster/settings").at(path).asText()).isEqualTo("7");

        lone.ok("PUT", "/_cluster/settings", "{\"persistent\": {\"*recoveries\": null}}");
        assertThat(lone.ok("GET", "/_cluster/settings").at(path).isMissingNode())
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            GET /_cluster/health?wait_for_nodes=many; ; 400; wait_for_nodes
            GET /_cluster/health?wait_for_status=blue; ; 400; wait_for_status
            GET /_cat/nodes?h=colour; ; 400; colour
            GET /_cat/shards/absent; ; 404; absent
            GET /_nodes/stats/thread_pool; ; 400; thread_pool
            GET /_nodes/plugins; ; 400; plugins
            POST /_nodes/node0/_drain; ; 400; the only data node
            POST /_nodes/nobody/_drain; ; 404; nobody
            PUT /_cluster/settings; {"persistent": {"cluster.colour": "red"}}; 400; cluster.colour
            PUT /_cluster/settings; {"persistent": {"cluster.max_shards_per_node": -1}}; 400; whole number
            PUT /too-many-shards; {"settings": {"number_of_shards": 1001}}; 400; cluster.max_shards_per_node
            """)
    void refusesByName(String request, @Nullable String body, int status, String cause) {
        int space = request.indexOf(' ');
        Rest.Answer answer =
                lone.call(request.substring(0, space), request.substring(space + 1), body == null ? "" : body);

        assertThat(answer.status()).isEqualTo(status);
        assertThat(answer.reason()).contains(cause);
    }

    @Test
    void aChangeShowsThroughEveryCoordinatorAtOnce() {
        EmbeddedCluster trio = EmbeddedCluster.trio();
        trio.rest().ok("PUT", "/" + index, "{\"settings\": {\"number_of_replicas\": 0}}");
        for (int change = 0; change < 12; change++) {
            String alias = "/" + index + "/_alias/" + index + "-" + change;
            trio.rest(change % 3).ok("PUT", alias);
            assertThat(trio.rest((change + 1) % 3).call("HEAD", alias).status()).isEqualTo(200);
        }
    }

    @Test
    void aRequestThatIsSentAgainAppliesOnce() {
        MasterGrpc.MasterBlockingStub master =
                MasterGrpc.newBlockingStub(EmbeddedCluster.lone().grpc());
        MasterRequest.Builder create = MasterRequest.newBuilder().setRequestId(index);
        create.getCatalogBuilder()
                .getCreateIndexBuilder()
                .setUuid(index)
                .getRequestBuilder()
                .setIndex(index);
        long version = master.submit(create.build()).getVersion();
        lone.ok("DELETE", "/" + index);

        assertThat(master.submit(create.build()).getVersion()).isGreaterThan(version);
        assertThat(lone.call("HEAD", "/" + index).status()).isEqualTo(404);
    }

    @Test
    void aPreferenceChoosesShardsAndCopies() {
        Rest rest = EmbeddedCluster.trio().rest();
        rest.ok("PUT", "/" + index, "{\"settings\": {\"number_of_shards\": 2, \"number_of_replicas\": 0}}");
        rest.ok("PUT", "/" + index + "/_doc/1?refresh=true", "{}");
        JsonNode full = rest.ok("GET", "/_cat/shards/" + index + "?format=json&s=docs:desc")
                .get(0);
        String count = "/" + index + "/_count?preference=";
        String shard = "_shards:" + full.path("shard").asText() + "%7C";

        for (String preference : List.of(
                "_local",
                "_primary",
                "session",
                shard + "_only_nodes:" + full.path("node").asText())) {
            assertThat(rest.ok("GET", count + preference).path("count").asInt())
                    .as(preference)
                    .isOne();
        }
        assertThat(rest.ok("GET", count + "_shards:" + (1 - full.path("shard").asInt()))
                        .path("count")
                        .asInt())
                .isZero();
        assertThat(rest.call("GET", count + "_only_nodes:nobody").reason()).contains("fits the preference");
        assertThat(rest.call("GET", count + "_nearest").reason()).contains("no preference is called");
    }
}
