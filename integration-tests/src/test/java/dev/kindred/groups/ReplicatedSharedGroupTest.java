package dev.kindred.groups;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.Eventually;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Shared groups on three nodes. */
class ReplicatedSharedGroupTest {
    private static final List<String> NODES = List.of("node0", "node1", "node2");

    private static EmbeddedCluster cluster;
    private static Rest rest;

    @BeforeAll
    static void start() throws IOException {
        cluster = new EmbeddedCluster(NODES.size());
        rest = cluster.rest();
        Eventually.holds(() -> SharedIndex.forceSharing(rest));
    }

    @AfterAll
    static void stop() {
        cluster.close();
    }

    @AfterEach
    void deleteIndices() {
        rest.ok("DELETE", "/_all");
    }

    @Test
    void documentsAreLocatedWithOneCallToEachNode() {
        rest.ok("PUT", "/kin", """
            {"settings": {"number_of_shards": 12},
             "mappings": {"properties": {"kin": {"type": "join", "relations": {"parent": "child"}}}}}""");
        rest.ok("GET", "/_cluster/health/kin?wait_for_status=green&wait_for_no_relocating_shards=true&timeout=100s");
        StringBuilder parents = new StringBuilder();
        StringBuilder children = new StringBuilder();
        for (int n = 0; n < 60; n++) {
            parents.append(
                    "{\"index\": {\"_id\": \"p%d\", \"routing\": \"r%d\"}}\n{\"kin\": \"parent\"}\n".formatted(n, n));
            children.append("{\"index\": {\"_id\": \"c%d\"}}\n{\"kin\": {\"name\": \"child\", \"parent\": \"p%d\"}}\n"
                    .formatted(n, n));
        }
        rest.ok("POST", "/kin/_bulk", parents.toString());

        // A shard whose leader changes meanwhile is read alone.
        Eventually.holds(() -> {
            long reads = calls("Read");
            long locates = calls("Locate");
            rest.ok("POST", "/kin/_bulk?refresh=true", children.toString());
            assertThat(calls("Locate") - locates).isBetween(1L, (long) NODES.size());
            assertThat(calls("Read")).isEqualTo(reads);
        });
        JsonNode joined = rest.ok("POST", "/kin/_count", """
            {"query": {"has_child": {"type": "child", "query": {"match_all": {}}}}}""");
        assertThat(joined.path("count").asInt()).isEqualTo(60);
    }

    private static long calls(String method) {
        return IntStream.range(0, NODES.size())
                .mapToObj(node -> cluster.rest(node).call("GET", "/metrics").text())
                .flatMap(String::lines)
                .filter(line ->
                        line.startsWith("kindred_request_seconds_count") && line.contains("ShardWrites/" + method))
                .mapToLong(line -> (long) Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
                .sum();
    }

    @Test
    void aShardThatIsDamagedOnItsLeaderIsRebuiltAloneUnderWrites() throws IOException {
        SharedIndex hurt = SharedIndex.create(rest, "hurt", 1, 2);
        SharedIndex sibling = SharedIndex.create(rest, "sibling", 1, 2);
        assertThat(sibling.column("group")).isEqualTo(hurt.column("group"));
        sibling.add(0, 10);
        // Large enough not to be read from memory.
        hurt.add(0, 900);
        hurt.add(900, 910);
        hurt.flush();
        String node = hurt.column("node").getFirst();
        Path data = cluster.snapshotPath().resolveSibling(node);
        // A scroll ends if its shard closes, even for a moment.
        String scroll = sibling.ok("POST", "_search?scroll=5m&size=5&preference=_only_nodes:" + node, "")
                .path("_scroll_id")
                .toString();

        AtomicBoolean done = new AtomicBoolean();
        CompletableFuture<Integer> writer = inBackground(() -> {
            int written = 910;
            while (!done.get()) {
                hurt.add(written, ++written);
                assertThat(sibling.countOn(node)).isEqualTo(10);
            }
            return written;
        });
        try {
            hurt.damageIn(data);
            // A merge verifies what it reads.
            Rest.Answer merge = rest.call("POST", "/hurt/_forcemerge?max_num_segments=1");
            assertThat(merge.json().at("/_shards/failed").asInt())
                    .as(merge.text())
                    .isOne();
            Eventually.holds(() -> assertThat(hurt.countOn(node)).isGreaterThanOrEqualTo(910));
            hurt.awaitGreen();
            assertThat(hurt.ok("POST", "_forcemerge?max_num_segments=1", "")
                            .at("/_shards/failed")
                            .asInt())
                    .isZero();
        } finally {
            done.set(true);
        }

        int written = writer.join();
        assertThat(cluster.rest(NODES.indexOf(node)).call("GET", "/_metrics").text())
                .contains("kindred_raft_rebuilds_total{group=\""
                        + hurt.column("group").getFirst() + "\"} 1");
        hurt.add(written, written + 1);
        Eventually.holds(
                () -> NODES.forEach(each -> assertThat(hurt.countOn(each)).isEqualTo(written + 1)));
        assertThat(Rest.ids(rest.ok("POST", "/_search/scroll", "{\"scroll_id\": " + scroll + "}")))
                .hasSize(5);
    }

    @Test
    void aNewMemberGetsEveryShardOfItsGroupEvenARestoredOneWhoseSnapshotIsGone() {
        SharedIndex index = SharedIndex.create(rest, "grown", 7, 0);
        index.add(0, 70);
        rest.ok("PUT", "/_snapshot/store", "{\"type\": \"fs\", \"settings\": {\"location\": \"store\"}}");
        rest.ok("PUT", "/_snapshot/store/one?wait_for_completion=true", "{\"indices\": \"grown\"}");
        rest.ok(
                "POST",
                "/_snapshot/store/one/_restore?wait_for_completion=true",
                "{\"rename_pattern\": \".+\", \"rename_replacement\": \"restored\"}");
        rest.ok("DELETE", "/_snapshot/store/one");
        index.add(70, 90);
        SharedIndex restored = SharedIndex.of(rest, "restored");
        assertThat(restored.column("group")).isSubsetOf(index.column("group"));

        index.ok("PUT", "_settings", "{\"number_of_replicas\": 2}");
        index.awaitGreen();

        Eventually.holds(() -> assertThat(restored.column("state")).hasSize(21).containsOnly("STARTED"));
        for (String node : NODES) {
            assertThat(index.countOn(node)).isEqualTo(90);
            assertThat(restored.countOn(node)).isEqualTo(70);
        }
    }

    private static <T> CompletableFuture<T> inBackground(Supplier<T> work) {
        return CompletableFuture.supplyAsync(
                work, task -> Thread.ofPlatform().daemon().start(task));
    }
}
