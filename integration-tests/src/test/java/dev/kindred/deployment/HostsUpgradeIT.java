package dev.kindred.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.processes.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** {@code rolling-upgrade hosts}, on local processes. */
class HostsUpgradeIT {
    private static final String ALLOCATION = "cluster.routing.allocation.enable";

    private final Release old = Release.built();

    @Test
    void stopsSafelyOnAFailureAndResumes(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path site) throws Exception {
        Release next = old.next(Files.createDirectories(site.resolve("build")));
        try (LocalHosts hosts = new LocalHosts(site)) {
            hosts.install(old);
            hosts.install(next);
            hosts.start(old);
            ClusterWatch cluster = hosts.watchThrough("a");
            cluster.awaitGreen(3);
            cluster.rest().ok("PUT", "/_cluster/settings", "{\"persistent\": {\"" + ALLOCATION + "\": \"all\"}}");
            refusesToCauseDowntime(hosts, cluster, next);

            try (SdkLoad load = SdkLoad.start(hosts.client())) {
                cluster.awaitGreen(3);
                // An election in between changes the order.
                Eventually.holds(
                        () -> assertThat(hosts.upgradeTo(next, "--dry-run").ok())
                                .containsPattern("in order: .+ " + Pattern.quote(cluster.masterLeader()) + "\n"));
                cluster.assertRuns(old, 3);

                String leftDown = failAtTheSecondNode(hosts, next);
                assertThat(ClusterWatch.replacedIn(hosts.upgradeTo(next).ok()))
                        .hasSize(2)
                        .startsWith(leftDown);

                cluster.assertRuns(next, 3);
                assertThat(cluster.settings().path(ALLOCATION).asText()).isEqualTo("all");
                load.finish();
                assertThat(load.failures()).isEmpty();
                load.assertNothingIsLost();
            }
            assertThat(ClusterWatch.replacedIn(hosts.upgradeTo(next).ok())).isEmpty();
            assertThat(hosts.joinWith(old).failed())
                    .contains("the cluster runs at feature level " + next.featureLevel());
        }
    }

    private static void refusesToCauseDowntime(LocalHosts hosts, ClusterWatch cluster, Release next) {
        cluster.rest().ok("PUT", "/fragile", "{\"settings\": {\"number_of_replicas\": 0}}");
        cluster.awaitGreen(3);
        assertThat(hosts.upgradeTo(next).failed()).contains("[fragile] have fewer than three copies");
        assertThat(hosts.upgradeTo(next, "--dry-run", "--allow-downtime").ok()).contains("nothing has changed");
        cluster.rest().ok("DELETE", "/fragile");
    }

    /** Returns the node that is left down. */
    private String failAtTheSecondNode(LocalHosts hosts, Release next) throws IOException {
        hosts.failSecondReplacement();
        String output = hosts.upgradeTo(next).failed();
        List<String> touched = ClusterWatch.replacedIn(output);
        assertThat(touched).as(output).hasSize(2);
        assertThat(output).contains(touched.getLast() + " could not be replaced", "Run this again");

        ClusterWatch cluster = hosts.watchThrough(touched.getFirst());
        Eventually.holds(() -> assertThat(cluster.versions())
                .hasSize(2)
                .containsEntry(touched.getFirst(), next.version())
                .containsValue(old.version()));
        assertThat(cluster.featureLevel()).isEqualTo(old.featureLevel());
        assertThat(cluster.settings().path(ALLOCATION).asText()).isEqualTo("all");
        return touched.getLast();
    }
}
