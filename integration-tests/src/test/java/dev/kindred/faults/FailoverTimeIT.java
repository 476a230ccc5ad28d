package dev.kindred.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.ProcessCluster;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Measures how long one shard takes no write after its leader is killed, paused or stopped, and prints the times. */
class FailoverTimeIT {
    private static final int ROUNDS = Integer.getInteger("kindred.rounds", 3);
    private static final String INDEX = "failover";

    /** The aim is 3 s. This bound only catches a fail-over that is broken, since the machine may be loaded. */
    private static final Duration BROKEN = Duration.ofSeconds(10);

    private static ProcessCluster cluster;

    @BeforeAll
    static void start(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder) {
        cluster = ProcessCluster.trio(folder).startAll();
        cluster.running().getFirst().rest().ok("PUT", "/" + INDEX, "{\"settings\":{\"number_of_shards\":1}}");
    }

    @AfterAll
    static void stop() {
        cluster.close();
    }

    @Test
    void afterAKill() {
        measure("kill -9", NodeProcess::kill, NodeProcess::start);
    }

    @Test
    void afterAPause() {
        measure("SIGSTOP", NodeProcess::pause, NodeProcess::resume);
    }

    @Test
    void afterAShutdown() {
        measure("SIGTERM", NodeProcess::terminate, NodeProcess::start);
    }

    private static void measure(String name, Consumer<NodeProcess> fault, Consumer<NodeProcess> remedy) {
        List<Duration> stalls = new ArrayList<>();
        for (int round = 0; round < ROUNDS; round++) {
            cluster.startAll().awaitGreen();
            NodeProcess leader = cluster.shardLeader(INDEX, 0);
            Rest survivor = cluster.nodes().stream()
                    .filter(node -> !node.equals(leader))
                    .findFirst()
                    .orElseThrow()
                    .rest();
            longestWrite(survivor, CompletableFuture.completedFuture(null));
            try {
                stalls.add(longestWrite(
                        survivor, CompletableFuture.runAsync(() -> fault.accept(leader), Thread::startVirtualThread)));
            } finally {
                remedy.accept(leader);
            }
        }
        Collections.sort(stalls);
        System.out.printf(
                "Writes stall after %s for %s ms%n",
                name, stalls.stream().map(Duration::toMillis).toList());
        assertThat(stalls.get(ROUNDS / 2)).isLessThan(BROKEN);
    }

    /** Writes one document after another until a little after the fault. Every write must succeed. */
    private static Duration longestWrite(Rest rest, Future<?> fault) {
        long longestNanos = 0;
        for (int after = 0; after < 50; after += fault.isDone() ? 1 : 0) {
            long startNanos = System.nanoTime();
            rest.ok("POST", "/" + INDEX + "/_doc", "{\"number\":1}");
            longestNanos = Math.max(longestNanos, System.nanoTime() - startNanos);
        }
        assertThat(fault.state()).isEqualTo(Future.State.SUCCESS);
        return Duration.ofNanos(longestNanos);
    }
}
