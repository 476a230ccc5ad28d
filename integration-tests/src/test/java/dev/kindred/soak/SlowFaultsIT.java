package dev.kindred.soak;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ConcurrentHashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.Eventually;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.ProcessCluster;
import dev.kindred.testing.processes.SteadyClients;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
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
    void aMasterThatIsBehindTheLogFetchesTheState() throws IOException {
        try (ProcessCluster cluster = ProcessCluster.trio(folder).startAll()) {
            NodeProcess behind = cluster.node("c");
            Path state = behind.data().resolve("master");
            behind.terminate();
            Path early = folder.resolve("early");
            copy(state, early);
            cluster.startAll();
            // The log is kept for a master that is away, for tens of thousands of changes. So this one takes part, and
            // is then put back.
            for (int round = 0; round < 3; round++) {
                cluster.node("a").rest().ok("PUT", "/missed-" + round);
                NodeProcess leader = cluster.masterLeader();
                leader.rest().ok("POST", yielding(leader));
                leader.rest().ok("DELETE", yielding(leader));
            }
            cluster.nodes().forEach(NodeProcess::terminate);
            MoreFiles.deleteRecursively(state, RecursiveDeleteOption.ALLOW_INSECURE);
            Files.move(early, state);
            othersThan(behind, cluster).forEach(NodeProcess::start);
            cluster.masterLeader();
            behind.start();
            Eventually.holds(() -> assertThat(behind.log()).contains("Fetched a snapshot of group [masters-"));

            // It answers from its own state only once it leads.
            othersThan(behind, cluster).forEach(node -> node.rest().ok("POST", yielding(node)));
            Eventually.holds(() -> assertThat(cluster.masterLeader()).isEqualTo(behind));
            behind.rest().ok("PUT", "/missed-none");
            assertThat(behind.rest().ok("GET", "/missed-*")).hasSize(4);
        }
    }

    @Test
    void writesBeyondWhatTheNodesCanHoldAreRefusedAndTheClusterRecovers() {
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

            cluster.awaitGreen();
            cluster.node("a").rest().ok("POST", WRITE, "{}");
            cluster.node("a").rest().ok("POST", "/notes/_refresh");
            assertThat(cluster.nodes()).map(SlowFaultsIT::count).containsOnly(statuses.count(201) + 1);
        }
    }

    @Test
    void busyNeighboursCauseNoFailedRequestAndNoElection() throws IOException {
        List<Process> loops = new ArrayList<>();
        try (ProcessCluster cluster = ProcessCluster.trio(folder).startAll()) {
            cluster.node("a")
                    .rest()
                    .ok(
                            "PUT",
                            "/notes",
                            "{\"settings\": {\"number_of_shards\": 12}, \"mappings\": " + SteadyClients.MAPPINGS + "}");
            cluster.awaitGreen();
            try (SteadyClients clients = new SteadyClients(cluster, "notes")) {
                clients.awaitMore(30);
                List<String> terms = terms(cluster.node("a"));
                while (loops.size() < 8) {
                    loops.add(new ProcessBuilder("sh", "-c", "while :; do :; done").start());
                }
                Uninterruptibles.sleepUninterruptibly(Duration.ofMinutes(5));
                System.out.println("Families written beside busy loops: " + clients.verify());
                assertThat(terms(cluster.node("a"))).isNotEmpty().isEqualTo(terms);
            }
        } finally {
            loops.forEach(Process::destroyForcibly);
        }
    }

    private static List<String> terms(NodeProcess node) {
        return node.rest()
                .call("GET", "/metrics")
                .text()
                .lines()
                .filter(line -> line.startsWith("kindred_raft_elections_total"))
                .sorted()
                .toList();
    }

    private static String yielding(NodeProcess node) {
        return "/_nodes/" + node.name() + "/_yield_leadership";
    }

    private static void copy(Path from, Path to) throws IOException {
        for (Path path : MoreFiles.fileTraverser().breadthFirst(from)) {
            Files.copy(path, to.resolve(from.relativize(path)));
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
