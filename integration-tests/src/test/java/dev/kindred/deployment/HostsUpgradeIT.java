package dev.kindred.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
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
                String leader = cluster.masterLeader();
                List<String> order = Stream.concat(
                                LocalHosts.NAMES.stream().filter(name -> !name.equals(leader)), Stream.of(leader))
                        .toList();
                assertThat(hosts.upgradeTo(next, "--dry-run").ok()).contains("in order: " + String.join(" ", order));
                cluster.assertRuns(old, 3);

                failAtTheSecondNode(hosts, order, next);
                assertThat(ClusterWatch.replacedIn(hosts.upgradeTo(next).ok())).isEqualTo(order.subList(1, 3));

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

    private void failAtTheSecondNode(LocalHosts hosts, List<String> order, Release next) throws IOException {
        Path breakage = Files.createFile(hosts.breakage(order.get(1)));
        assertThat(hosts.upgradeTo(next).failed()).contains(order.get(1) + " could not be replaced", "Run this again");

        ClusterWatch cluster = hosts.watchThrough(order.get(0));
        cluster.awaitNodes(2);
        assertThat(cluster.versions()).isEqualTo(Map.of(order.get(0), next.version(), order.get(2), old.version()));
        assertThat(cluster.featureLevel()).isEqualTo(old.featureLevel());
        assertThat(cluster.settings().path(ALLOCATION).asText()).isEqualTo("all");
        Files.delete(breakage);
    }
}
