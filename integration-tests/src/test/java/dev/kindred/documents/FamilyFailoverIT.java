package dev.kindred.documents;

import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.ProcessCluster;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The writers of {@link FamilyWorkload} on three processes, with a shard's leader killed midway. */
class FamilyFailoverIT {
    @Test
    void familiesStayWholeWhenALeaderIsKilled(@TempDir Path folder) throws InterruptedException, ExecutionException {
        long seed = Long.getLong("seed", 1);
        try (ProcessCluster cluster = ProcessCluster.trio(folder)) {
            cluster.startAll();
            List<Rest> nodes = cluster.nodes().stream().map(NodeProcess::rest).toList();
            Land land = Land.create(nodes.getFirst(), 2);
            cluster.awaitGreen();
            AtomicReference<NodeProcess> killed = new AtomicReference<>();
            FamilyWorkload workload = new FamilyWorkload(land, nodes, 4);
            workload.run(seed, 40, () -> {
                killed.set(cluster.shardLeader(land.name(), Land.shardOf("farm" + seed % 8)));
                killed.get().kill();
            });
            killed.get().start().awaitListening();
            cluster.awaitGreen();
            workload.verify();
        }
    }
}
