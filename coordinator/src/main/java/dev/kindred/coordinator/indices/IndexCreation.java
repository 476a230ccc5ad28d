package dev.kindred.coordinator.indices;

import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.proto.internal.CatalogChange;
import dev.kindred.proto.internal.NewIndex;
import dev.kindred.proto.v1.CreateIndexRequest;
import dev.kindred.proto.v1.CreateIndexResponse;
import dev.kindred.proto.v1.IndexDefinition;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.routing.allocation.AllocationReport;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.runtime.time.BoundedWait;
import java.time.Duration;
import java.util.UUID;
import java.util.function.Predicate;

/** Creates indices, on request or on their first write. */
public final class IndexCreation {
    private static final Duration LEADER_TIMEOUT = Duration.ofSeconds(30);

    private IndexCreation() {}

    /** Returns a state in which an index or an alias has the name. Calls on its shards wait for their leaders. */
    public static ClusterState createIfAbsent(Cluster cluster, String name, Mapping mapping) {
        CreateIndexRequest request = CreateIndexRequest.newBuilder()
                .setIndex(name)
                .setDefinition(IndexDefinition.newBuilder().setMapping(mapping))
                .build();
        return submit(cluster, NewIndex.newBuilder().setRequest(request).setIfAbsent(true));
    }

    static CreateIndexResponse create(Cluster cluster, CreateIndexRequest request) {
        ClusterState state = submit(
                cluster, NewIndex.newBuilder().setRequest(request.toBuilder().clearRequiredCopies()));
        return CreateIndexResponse.newBuilder()
                .setIndex(request.getIndex())
                .setShardsReady(awaitShards(cluster, state, request))
                .build();
    }

    /** Whether the shards of a new index came to take writes in time. */
    static boolean awaitShards(Cluster cluster, ClusterState state, CreateIndexRequest request) {
        return state.catalog()
                .findIndex(request.getIndex())
                .filter(index -> cluster.awaitLeaders(index, LEADER_TIMEOUT))
                .filter(index -> awaitCopies(cluster, index, request.getRequiredCopies()))
                .isPresent();
    }

    /** Adds what the masters cannot choose, since their decision is a pure function. */
    static NewIndex.Builder identified(NewIndex.Builder index) {
        return index.setUuid(UUID.randomUUID().toString()).setCreatedEpochMillis(System.currentTimeMillis());
    }

    /** @param required -1 for all the copies that the index asks for */
    private static boolean awaitCopies(Cluster cluster, IndexMetadata index, int required) {
        Predicate<ClusterState> served = state -> {
            AllocationReport report = new AllocationReport(state, System.currentTimeMillis());
            int copies = required < 0 ? report.replicas(index) + 1 : required;
            return state.shardsOf(index).stream()
                    .allMatch(shard -> report.health(index, shard).getActive() >= copies);
        };
        return required == 0
                || cluster.view()
                        .await(served, BoundedWait.atMost(LEADER_TIMEOUT))
                        .isPresent();
    }

    private static ClusterState submit(Cluster cluster, NewIndex.Builder index) {
        return cluster.submit(
                CatalogChange.newBuilder().setCreateIndex(identified(index)).build());
    }
}
