package dev.kindred.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.Clients;
import dev.kindred.testing.processes.Eventually;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.ProcessCluster;
import java.time.Duration;
import java.time.Instant;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Concurrent family writes, updates, cascades, joins and conditional writes on fresh indices, which go on while a test does its harm. */
final class Workload implements AutoCloseable {
    static final int SHARDS = 3;

    private static final int BULK_SIZE = 12;
    private static final int BULKS_OF_PROGRESS = 10;
    private static final Duration CLIENT_TIMEOUT = Duration.ofSeconds(4);
    private static final Duration THINK_TIME = Duration.ofMillis(300);
    private static final Duration ARRIVAL_INTERVAL = Duration.ofMillis(60);
    /** Enough ids to fall on every shard. */
    private static final int PROBE_IDS = 40;

    private final ProcessCluster cluster;
    private final String index;
    private final Random random;
    private final Ledger ledger = new Ledger();
    private final Registers registers;
    private final AtomicInteger acknowledgedBulks = new AtomicInteger();
    private final Queue<Throwable> violations = new ConcurrentLinkedQueue<>();
    private final ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor();
    private final ExecutorService arrivals = Executors.newVirtualThreadPerTaskExecutor();
    /** Clients share it for each step, and an audit takes it alone. */
    private final ReadWriteLock turn = new ReentrantReadWriteLock(true);

    private volatile Instant restsFrom = Instant.MAX;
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
            repeat(THINK_TIME, () -> acknowledgedBulks.addAndGet(writer.writeBulk(BULK_SIZE) ? 1 : 0));
            Random own = new Random(random.nextLong());
            repeat(THINK_TIME, () -> registers.step(own));
        }
        repeat(
                THINK_TIME.multipliedBy(2),
                new FamilyWriter("j", index, clients, ledger, random.nextLong())::writeAndJoin);
        repeat(
                THINK_TIME.multipliedBy(3),
                new FamilyWriter("wide", index, clients, ledger, random.nextLong())::updateWideDocument);
        // The other clients soon all wait for a shard that has stalled. These keep arriving.
        Random seeds = new Random(random.nextLong());
        AtomicInteger arrived = new AtomicInteger();
        repeat(ARRIVAL_INTERVAL, () -> {
            FamilyWriter writer =
                    new FamilyWriter("once" + arrived.getAndIncrement(), index, clients, ledger, seeds.nextLong());
            arrivals.execute(() -> attempt(() -> writer.writeBulk(1)));
        });
    }

    String index() {
        return index;
    }

    /** While clients rest they begin nothing new, which leaves the processors to the nodes. */
    void restAfter(Duration delay) {
        restsFrom = Instant.now().plus(delay);
    }

    void resume() {
        restsFrom = Instant.MAX;
    }

    int documentsWritten() {
        return ledger.size();
    }

    /** Deletes absent documents through one node, which changes nothing, but only once each shard has logged it. */
    void checkEveryShardTakesWrites(NodeProcess through) {
        String bulk = Stream.of(index, index + "-registers")
                .flatMap(name -> IntStream.range(0, PROBE_IDS)
                        .mapToObj(id -> "{\"delete\":{\"_index\":\"%s\",\"_id\":\"absent%d\",\"routing\":\"%d\"}}\n"
                                .formatted(name, id, id)))
                .collect(Collectors.joining());
        Rest.Answer answer = through.rest(Duration.ofSeconds(40)).call("POST", "/_bulk", bulk);
        assertThat(answer.status()).as(answer.text()).isEqualTo(200);
        for (JsonNode item : answer.json().path("items")) {
            assertThat(item.at("/delete/result").asText())
                    .as("a write through %s: %s", through, item)
                    .isEqualTo("not_found");
        }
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
        audit();
    }

    /** Holds the clients back while it checks all that they were promised. The cluster must be whole. */
    void audit() {
        turn.writeLock().lock();
        try {
            throwViolation();
            registers.check(random);
            new Audit(cluster, index).check(ledger);
            new Audit(cluster, index + "-registers").checkCopiesAreEqual();
        } finally {
            turn.writeLock().unlock();
        }
    }

    /** Stops the clients, and deletes their indices. */
    void delete() {
        close();
        cluster.running().getFirst().rest().ok("DELETE", "/" + index + "," + index + "-registers");
    }

    @Override
    public void close() {
        stopped = true;
        threads.close();
        arrivals.close();
    }

    private void repeat(Duration pause, Runnable step) {
        threads.execute(() -> {
            while (!stopped && attempt(step)) {
                Uninterruptibles.sleepUninterruptibly(pause);
            }
        });
    }

    /** Returns whether the client was answered rightly. */
    private boolean attempt(Runnable step) {
        if (Instant.now().isAfter(restsFrom)) {
            return true;
        }
        turn.readLock().lock();
        try {
            step.run();
            return true;
        } catch (AssertionError | RuntimeException e) {
            violations.add(e);
            return false;
        } finally {
            turn.readLock().unlock();
        }
    }

    void throwViolation() {
        if (!violations.isEmpty()) {
            throw new IllegalStateException(
                    "a client was answered wrongly: " + violations.peek().getMessage(), violations.peek());
        }
    }
}
