package dev.kindred.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.processes.Eventually;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.NodeSpec;
import dev.kindred.testing.processes.ProcessCluster;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** A lone node is grown to three, loses its disk, and starts with its usual command, which has no {@code --masters}. */
final class ReplacedFounderIT {
    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @Test
    void itJoinsTheNodesThatExpectIt() {
        try (ProcessCluster cluster = ProcessCluster.trio(folder)) {
            String uuid = grow(cluster);

            cluster.listAsMasters();
            NodeProcess a = cluster.node("a").wipe().start().awaitListening();

            cluster.awaitGreen();
            Eventually.holds(
                    () -> assertThat(Notes.count(a.rest(), "_only_local")).isEqualTo(20));
            assertThat(FormationIT.clusterUuid(a)).isEqualTo(uuid);
            FormationIT.awaitVoters(cluster, "a", "b", "c");
        }
    }

    @Test
    void ifItFoundsAClusterUnheardTheOthersGoOnAndItSaysWhatToDo() {
        try (ProcessCluster cluster = ProcessCluster.trio(folder)) {
            String uuid = grow(cluster);
            NodeProcess a = cluster.node("a").wipe();
            NodeProcess b = cluster.node("b");
            NodeProcess c = cluster.node("c");
            List.of(b, c).forEach(NodeProcess::kill);
            cluster.listAsMasters();
            a.start().awaitListening().rest().ok("PUT", "/astray");

            cluster.listAsMasters(a);
            List.of(b, c).forEach(NodeProcess::start);
            for (NodeProcess member : List.of(b, c)) {
                Eventually.holds(() -> assertThat(member.log()).contains("another cluster than this node's"));
                Eventually.holds(
                        () -> assertThat(Notes.count(member.rest(), "")).isEqualTo(20));
                assertThat(member.log()).doesNotContain("empty", "new --data");
            }
            Notes.write(b.rest(), 20, 30);
            Eventually.holds(
                    () -> assertThat(a.log()).contains("ERROR Greetings: THERE ARE TWO CLUSTERS", "--masters"));

            // One stranger among its masters does not lead a new node astray.
            cluster.listAsMasters(a, b, c);
            NodeProcess front = cluster.add(new NodeSpec("front", "coordinator", ""))
                    .start()
                    .awaitListening();
            Eventually.holds(() -> assertThat(FormationIT.clusterUuid(front)).isEqualTo(uuid));
            front.kill();

            cluster.listAsMasters(b);
            a.wipe().start().awaitListening();
            FormationIT.awaitVoters(cluster, "a", "b", "c");
            Eventually.holds(
                    () -> assertThat(Notes.count(a.rest(), "_only_local")).isEqualTo(30));
        }
    }

    /** Returns the cluster's UUID. */
    private static String grow(ProcessCluster cluster) {
        cluster.listAsMasters();
        NodeProcess a = cluster.node("a").start().awaitListening();
        Notes.create(a.rest(), 1, 2, 20);
        cluster.listAsMasters(a);
        cluster.startAll().awaitGreen();
        FormationIT.awaitVoters(cluster, "a", "b", "c");
        return FormationIT.clusterUuid(a);
    }
}
