package dev.kindred.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.Clients;
import dev.kindred.testing.processes.Eventually;
import dev.kindred.testing.processes.ProcessCluster;
import java.time.Duration;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;

/** Concurrent family writes, joins and conditional writes on fresh indices, which go on while a test does its harm. */
final class Workload implements AutoCloseable {
    static final int SHARDS = 3;

    private static final int BULK_SIZE = 12;
    private static final int BULKS_OF_PROGRESS = 10;
    private static final Duration CLIENT_TIMEOUT = Duration.ofSeconds(4);
    private static final Duration THINK_TIME = Duration.ofMillis(100);

    private final ProcessCluster cluster;
    private final String index;
    private final Random random;
    private final Ledger ledger = new Ledger();
    private final Registers registers;
    private final AtomicInteger acknowledgedBulks = new AtomicInteger();
    private final Queue<Throwable> violations = new ConcurrentLinkedQueue<>();
    private final ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor();
    private volatile boolean stopped;

    Workload(ProcessCluster cluster, String index, long seed) {
        this.cluster = cluster;
        this.index = index;
        this.random = new Random(seed);
        Rest rest = cluster.running().getFirst().rest();
        rest.ok(
                "PUT",
                "/" + index,
                "{\"settings\":{\"number_of_shards\":" + SHARDS + "},\"mappings\":" + FamilyWriter.MAPPINGS + "}");
        rest.ok("PUT", "/" + index + "-registers", "{\"settings\":{\"number_of_shards\":" + SHARDS + "}}");
        cluster.awaitGreen();
        Clients clients = new Clients(cluster, CLIENT_TIMEOUT);
        registers = new Registers(index + "-registers", clients, rest);

        for (int i = 0; i < 3; i++) {
            FamilyWriter writer = new FamilyWriter("w" + i, index, clients, ledger, random.nextLong());
            repeat(() -> acknowledgedBulks.addAndGet(writer.writeBulk(BULK_SIZE) ? 1 : 0));
            Random own = new Random(random.nextLong());
            repeat(() -> registers.step(own));
        }
        repeat(new FamilyWriter("j", index, clients, ledger, random.nextLong())::writeAndJoin);
    }

    String index() {
        return index;
    }

    /** Waits until enough further bulks have been acknowledged in full to show that every shard takes writes. */
    void awaitProgress() {
        int goal = acknowledgedBulks.get() + BULKS_OF_PROGRESS;
        Eventually.holds(() -> assertThat(!violations.isEmpty() || acknowledgedBulks.get() >= goal)
                .as("writes go on")
                .isTrue());
        throwViolation();
    }

    /** Waits for the cluster to be whole and working, stops the clients, and checks all that they were promised. */
    void verify() {
        cluster.awaitGreen();
        if (!stopped) {
            awaitProgress();
        }
        close();
        throwViolation();
        registers.check(random);
        new Audit(cluster, index).check(ledger);
    }

    @Override
    public void close() {
        stopped = true;
        threads.close();
    }

    private void repeat(Runnable step) {
        threads.execute(() -> {
            try {
                while (!stopped) {
                    step.run();
                    Uninterruptibles.sleepUninterruptibly(THINK_TIME);
                }
            } catch (AssertionError | RuntimeException e) {
                violations.add(e);
            }
        });
    }

    private void throwViolation() {
        if (!violations.isEmpty()) {
            throw new AssertionError(
                    "a client was answered wrongly: " + violations.peek().getMessage(), violations.peek());
        }
    }
}
