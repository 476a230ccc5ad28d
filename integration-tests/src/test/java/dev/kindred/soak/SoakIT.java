package dev.kindred.soak;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.ProcessCluster;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Three processes under a steady load, two of which are restarted in turn. The third runs throughout, so that a leak
 * shows. {@code -Dkindred.soak.minutes} sets the length.
 */
class SoakIT {
    private static final Duration LENGTH = Duration.ofMinutes(Long.getLong("kindred.soak.minutes", 30));
    private static final Duration SAMPLE_INTERVAL = Duration.ofSeconds(20);
    private static final int SAMPLES_PER_RESTART = 5;
    private static final Duration DOWN_TIME = Duration.ofSeconds(5);

    private final Random seeds = new Random(Long.getLong("kindred.seed", 1));
    private final Trends trends = new Trends();
    private final CompletableFuture<Void> failure = new CompletableFuture<>();
    private int restarts;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    @Test
    void nothingIsLostAndUsageLevelsOff() {
        try (ProcessCluster cluster = ProcessCluster.trio(folder)) {
            Churn churn = new Churn(cluster.startAll(), new Random(seeds.nextLong()));
            churn.fill();
            cluster.awaitGreen();
            Chores indices = new Chores(cluster, new Random(seeds.nextLong()));
            try (ScheduledExecutorService load = Executors.newScheduledThreadPool(5)) {
                repeat(load, Duration.ofMillis(300), churn::step);
                repeat(load, Duration.ofMillis(300), new Readers(cluster, new Random(seeds.nextLong()))::search);
                repeat(load, Duration.ofSeconds(4), new Readers(cluster, new Random(seeds.nextLong()))::scroll);
                repeat(load, Duration.ofSeconds(10), indices::passIndex);
                repeat(load, Duration.ofSeconds(90), new Chores(cluster, new Random(seeds.nextLong()))::forceMerge);
                sampleAndRestart(cluster);
            }
            failure.getNow(null);
            System.out.printf(
                    "%d writes, %d indices created and deleted, %d restarts%n%s",
                    churn.acknowledgedWrites(), indices.passedIndices(), restarts, trends.table());
            cluster.awaitGreen();
            churn.audit(cluster.nodes());
            trends.assertLevel();
            cluster.nodes()
                    .forEach(node -> assertThat(node.log().lines())
                            .as("the log of %s", node)
                            .noneMatch(line -> line.contains(" ERROR ") || line.startsWith("Exception in thread")));
        }
    }

    private void repeat(ScheduledExecutorService load, Duration pause, Runnable step) {
        Runnable guarded = () -> {
            try {
                step.run();
            } catch (AssertionError | RuntimeException e) {
                failure.completeExceptionally(e);
            }
        };
        var unused = load.scheduleWithFixedDelay(guarded, pause.toMillis(), pause.toMillis(), TimeUnit.MILLISECONDS);
    }

    private void sampleAndRestart(ProcessCluster cluster) {
        long endNanos = System.nanoTime() + LENGTH.toNanos();
        for (int round = 1; System.nanoTime() - endNanos < 0; round++) {
            Uninterruptibles.sleepUninterruptibly(SAMPLE_INTERVAL);
            failure.getNow(null);
            for (NodeProcess node : cluster.nodes()) {
                Usage usage = Usage.of(node, folder.resolve("heap-" + node.name() + "-" + round));
                System.out.println(round + " " + node + " " + usage);
                trends.add(node.name(), usage);
            }
            if (round % SAMPLES_PER_RESTART == 1) {
                restartNext(cluster);
            }
        }
    }

    /** Each of the two gets SIGTERM and {@code kill -9} by turns. */
    private void restartNext(ProcessCluster cluster) {
        NodeProcess node = cluster.node(restarts % 2 == 0 ? "b" : "c");
        if (restarts % 4 == 0 || restarts % 4 == 3) {
            node.terminate();
        } else {
            node.kill();
        }
        restarts++;
        Uninterruptibles.sleepUninterruptibly(DOWN_TIME);
        cluster.startAll().awaitGreen();
    }
}
