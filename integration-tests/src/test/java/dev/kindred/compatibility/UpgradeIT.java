package dev.kindred.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.routing.state.ClusterSetting;
import dev.kindred.routing.state.FeatureLevels;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.NodeProgram;
import dev.kindred.testing.processes.ProcessCluster;
import dev.kindred.testing.processes.SteadyClients;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Three nodes of an earlier release, whose jars {@code -Dkindred.release.classpath} names, are upgraded under load. */
@EnabledIfSystemProperty(named = "kindred.release.classpath", matches = ".+")
class UpgradeIT {
    @Test
    void noRequestFailsAndNewShardsThenShareGroups(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder) {
        NodeProgram release = NodeProgram.of(System.getProperty("kindred.release.classpath"));
        try (ProcessCluster cluster = ProcessCluster.trio(folder)) {
            cluster.nodes().forEach(node -> node.install(release));
            create(cluster.startAll(), "before", 9);
            try (SteadyClients clients = new SteadyClients(cluster, "before")) {
                clients.awaitMore(15);
                for (NodeProcess node : cluster.nodes()) {
                    assertThat(featureLevel(node)).isEqualTo(FeatureLevels.INITIAL);
                    clients.avoiding(node, () -> {
                        node.terminate();
                        node.install(NodeProgram.underTest());
                        cluster.startAll().awaitGreen();
                    });
                    clients.awaitMore(30);
                }
                assertThat(featureLevel(cluster.node("a"))).isEqualTo(FeatureLevels.LATEST);
                System.out.println("Families written during the upgrade: " + clients.verify());
            }
            create(cluster, "after", 30);
            try (SteadyClients clients = new SteadyClients(cluster, "after")) {
                clients.awaitMore(15);
                clients.verify();
            }
            int sharedGroups = Integer.parseInt(ClusterSetting.GROUPS_PER_NODE.defaultValue()) / 2;
            assertThat(cluster.node("a").data().resolve("shards").toFile().list())
                    .hasSize(9 + sharedGroups);
        }
    }

    private static void create(ProcessCluster cluster, String index, int shards) {
        cluster.node("a")
                .rest()
                .ok(
                        "PUT",
                        "/" + index,
                        "{\"settings\": {\"number_of_shards\": " + shards + "}, \"mappings\": " + SteadyClients.MAPPINGS
                                + "}");
        cluster.awaitGreen();
    }

    private static int featureLevel(NodeProcess node) {
        return node.rest().ok("GET", "/_nodes").path("feature_level").asInt();
    }
}
