package dev.kindred.soak;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ConcurrentHashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.Eventually;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.ProcessCluster;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Faults that take too long to stage with every change. */
class SlowFaultsIT {
    private static final String WRITE = "/notes/_doc?refresh=true";

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    /** Left to itself, Ratis closes its server after a pause of a minute. */
    @Test
    void aNodeThatWasPausedForOverAMinuteTakesPartAgain() {
        try (ProcessCluster cluster = ProcessCluster.trio(folder).startAll()) {
            cluster.node("a").rest().ok("POST", WRITE, "{}");
            cluster.awaitGreen();
            NodeProcess paused = cluster.shardLeader("notes", 0);
            List<NodeProcess> others = othersThan(paused, cluster);
            paused.pause();
            Uninterruptibles.sleepUninterruptibly(Duration.ofSeconds(70));
            others.getFirst().rest().ok("POST", WRITE, "{}");
            paused.resume();
            cluster.awaitGreen();

            others.getFirst().kill();
            paused.rest().ok("POST", WRITE, "{}");
            assertThat(count(paused)).isEqualTo(3);
        }
    }

    @Test
    void aMasterThatIsBehindTheLogFetchesTheState() {
        try (ProcessCluster cluster = ProcessCluster.trio(folder).startAll()) {
            NodeProcess behind = cluster.node("c");
            behind.kill();
            // A master that restarts forgets how far the others are, and so keeps no log for them.
            for (int round = 0; round < 3; round++) {
                cluster.node("a").rest().ok("PUT", "/missed-" + round);
                othersThan(behind, cluster).parallelStream().forEach(NodeProcess::terminate);
                othersThan(behind, cluster).forEach(NodeProcess::start);
                cluster.masterLeader();
                othersThan(behind, cluster).forEach(NodeProcess::awaitListening);
            }
            behind.start();
            Eventually.holds(() -> assertThat(behind.log()).contains("Fetched a snapshot of group [masters-"));

            // It answers from its own state only once it leads.
            Eventually.holds(() -> {
                NodeProcess leader = cluster.masterLeader();
                if (!leader.equals(behind)) {
                    leader.rest().ok("POST", "/_nodes/" + leader.name() + "/_yield_leadership");
                }
                assertThat(cluster.masterLeader()).isEqualTo(behind);
            });
            behind.rest().ok("PUT", "/missed-none");
            assertThat(behind.rest().ok("GET", "/missed-*")).hasSize(4);
        }
    }

    @Test
    void writesBeyondWhatTheNodesCanHoldAreRefusedAndLeaveNothingBehind() {
        try (ProcessCluster cluster = ProcessCluster.trio(folder).startAll()) {
            cluster.node("a").rest().ok("PUT", "/notes", "{\"settings\": {\"number_of_shards\": 24}}");
            cluster.awaitGreen();
            String bulk = ("{\"index\": {}}\n{\"text\": \"word" + " ".repeat(4_000) + "\"}\n").repeat(1_500);
            Multiset<Integer> statuses = ConcurrentHashMultiset.create();
            try (ExecutorService writers = Executors.newFixedThreadPool(48)) {
                IntStream.range(0, 144)
                        .mapToObj(i -> cluster.nodes().get(i % 3).rest())
                        .map(rest -> CompletableFuture.runAsync(
                                () -> tally(rest.call("POST", "/notes/_bulk", bulk), statuses), writers))
                        .toList()
                        .forEach(CompletableFuture::join);
            }
            assertThat(statuses.elementSet()).as("%s", statuses).containsExactlyInAnyOrder(201, 429);

            cluster.node("a").rest().ok("POST", "/notes/_bulk?refresh=true", bulk);
            for (NodeProcess node : cluster.nodes()) {
                assertThat(count(node)).as("on %s", node).isEqualTo(statuses.count(201) + 1_500);
            }
        }
    }

    private static void tally(Rest.Answer answer, Multiset<Integer> statuses) {
        answer.json().findValues("status").forEach(status -> statuses.add(status.asInt()));
    }

    private static List<NodeProcess> othersThan(NodeProcess node, ProcessCluster cluster) {
        return cluster.nodes().stream().filter(other -> !other.equals(node)).toList();
    }

    private static int count(NodeProcess node) {
        return node.rest()
                .ok("GET", "/notes/_count?preference=_only_local")
                .path("count")
                .asInt();
    }
}
