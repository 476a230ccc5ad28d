package dev.kindred.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.testing.processes.Clients;
import dev.kindred.testing.processes.Eventually;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.NodeSpec;
import dev.kindred.testing.processes.ProcessCluster;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A lone process is killed in the middle of bulks. Every acknowledged document must be there afterwards, and join. */
class CrashRecoveryTest {
    private static final String INDEX = "families";
    private static final int BULK_SIZE = 150;

    @Test
    void nothingAcknowledgedIsLost(@TempDir Path folder) {
        try (ProcessCluster cluster = new ProcessCluster(folder, NodeSpec.combined("lone"))) {
            cluster.listAsMasters();
            NodeProcess node = cluster.startAll().node("lone");
            node.rest()
                    .ok(
                            "PUT",
                            "/" + INDEX,
                            "{\"settings\":{\"number_of_shards\":2},\"mappings\":" + FamilyWriter.MAPPINGS + "}");
            Ledger ledger = new Ledger();
            Semaphore acknowledged = new Semaphore(0);

            List<CompletableFuture<Void>> writers = IntStream.range(0, 3)
                    .mapToObj(number -> new FamilyWriter(
                            "w" + number, INDEX, new Clients(cluster, Eventually.PATIENCE), ledger, number))
                    .map(writer -> CompletableFuture.runAsync(
                            () -> {
                                while (writer.writeBulk(BULK_SIZE)) {
                                    acknowledged.release();
                                }
                            },
                            Thread::startVirtualThread))
                    .toList();
            // Some documents are then in a commit, and some only in the log.
            awaitBulks(acknowledged);
            node.rest().ok("POST", "/" + INDEX + "/_flush");
            acknowledged.drainPermits();
            awaitBulks(acknowledged);
            node.kill();
            writers.forEach(CompletableFuture::join);

            cluster.startAll().awaitGreen();
            new Audit(cluster, INDEX).check(ledger);
        }
    }

    private static void awaitBulks(Semaphore acknowledged) {
        assertThat(Uninterruptibles.tryAcquireUninterruptibly(acknowledged, 6, Eventually.PATIENCE))
                .as("bulks are acknowledged")
                .isTrue();
    }
}
