package dev.kindred.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.ClusterHealthRequest;
import dev.kindred.proto.v1.ClusterHealthResponse;
import dev.kindred.proto.v1.ClusterNode;
import dev.kindred.proto.v1.HealthStatus;
import dev.kindred.proto.v1.ListNodesRequest;
import dev.kindred.proto.v1.NodeRole;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.ProcessCluster;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Assertions on how far a cluster has recovered. Each tries once. */
final class Recovery {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    private Recovery() {}

    /** Changes a setting that does not matter here, which only a majority of the masters can do. */
    static void checkMastersTakeChanges(NodeProcess through) {
        Rest rest = through.rest(TIMEOUT);
        for (String value : List.of("1001", "null")) {
            rest.ok("PUT", "/_cluster/settings", "{\"persistent\":{\"cluster.max_shards_per_node\":" + value + "}}");
        }
    }

    /** Every node is back, every master votes, and health is green with no warning and nothing left to move. */
    static void checkIsWhole(ProcessCluster cluster) {
        for (NodeProcess node : cluster.nodes()) {
            node.rest(TIMEOUT).ok("GET", "/");
        }
        ClusterGrpc.ClusterBlockingStub api = ClusterGrpc.newBlockingStub(
                        cluster.nodes().getFirst().grpc())
                .withDeadlineAfter(TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
        ClusterHealthResponse health = api.health(ClusterHealthRequest.newBuilder()
                .setWaitForNodes(Integer.toString(cluster.nodes().size()))
                .setWaitForStatus(HealthStatus.HEALTH_STATUS_GREEN)
                .setWaitForNoInitializingShards(true)
                .setWaitForNoRelocatingShards(true)
                .setTimeoutMillis(TIMEOUT.toMillis() / 4)
                .build());
        assertThat(health.getTimedOut())
                .as(() -> "health: " + health
                        + cluster.nodes()
                                .getFirst()
                                .rest(TIMEOUT)
                                .call(
                                        "GET",
                                        "/_cat/shards?h=index,shard,prirep,state,node,unassigned.reason,unassigned.details")
                                .text())
                .isFalse();
        assertThat(health.getWarningsList()).isEmpty();
        for (ClusterNode node :
                api.listNodes(ListNodesRequest.getDefaultInstance()).getNodesList()) {
            assertThat(node.getVoter())
                    .as("%s votes", node)
                    .isEqualTo(node.getRolesList().contains(NodeRole.NODE_ROLE_MASTER) && !node.getLost());
            assertThat(node.getDraining() && node.getCopies() > 0)
                    .as("%s is still being drained", node)
                    .isFalse();
        }
    }

    /** The masters' leader knows every master to have all that it has committed. */
    static void checkMastersHaveCaughtUp(ProcessCluster cluster) {
        List<String> metrics = cluster.running().stream()
                .flatMap(node ->
                        node.rest(TIMEOUT).call("GET", "/metrics").text().lines())
                .filter(line -> line.contains("group=\"masters\""))
                .toList();
        assertThat(metrics).anyMatch(line -> line.matches("kindred_raft_leader\\{.*} 1(\\.0)?"));
        assertThat(metrics)
                .filteredOn(line -> line.contains("_lag_entries{"))
                .isNotEmpty()
                .allMatch(line -> line.matches(".*} 0(\\.0)?"));
    }
}
