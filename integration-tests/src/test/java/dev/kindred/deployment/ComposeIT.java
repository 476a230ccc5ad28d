package dev.kindred.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.AfterTestExecutionCallback;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The life of one cluster from {@code deploy/compose.yaml}: it comes up, meets faults, and is upgraded. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ComposeIT {
    private static final int NODES = ComposeProject.NODES.size();
    private static final Release OLD = Release.built();

    @TempDir
    static Path folder;

    private static ComposeProject project;
    private static ClusterWatch cluster;

    @RegisterExtension
    final AfterTestExecutionCallback logsOfAFailure = context -> context.getExecutionException()
            .ifPresent(failure -> System.err.println(
                    project.compose("logs", "--no-color", "--tail=40").output()));

    @BeforeAll
    static void up() throws Exception {
        project = new ComposeProject(folder, OLD);
        project.up();
        cluster = new ClusterWatch(project.rest("Bearer " + project.adminKey()));
    }

    @AfterAll
    static void down() {
        if (project != null) {
            project.close();
        }
    }

    @Test
    @Order(1)
    void comesUpSecuredAndServesTheSdk() throws Exception {
        cluster.assertRuns(OLD, NODES);
        assertThat(project.rest(null).call("GET", "/").status()).isEqualTo(401);
        assertThat(project.compose("run", "--rm", "-T", "admin", "kindred", "status")
                        .ok())
                .contains(ComposeProject.NODES);
        assertThat(project.compose("exec", "-T", "data1", "cat", "/proc/1/status")
                        .ok())
                .contains("Uid:\t10001");
        assertThat(project.compose("exec", "-T", "data1", "find", "/etc/kindred")
                        .ok())
                .contains("node.key")
                .doesNotContain("ca.key", "admin.key");
        assertThat(project.inspect("coordinator")
                        .getHostConfig()
                        .getPortBindings()
                        .getBindings()
                        .values())
                .hasSize(2)
                .allSatisfy(bindings -> assertThat(bindings)
                        .allMatch(binding -> binding.getHostIp().equals("127.0.0.1")));
        try (SdkLoad load = SdkLoad.start(project.client())) {
            load.finish();
            assertThat(load.failures()).isEmpty();
            load.assertNothingIsLost();
        }
    }

    @Test
    @Order(2)
    void survivesKilledContainers() throws Exception {
        survives(project::kill, project::start);
    }

    @Test
    @Order(3)
    void survivesANetworkDisconnect() throws Exception {
        survives(project::disconnect, project::reconnect);
    }

    /** Strikes the masters' leader and a shard's leader together. A request under way may fail; no write may be lost. */
    private static void survives(Consumer<String> fault, Consumer<String> repair) throws Exception {
        try (SdkLoad load = SdkLoad.start(project.client())) {
            cluster.awaitGreen(NODES);
            List<String> victims = Arrays.asList(cluster.masterLeader(), cluster.leaderOfFirstShard(load.index()));
            // The engine gives out the lowest free address, so in this order each comes back at the other's.
            victims.sort(Comparator.comparing(project::addressOf).reversed());
            victims.forEach(fault);
            cluster.awaitNodes(NODES - victims.size());
            load.awaitProgress();
            victims.forEach(repair);
            cluster.awaitGreen(NODES);
            load.finish();
            load.assertNothingIsLost();
        }
    }

    @Test
    @Order(4)
    void isUpgradedWithNoFailedRequestAndThenRefusesTheOldBuild() throws Exception {
        Release next = OLD.next(Files.createDirectories(folder.resolve("build")));
        project.buildImage(next);
        try (SdkLoad load = SdkLoad.start(project.client())) {
            cluster.awaitGreen(NODES);
            assertThat(project.upgradeTo(next, "--dry-run").ok()).contains("in order: data1 data2 data3 coordinator");
            cluster.assertRuns(OLD, NODES);

            String output = project.upgradeTo(next).ok();
            System.out.println(output);
            assertThat(ClusterWatch.replacedIn(output))
                    .containsExactlyInAnyOrderElementsOf(ComposeProject.NODES)
                    .startsWith("data1", "data2", "data3", "coordinator");

            cluster.assertRuns(next, NODES);
            assertThat(cluster.settings()).isEmpty();
            load.finish();
            assertThat(load.failures()).isEmpty();
            load.assertNothingIsLost();
        }
        assertThat(project.compose("config").ok())
                .contains(project.imageOf(next))
                .doesNotContain(project.imageOf(OLD));

        project.compose("stop", "data1").ok();
        List<String> before = checksumsOfData1();
        assertThat(project.composeWith(OLD, "run", "--rm", "--no-deps", "-T", "data1")
                        .failed())
                .contains("written by a newer Kindred");
        assertThat(checksumsOfData1()).isNotEmpty().isEqualTo(before);
    }

    private static List<String> checksumsOfData1() {
        return project.compose(
                        "run",
                        "--rm",
                        "--no-deps",
                        "-T",
                        "--entrypoint",
                        "sh",
                        "data1",
                        "-c",
                        "find . -type f -exec sha256sum {} +")
                .ok()
                .lines()
                .filter(line -> line.contains("  ./"))
                .sorted()
                .toList();
    }
}
