package dev.kindred.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.Commands;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.Eventually;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.NodeSpec;
import dev.kindred.testing.processes.ProcessCluster;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Copies and leaders follow the nodes that come and go. */
final class ReallocationIT {
    private static final int DOCUMENTS = 200;

    @Test
    void copiesSpreadToNewNodesAndLeaveDrainedAndLostOnes(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder) {
        try (ProcessCluster cluster =
                new ProcessCluster(folder, NodeSpec.combined("a").inZone("east")).startAll()) {
            NodeProcess a = cluster.node("a");
            Rest rest = a.rest();
            Notes.create(rest, 4, 0, DOCUMENTS);

            NodeProcess b = cluster.add(NodeSpec.data("b").inZone("west"));
            cluster.startAll();
            Eventually.holds(() -> assertThat(Notes.holders(cluster)).containsExactlyInAnyOrder("a", "a", "b", "b"));

            NodeProcess c = cluster.add(NodeSpec.data("c").inZone("north"));
            cluster.add(NodeSpec.data("d").inZone("north"));
            cluster.startAll();
            rest.ok("PUT", "/notes/_settings", "{\"number_of_replicas\": 1}");
            Eventually.holds(() -> assertThat(Notes.holders(cluster))
                    .as("one copy of every shard in each zone")
                    .containsExactlyInAnyOrder("a", "a", "a", "a", "b", "b", "b", "b", "c", "c", "d", "d"));
            cluster.awaitGreen();

            assertThat(Commands.against(a.grpcAddress(), "drain", "c").out()).contains("can be stopped");
            assertThat(Notes.holders(cluster)).doesNotContain("c").hasSize(12);
            Eventually.holds(() -> assertThat(c.data().resolve("shards")).isEmptyDirectory());
            assertThat(Notes.count(rest, "_only_nodes:d")).isEqualTo(DOCUMENTS);

            b.kill();
            Eventually.holds(
                    () -> assertThat(Commands.against(a.grpcAddress(), "status").out())
                            .contains("yellow", "node [b] is lost"));
            rest.ok("DELETE", "/_nodes/c/_drain");
            rest.ok(
                    "PUT",
                    "/_cluster/settings",
                    "{\"persistent\": {\"cluster.routing.allocation.node_left.delayed_timeout\": \"1s\"}}");
            cluster.awaitGreen();
            assertThat(Notes.count(rest, "_only_nodes:c")).isEqualTo(DOCUMENTS);
        }
    }

    @Test
    void requestsGoOnThroughARollingRestartAndAPausedLeader(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder) {
        try (ProcessCluster cluster = ProcessCluster.trio(folder).startAll()) {
            Notes.create(cluster.node("a").rest(), 3, 2, DOCUMENTS);
            cluster.awaitGreen();
            NodeProcess leader = cluster.masterLeader();
            Rest other = cluster.node(leader.name().equals("a") ? "b" : "a").rest();

            other.ok(
                    "PUT",
                    "/_cluster/settings",
                    "{\"persistent\": {\"cluster.routing.allocation.enable\": \"primaries\"}}");
            other.ok("POST", "/_nodes/" + leader.name() + "/_yield_leadership?timeout=100s");
            assertThat(cluster.masterLeader()).isNotEqualTo(leader);
            assertThat(Notes.leaders(cluster)).doesNotContain(leader.name());
            leader.terminate();
            Notes.write(other, 0, DOCUMENTS + 1);
            leader.start();
            cluster.awaitGreen();
            other.ok("PUT", "/_cluster/settings", "{\"persistent\": {\"cluster.routing.*\": null}}");
            Eventually.holds(() -> assertThat(Notes.leaders(cluster)).containsExactlyInAnyOrder("a", "b", "c"));

            // It leads the masters and a shard, so both must be elected anew while these requests wait.
            NodeProcess paused = cluster.masterLeader();
            Rest awake = cluster.node(paused.name().equals("a") ? "b" : "a").rest();
            paused.pause();
            assertThat(Notes.count(awake, "_prefer_nodes:" + paused.name())).isEqualTo(DOCUMENTS + 1);
            Notes.write(awake, 0, DOCUMENTS + 2);
            awake.ok("PUT", "/later");
            paused.resume();
            cluster.awaitGreen();
            assertThat(Notes.count(paused.rest(), "_only_local")).isEqualTo(DOCUMENTS + 2);
        }
    }
}
