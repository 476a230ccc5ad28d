package dev.kindred.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.kindred.node.membership.DataFolder;
import dev.kindred.proto.v1.ClusterNode;
import dev.kindred.proto.v1.ListNodesRequest;
import dev.kindred.testing.Commands;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.Eventually;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.NodeSpec;
import dev.kindred.testing.processes.ProcessCluster;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Forming a cluster, keeping it one, and replacing its masters. */
final class FormationIT {
    @Test
    void rolesRunApartAndAMinorityChangesNothing(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder) {
        try (ProcessCluster cluster = new ProcessCluster(
                folder,
                NodeSpec.master("m1"),
                NodeSpec.master("m2"),
                NodeSpec.master("m3"),
                new NodeSpec("store", "data", ""),
                new NodeSpec("front", "coordinator", ""))) {
            Stream.of("front", "store", "m3", "m2")
                    .map(name -> cluster.node(name).start())
                    .toList()
                    .forEach(NodeProcess::awaitListening);
            Rest front = cluster.node("front").rest();
            assertThat(front.call("PUT", "/early?timeout=2s").status())
                    .as("two of three blank masters")
                    .isEqualTo(503);

            cluster.startAll();
            Notes.create(front, 2, 0, 20);
            assertThat(Notes.holders(cluster)).containsExactly("store", "store");

            NodeProcess leader = cluster.masterLeader();
            List<NodeProcess> majority = Stream.of("m1", "m2", "m3")
                    .map(cluster::node)
                    .filter(node -> !node.equals(leader))
                    .toList();
            majority.forEach(other -> Stream.of(leader, cluster.node("front"), cluster.node("store"))
                    .forEach(node -> cluster.wiring().cut(node, other)));
            assertThat(front.call("DELETE", "/notes?timeout=3s").status()).isEqualTo(503);
            Notes.write(front, 20, 30);
            Eventually.holds(() -> assertThat(majority.getFirst()
                            .rest()
                            .ok("GET", "/_cluster/health")
                            .path("number_of_nodes")
                            .asInt())
                    .isEqualTo(2));
            assertThat(Commands.against(cluster.node("front").grpcAddress(), "status")
                            .out())
                    .contains("No majority of the masters", "notes");

            cluster.wiring().heal();
            cluster.awaitGreen();
            assertThat(Notes.count(front, "")).isEqualTo(30);
        }
    }

    @Test
    void mastersAreReplacedWithoutASecondCluster(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder)
            throws IOException {
        try (ProcessCluster cluster = ProcessCluster.trio(folder).startAll()) {
            NodeProcess a = cluster.node("a");
            NodeProcess b = cluster.node("b");
            NodeProcess c = cluster.node("c");
            Notes.create(a.rest(), 2, 2, 20);
            String uuid = clusterUuid(a);
            cluster.awaitGreen();

            // The wiped master is up first, and alone.
            cluster.nodes().forEach(NodeProcess::kill);
            a.wipe().start().awaitListening();
            assertThat(a.rest().call("PUT", "/second?timeout=2s").status()).isEqualTo(503);
            cluster.startAll();
            awaitVoters(cluster, "a", "b", "c");
            cluster.awaitGreen();

            // A master that has lost only its log, and comes back on other ports.
            cluster.movePorts(b);
            MoreFiles.deleteRecursively(b.data().resolve("master"), RecursiveDeleteOption.ALLOW_INSECURE);
            b.start();
            Eventually.holds(
                    () -> assertThat(b.data().resolve("master")).isDirectoryRecursivelyContaining("glob:**log_*"));
            awaitVoters(cluster, "a", "b", "c");

            c.kill();
            NodeProcess d = cluster.add(NodeSpec.combined("d")).start();
            awaitVoters(cluster, "a", "b", "d");
            assertThat(Commands.against(d.grpcAddress(), "drain", "c").exitCode())
                    .isZero();
            cluster.awaitGreen();

            // Neither survivor is a master that the cluster began with.
            b.kill();
            Eventually.holds(() -> assertThat(d.rest()
                            .call("PUT", "/_cluster/settings", "{\"persistent\": {\"cluster.max_shards_per_node\": 9}}")
                            .status())
                    .isEqualTo(200));
            assertThat(List.of(clusterUuid(a), clusterUuid(d))).containsOnly(uuid);
            assertThat(Notes.count(d.rest(), "_only_local")).isEqualTo(20);
        }
    }

    @Test
    void aLoneNodeKeepsItsDataOnOtherPortsAndOutOfOtherClusters(
            @TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder) {
        try (ProcessCluster cluster = new ProcessCluster(folder, NodeSpec.combined("one"), NodeSpec.combined("two"))) {
            cluster.listAsMasters();
            NodeProcess one = cluster.node("one").start();
            NodeProcess two = cluster.node("two").start().awaitListening();
            Notes.create(one.awaitListening().rest(), 2, 0, 20);
            two.rest().ok("PUT", "/other");
            assertThatThrownBy(() -> DataFolder.open(one.data())).hasMessageContaining("in use");

            two.terminate();
            cluster.listAsMasters(one, two);
            two.start().awaitListening();
            Eventually.holds(() -> assertThat(two.log())
                    .contains("another cluster than this node's", "two masters are less available than one"));
            assertThat(two.rest().call("GET", "/other/_count").status()).isEqualTo(200);
            assertThat(two.rest().call("HEAD", "/notes").status()).isEqualTo(404);

            cluster.movePorts(one);
            cluster.listAsMasters();
            assertThat(Notes.count(one.start().awaitListening().rest(), "")).isEqualTo(20);
            assertThat(one.rest().call("HEAD", "/other").status()).isEqualTo(404);
        }
    }

    static String clusterUuid(NodeProcess node) {
        return node.rest().ok("GET", "/").path("cluster_uuid").asText();
    }

    static void awaitVoters(ProcessCluster cluster, String... names) {
        cluster.ask(api -> assertThat(api.listNodes(ListNodesRequest.newBuilder()
                                .setIncludeLost(true)
                                .build())
                        .getNodesList())
                .filteredOn(ClusterNode::getVoter)
                .noneMatch(ClusterNode::getLost)
                .extracting(ClusterNode::getName)
                .containsExactly(names));
    }
}
