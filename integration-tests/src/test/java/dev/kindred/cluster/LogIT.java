package dev.kindred.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.testing.processes.Eventually;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.NodeSpec;
import dev.kindred.testing.processes.ProcessCluster;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** What Ratis adds to the logs of real nodes. */
final class LogIT {
    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @Test
    void aLoneNodeStartsAndStopsWithoutAWarning() {
        try (ProcessCluster cluster = new ProcessCluster(folder, NodeSpec.combined("a"))) {
            cluster.listAsMasters();
            NodeProcess a = cluster.startAll().node("a");
            Notes.create(a.rest(), 2, 0, 20);
            a.terminate();

            // A long pause is the machine's doing.
            assertThat(a.log()
                            .lines()
                            .filter(line -> !line.contains("JvmPauseMonitor") && !line.contains("long sleep")))
                    .anyMatch(line -> line.contains(" INFO "))
                    .noneMatch(line -> line.contains(" WARN ") || line.contains(" ERROR "));
        }
    }

    @Test
    void aPeerWhoseConnectionsKeepFailingIsReportedOnceForAllItsGroups() {
        try (ProcessCluster cluster = ProcessCluster.trio(folder).startAll()) {
            NodeProcess a = leaderOfSomeGroups(cluster);

            Eventually.holds(() -> {
                // A refresh is an entry in every group, so each has a stream to lose.
                a.rest().ok("POST", "/_refresh");
                cluster.wiring().raftConnectionsTo(cluster.node("c")).reset();
                Uninterruptibles.sleepUninterruptibly(Duration.ofSeconds(1));
                assertThat(a.log()).containsPattern("left out \\d+ more like this.*UNAVAILABLE");
            });

            assertThat(a.log().lines().filter(line -> line.contains("UNAVAILABLE")))
                    .hasSizeBetween(2, 10);
            assertThat(a.log()).doesNotContain("\tat ", " ERROR ");
        }
    }

    /** Nothing is sent to a node that is lost, so Ratis's warnings end at once and count as routine. */
    @Test
    void aDeadPeerIsReportedOnceForAllItsGroups() {
        try (ProcessCluster cluster = ProcessCluster.trio(folder).startAll()) {
            NodeProcess a = leaderOfSomeGroups(cluster);
            cluster.node("c").kill();

            Eventually.holds(
                    () -> assertThat(a.log()).containsPattern("left out routine warnings.*a peer did not answer"));
            assertThat(a.log() + cluster.node("b").log()).containsPattern("WARN .*node \\[c] at \\S+ is lost");
            assertThat(a.log().lines().filter(line -> line.contains("UNAVAILABLE")))
                    .hasSizeLessThanOrEqualTo(10);
            assertThat(a.log()).doesNotContain("\tat ", " ERROR ");
        }
    }

    private static NodeProcess leaderOfSomeGroups(ProcessCluster cluster) {
        NodeProcess a = cluster.node("a");
        Notes.create(a.rest(), 12, 2, 20);
        cluster.awaitGreen();
        return a;
    }
}
