package dev.kindred.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.processes.Eventually;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.NodeSpec;
import dev.kindred.testing.processes.ProcessCluster;
import java.nio.file.Path;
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
    void aDeadPeerIsReportedOnceForAllItsGroups() {
        try (ProcessCluster cluster = ProcessCluster.trio(folder).startAll()) {
            NodeProcess a = cluster.node("a");
            Notes.create(a.rest(), 12, 2, 20);
            cluster.awaitGreen();
            cluster.node("c").kill();

            Eventually.holds(() -> assertThat(a.log()).containsPattern("left out \\d+ more like this.*UNAVAILABLE"));
            assertThat(a.log().lines().filter(line -> line.contains("UNAVAILABLE")))
                    .hasSizeBetween(2, 10);
            assertThat(a.log()).doesNotContain("\tat ", " ERROR ");
        }
    }
}
