package dev.kindred.coordinator;

import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.coordinator.documents.DocumentsService;
import dev.kindred.coordinator.families.FamiliesService;
import dev.kindred.coordinator.indices.IndicesService;
import dev.kindred.coordinator.memory.AnswerMemory;
import dev.kindred.coordinator.reindex.ReindexService;
import dev.kindred.coordinator.search.SearchService;
import io.grpc.BindableService;
import io.grpc.Channel;
import java.util.List;

/** The public services, which a node with the coordinator role serves. */
public final class Coordinator {
    private Coordinator() {}

    /** @param self a channel to these same services, for those that build on others */
    public static List<BindableService> services(Cluster cluster, Channel self) {
        AnswerMemory memory = AnswerMemory.ofHeap();
        return List.of(
                new IndicesService(cluster),
                new DocumentsService(cluster, memory),
                new FamiliesService(cluster, memory),
                new SearchService(cluster, self, memory),
                new ReindexService(cluster, self));
    }
}
