package dev.kindred.coordinator.indices;

import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.proto.internal.CatalogChange;
import dev.kindred.proto.internal.NewIndex;
import dev.kindred.proto.v1.CreateIndexRequest;
import dev.kindred.proto.v1.CreateIndexResponse;
import dev.kindred.proto.v1.IndexDefinition;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.routing.state.ClusterState;
import java.time.Duration;
import java.util.UUID;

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
        boolean ready = submit(cluster, NewIndex.newBuilder().setRequest(request))
                .catalog()
                .findIndex(request.getIndex())
                .filter(index -> cluster.awaitLeaders(index, LEADER_TIMEOUT))
                .isPresent();
        return CreateIndexResponse.newBuilder().setShardsReady(ready).build();
    }

    private static ClusterState submit(Cluster cluster, NewIndex.Builder index) {
        index.setUuid(UUID.randomUUID().toString()).setCreatedEpochMillis(System.currentTimeMillis());
        return cluster.submit(CatalogChange.newBuilder().setCreateIndex(index).build());
    }
}
