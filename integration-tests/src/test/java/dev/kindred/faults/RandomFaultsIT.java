package dev.kindred.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Stopwatch;
import dev.kindred.proto.v1.ClusterNode;
import dev.kindred.proto.v1.ListNodesRequest;
import dev.kindred.proto.v1.ShardCopy;
import dev.kindred.testing.processes.Eventually;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.NodeProgram;
import dev.kindred.testing.processes.NodeSpec;
import dev.kindred.testing.processes.ProcessCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Three masters with data and one more data node, under a {@link Workload} and episodes of faults that overlap. {@code
 * -Dkindred.faults} says how many faults to inflict, and {@code -Dkindred.seed} chooses them. A seed repeats the random
 * choices, but not the timing of the processes, nor so which of them leads.
 */
class RandomFaultsIT {
    private static final long SEED = Long.getLong("kindred.seed", 1);
    private static final int FAULTS = Integer.getInteger("kindred.faults", 60);
    private static final String SPARE = "d";

    /** By default so few that one shard has a group to itself, and the other five share two. */
    private static final int GROUPS_PER_NODE = Integer.getInteger("kindred.groups", 2);
    /** Past this the workload takes fresh indices, so that audits stay quick. */
    private static final int MAX_DOCUMENTS = 5_000;

    private static final Duration LOADED_RECOVERY = Duration.ofSeconds(10);

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    private ProcessCluster cluster;
    private FaultInjector injector;
    private Workload workload;

    @BeforeEach
    void startCluster() {
        NodeProgram program = NodeProgram.underTest().archivedIn(folder.resolve("program"));
        cluster = new ProcessCluster(
                folder, NodeSpec.combined("a"), NodeSpec.combined("b"), NodeSpec.combined("c"), NodeSpec.data(SPARE));
        cluster.nodes().forEach(node -> node.install(program).simulateDisk());
        injector = new FaultInjector(cluster.startAll(), () -> workload);
        cluster.node("a")
                .rest()
                .ok(
                        "PUT",
                        "/_cluster/settings",
                        "{\"persistent\":{\"cluster.routing.allocation.groups_per_node\":" + GROUPS_PER_NODE + "}}");
        workload = new Workload(cluster, "families-0", SEED);
    }

    @AfterEach
    void stopCluster() {
        cluster.close();
        if (workload != null) {
            workload.close();
        }
    }

    @Test
    void overlappingFaultsBreakNoPromise() throws InterruptedException, IOException {
        Random seeds = new Random(SEED);
        Stopwatch elapsed = Stopwatch.createStarted();
        int inflicted = 0;
        for (int number = 1; inflicted < FAULTS; number++) {
            Random random = new Random(seeds.nextLong());
            Episode episode = new Episode(Schedule.draw(layout(random), random), injector);
            try {
                playAndCheck(episode, random.nextInt(3) == 0);
            } catch (AssertionError | RuntimeException | ExecutionException e) {
                throw new AssertionError(
                        "Seed %d failed in episode %d, after %d faults: %s%n%s%nThe nodes' logs and data are in %s"
                                .formatted(
                                        SEED, number, inflicted + episode.inflicted(), e.getMessage(), episode, folder),
                        e);
            } finally {
                Files.writeString(folder.resolve("episode-" + number), episode + "\n");
            }
            inflicted += episode.inflicted();
            System.out.printf("Seed %d: %d episodes and %d faults in %s%n", SEED, number, inflicted, elapsed);
            if (workload.documentsWritten() > MAX_DOCUMENTS) {
                workload.delete();
                workload = new Workload(cluster, "families-" + number, random.nextLong());
            }
        }
    }

    private void playAndCheck(Episode episode, boolean loaded) throws InterruptedException, ExecutionException {
        workload.resume();
        episode.play();
        // Copies must also catch up under writes. But on a busy machine they may never do so, so the clients rest in
        // the end.
        workload.restAfter(loaded ? LOADED_RECOVERY : Duration.ZERO);
        // Some faults of the product show only now, and are hidden once the absent node is back.
        episode.absentNode().ifPresent(absent -> {
            NodeProcess through = cluster.node(absent.equals("a") ? "b" : "a");
            await(() -> Recovery.checkMastersTakeChanges(through));
            await(() -> workload.checkEveryShardTakesWrites(through));
            episode.note("the others serve without " + absent);
        });
        episode.endLastingFault();
        await(() -> Recovery.checkIsWhole(cluster));
        await(() -> workload.checkEveryShardTakesWrites(cluster.node("a")));
        episode.note("the cluster is green");
        workload.audit();
        // The next episode may destroy another node's files, so no repair may be left that health has yet to hear of.
        await(() -> {
            Recovery.checkMastersHaveCaughtUp(cluster);
            Recovery.checkIsWhole(cluster);
        });
        for (NodeProcess node : cluster.nodes()) {
            assertThat(node.log().lines().filter(line -> line.contains("differs from its peers")))
                    .as("the log of %s", node)
                    .isEmpty();
        }
        episode.note("the audit has passed");
    }

    /** Gives up at once if a node has exited or a client was answered wrongly. */
    private void await(Runnable assertions) {
        Eventually.holds(() -> {
            injector.checkNoNodeHasExited();
            workload.throwViolation();
            assertions.run();
        });
    }

    private Schedule.Layout layout(Random random) {
        int shard = random.nextInt(Workload.SHARDS);
        List<String> copies = cluster.copies(workload.index()).stream()
                .filter(copy -> copy.getShard() == shard && !copy.getNodeName().isEmpty())
                .map(ShardCopy::getNodeName)
                .toList();
        boolean drained =
                cluster.ask(api -> api.listNodes(ListNodesRequest.getDefaultInstance())).getNodesList().stream()
                        .anyMatch(ClusterNode::getDraining);
        List<String> names = cluster.nodes().stream().map(NodeProcess::name).toList();
        return new Schedule.Layout(names, cluster.masterLeader().name(), copies, SPARE, drained);
    }
}
