package dev.kindred.faults;

import static com.google.common.util.concurrent.Uninterruptibles.sleepUninterruptibly;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.proto.v1.ClusterHealthRequest;
import dev.kindred.proto.v1.HealthStatus;
import dev.kindred.proto.v1.ShardCopy;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.Eventually;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.NodeSpec;
import dev.kindred.testing.processes.ProcessCluster;
import dev.kindred.testing.processes.SimulatedDisk;
import dev.kindred.testing.processes.Wiring;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Coincidences of faults that have lost writes or stopped a majority, each staged on an index of one shard. */
class StagedFaultsIT {
    private static final String INDEX = "staged";
    private static final Duration BRIEFLY = Duration.ofMillis(200);
    /** Longer than the interval at which a member purges its log. */
    private static final Duration PURGE_TIME = Duration.ofSeconds(15);

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    private final Set<String> acknowledged = ConcurrentHashMap.newKeySet();
    private ProcessCluster cluster;

    @AfterEach
    void stopCluster() {
        cluster.close();
    }

    @Test
    void aSlowFollowerStoresAllOfALongerResend() {
        Roles roles = startTrioAndKillAFollower();
        for (int round = 0; round < 4; round++) {
            try (ExecutorService writers = Executors.newVirtualThreadPerTaskExecutor()) {
                String prefix = "round" + round + "-";
                roles.follower().disk().delaySyncs(SimulatedDisk.STALLED);
                for (String id : List.of(prefix + "syncing", prefix + "queued")) {
                    writers.execute(() -> tryWrite(roles.leader(), id));
                    sleepUninterruptibly(BRIEFLY);
                }
                // The resend will begin with entries that the follower has, and end with these, which it has not.
                Wiring.Connections connections = cluster.wiring().raftConnectionsTo(roles.follower());
                connections.loseBytes();
                for (int i = 0; i < 5; i++) {
                    String id = prefix + "dropped" + i;
                    writers.execute(() -> tryWrite(roles.leader(), id));
                }
                sleepUninterruptibly(BRIEFLY);
                connections.reset();
                sleepUninterruptibly(Duration.ofMillis(1_500));
                roles.follower().disk().delaySyncs(Duration.ZERO);
            }
        }
        assertThat(acknowledged).anyMatch(id -> id.contains("dropped"));
        roles.leader().kill();
        roles.absent().start();

        checkNothingIsLost(roles.follower());
    }

    @Test
    void aFollowerDoesNotConfirmAResendThatItHasNotSynced() {
        Roles roles = startTrioAndKillAFollower();
        try (ExecutorService writers = Executors.newVirtualThreadPerTaskExecutor()) {
            roles.follower().disk().delaySyncs(SimulatedDisk.STALLED);
            writers.execute(() -> tryWrite(roles.leader(), "unsynced"));
            Eventually.holds(() -> assertThat(StoredFiles.of(roles.follower()).logsContain("unsynced"))
                    .isTrue());
            for (int reset = 0; reset < 3; reset++) {
                cluster.wiring().raftConnectionsTo(roles.follower()).reset();
                sleepUninterruptibly(Duration.ofSeconds(1));
            }
            roles.follower().kill();
            roles.leader().kill();
        }
        roles.follower().disk().cutPower();
        roles.follower().disk().delaySyncs(Duration.ZERO);
        assertThat(StoredFiles.of(roles.follower()).logsContain("unsynced")).isFalse();
        roles.follower().start();
        roles.absent().start();

        checkNothingIsLost(roles.follower());
    }

    @Test
    void aMemberThatRanAloneBringsALaggingOneUpToDate() {
        startTrio();
        NodeProcess lagging = cluster.masterLeader();
        lagging.kill();
        NodeProcess lone = cluster.running().getFirst();
        NodeProcess third = cluster.running().getLast();
        awaitYellow();
        write(lone, "while-away");
        lone.rest().ok("POST", "/" + INDEX + "/_flush");
        lone.beginTermination();
        third.terminate();
        lone.awaitExit();

        lone.start().awaitListening();
        sleepUninterruptibly(PURGE_TIME);
        lagging.start();
        Eventually.holds(() -> Recovery.checkMastersTakeChanges(lone));
        write(lone, "with-two");
        checkNothingIsLost(lone);

        third.start();
        Eventually.holds(() -> {
            Recovery.checkIsWhole(cluster);
            Recovery.checkMastersHaveCaughtUp(cluster);
        });
        // Only masters that have both caught up can go on without the one that they learnt from.
        lone.kill();
        Eventually.holds(() -> Recovery.checkMastersTakeChanges(third));
        checkNothingIsLost(third);
    }

