package dev.kindred.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.proto.v1.DrainNodeRequest;
import dev.kindred.proto.v1.ShardCopy;
import dev.kindred.testing.processes.Eventually;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.NodeSpec;
import dev.kindred.testing.processes.ProcessCluster;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Three processes of 512 MB each under a {@link Workload}, and one fault a test. Choose the victims and the workload with
 * {@code -Dkindred.seed}.
 */
class FaultsIT {
    private static final long SEED = Long.getLong("kindred.seed", 1);

    private static ProcessCluster cluster;

    private Random random;
    private Workload workload;
    private int shard;

    @BeforeAll
    static void layOut(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder) {
        cluster = ProcessCluster.trio(folder);
    }

    @AfterAll
    static void stopCluster() {
        cluster.close();
    }

    @BeforeEach
    void startWorkload(TestInfo test) {
        String index = test.getTestMethod().orElseThrow().getName().toLowerCase(Locale.ROOT);
        random = new Random(SEED + index.hashCode());
        shard = random.nextInt(Workload.SHARDS);
        workload = new Workload(cluster.startAll(), index, random.nextLong());
        workload.awaitProgress();
    }

    @AfterEach
    void verifyAndDelete() {
        try {
            cluster.wiring().heal();
            cluster.startAll();
            workload.verify();
        } finally {
            workload.delete();
        }
        cluster.running()
                .forEach(node -> Eventually.holds(
                        () -> assertThat(node.data().resolve("shards")).isEmptyDirectory()));
    }

    @Test
    void masterLeaderKilled() {
        cluster.masterLeader().kill();
        workload.awaitProgress();
    }

    @Test
    void shardLeaderKilled() {
        shardLeader().kill();
        workload.awaitProgress();
    }

    @Test
    void everyNodeKilled() {
        cluster.nodes().parallelStream().forEach(NodeProcess::kill);
    }

    @Test
    void shardLeaderTerminated() {
        shardLeader().terminate();
        workload.awaitProgress();
    }

    @Test
    void shardLeaderPaused() {
        NodeProcess leader = shardLeader();
        leader.pause();
        try {
            workload.awaitProgress();
        } finally {
            leader.resume();
        }
    }

    @Test
    void shardLeaderIsolated() {
        cluster.wiring().isolate(shardLeader());
        workload.awaitProgress();
    }

    @Test
    void shardLeaderMuted() {
        cluster.wiring().mute(shardLeader());
        workload.awaitProgress();
    }

    @Test
    void shardLeaderDeafened() {
        cluster.wiring().deafen(shardLeader());
        workload.awaitProgress();
    }

    @Test
    void everyConnectionGoesSilent() {
        cluster.wiring().forgetConnections();
        workload.awaitProgress();
    }

    @Test
    void dataFolderWiped() {
        shardLeader().wipe();
        workload.awaitProgress();
    }

    @Test
    void logTailTorn() throws IOException {
        NodeProcess node = shardLeader();
        StoredFiles copy = copyOn(node);
        node.kill();
        assertThat(copy.tearLogTails(random)).isTrue();

        restartAndAwaitMessage(node, "Cutting a half-written entry");
    }

    @Test
    void logDamagedInTheMiddle() throws IOException {
        NodeProcess node = shardLeader();
        StoredFiles copy = copyOn(node);
        node.kill();
        assertThat(copy.damageLogs(random)).isTrue();

        restartAndAwaitMessage(node, "the log is damaged");
    }

    @Test
    void segmentDamagedWhileDown() throws IOException {
        NodeProcess node = shardLeader();
        StoredFiles copy = copyOn(node);
        node.terminate();
        copy.flipByteInLargestSegment(random);

        restartAndAwaitMessage(
                node, "Fetched a snapshot of group [" + copy.folder().getFileName());
    }

    @Test
    void segmentDamagedWhileRunning() throws IOException {
        NodeProcess node = shardLeader();
        StoredFiles copy = copyOn(node);
        // With no client left to read the file, or to cause a merge, only the background check can find the damage.
        workload.close();
        node.rest().ok("POST", "/" + workload.index() + "/_forcemerge?max_num_segments=1");
        copy.flipByteInLargestSegment(random);

        Eventually.holds(() -> assertThat(node.log())
                .contains("Fetched a snapshot of group [" + copy.folder().getFileName()));
    }

    @Test
    void nodeAddedAndAnotherDrained() {
        NodeProcess drained = shardLeader();
        NodeProcess added = cluster.add(NodeSpec.data("d"));
        cluster.startAll();

        drain(drained, false);
        Eventually.holds(() -> assertThat(drained.data().resolve("shards")).isEmptyDirectory());
        workload.awaitProgress();
        assertThat(cluster.copies(workload.index()))
                .extracting(ShardCopy::getNodeName)
                .contains("d")
                .doesNotContain(drained.name());

        // The copies go back to a node that has been a member of their groups before.
        drain(drained, true);
        drain(added, false);
        Eventually.holds(() -> assertThat(added.data().resolve("shards")).isEmptyDirectory());
    }

    private NodeProcess shardLeader() {
        return cluster.shardLeader(workload.index(), shard);
    }

    private StoredFiles copyOn(NodeProcess node) {
        JsonNode settings = node.rest().ok("GET", "/" + workload.index() + "/_settings");
        return StoredFiles.ofCopy(
                node, settings.path(workload.index()).at("/settings/index/uuid").asText(), shard);
    }

    private void restartAndAwaitMessage(NodeProcess node, String message) {
        workload.awaitProgress();
        int before = node.log().length();
        node.start();
        Eventually.holds(() -> assertThat(node.log().substring(before)).contains(message));
    }

    private static void drain(NodeProcess node, boolean cancel) {
        cluster.ask(api -> api.drainNode(DrainNodeRequest.newBuilder()
                .setNode(node.name())
                .setCancel(cancel)
                .build()));
    }
}