    @Test
    void aRepairedCopyKnowsOfAMoveThatItMissed() throws IOException {
        cluster = new ProcessCluster(
                        folder, NodeSpec.combined("spare"), NodeSpec.data("a"), NodeSpec.data("b"), NodeSpec.data("c"))
                .startAll();
        NodeProcess spare = cluster.node("spare");
        spare.rest().ok("PUT", "/_cluster/settings", """
                {"persistent": {"cluster.routing.allocation.node_left.delayed_timeout": "30m",
                                "cluster.routing.rebalance.enable": "none"}}""");
        spare.rest().ok("POST", "/_nodes/spare/_drain");
        createIndex();
        spare.rest().ok("DELETE", "/_nodes/spare/_drain");
        NodeProcess leader = cluster.shardLeader(INDEX, 0);
        List<NodeProcess> followers = nodesBut(List.of(spare, leader));
        NodeProcess damaged = followers.getFirst();
        NodeProcess drained = followers.getLast();

        damaged.terminate();
        spare.rest().ok("POST", "/_nodes/" + drained.name() + "/_drain");
        Eventually.holds(
                () -> assertThat(StoredFiles.of(drained).logsContain("before")).isFalse());
        drained.terminate();
        write(spare, "after-move");
        StoredFiles.of(damaged).flipByteInLargestSegment(new Random(1));
        damaged.start();
        Eventually.holds(() -> assertThat(damaged.log()).contains("Fetched a snapshot"));
        cluster.awaitGreen();
        write(spare, "after-repair");
        assertThat(cluster.copies(INDEX))
                .extracting(ShardCopy::getNodeName)
                .containsExactlyInAnyOrder(leader.name(), damaged.name(), spare.name());
        leader.kill();

        write(spare, "with-two");
        checkNothingIsLost(spare);
    }

    private record Roles(NodeProcess leader, NodeProcess follower, NodeProcess absent) {}

    /** From here on, a write is acknowledged on the word of the one follower. */
    private Roles startTrioAndKillAFollower() {
        startTrio();
        NodeProcess first = cluster.shardLeader(INDEX, 0);
        NodeProcess absent = nodesBut(List.of(first)).getFirst();
        absent.kill();
        awaitYellow();
        write(first, "with-two");
        NodeProcess leader = cluster.shardLeader(INDEX, 0);
        return new Roles(leader, nodesBut(List.of(leader, absent)).getFirst(), absent);
    }

    private void startTrio() {
        cluster = ProcessCluster.trio(folder);
        cluster.nodes().forEach(NodeProcess::simulateDisk);
        cluster.startAll();
        createIndex();
    }

    private void createIndex() {
        NodeProcess node = cluster.nodes().getFirst();
        node.rest()
                .ok("PUT", "/" + INDEX, "{\"settings\":{\"number_of_replicas\":2},\"mappings\":{\"dynamic\":false}}");
        cluster.awaitGreen();
        for (int i = 0; i < 20; i++) {
            write(node, "before" + i);
        }
    }

    private void awaitYellow() {
        cluster.awaitHealth(ClusterHealthRequest.newBuilder()
                .setWaitForNodes(Integer.toString(cluster.running().size()))
                .setWaitForStatus(HealthStatus.HEALTH_STATUS_YELLOW));
    }

    private List<NodeProcess> nodesBut(List<NodeProcess> excluded) {
        return cluster.nodes().stream().filter(node -> !excluded.contains(node)).toList();
    }

    private void write(NodeProcess through, String id) {
        Eventually.holds(() -> {
            through.rest().ok("PUT", "/" + INDEX + "/_doc/" + id, "{}");
            acknowledged.add(id);
        });
    }

    private void tryWrite(NodeProcess through, String id) {
        try {
            if (through.rest(Duration.ofSeconds(10))
                            .call("PUT", "/" + INDEX + "/_doc/" + id, "{}")
                            .status()
                    == 201) {
                acknowledged.add(id);
            }
        } catch (UncheckedIOException inDoubt) {
            // Nothing was promised.
        }
    }

    private void checkNothingIsLost(NodeProcess through) {
        write(through, "last");
        assertThat(acknowledged)
                .filteredOn(id -> Eventually.gives(() -> {
                    Rest.Answer answer = through.rest().call("GET", "/" + INDEX + "/_doc/" + id);
                    assertThat(answer.status()).as(answer.text()).isIn(200, 404);
                    return answer.status() == 404;
                }))
                .as("acknowledged writes that are lost")
                .isEmpty();
    }
}
