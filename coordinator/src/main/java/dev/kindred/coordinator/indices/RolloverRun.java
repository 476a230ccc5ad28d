package dev.kindred.coordinator.indices;

import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.CatalogChange;
import dev.kindred.proto.internal.IndexRollover;
import dev.kindred.proto.internal.NewIndex;
import dev.kindred.proto.v1.IndexStatsRequest;
import dev.kindred.proto.v1.RolloverRequest;
import dev.kindred.proto.v1.RolloverResponse;
import dev.kindred.proto.v1.StorageStats;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.Rollovers;
import java.util.List;

/** Measures an alias's write index against the conditions of a rollover, and has the masters make it. */
record RolloverRun(Cluster cluster, IndexMaintenance maintenance) {
    RolloverResponse run(RolloverRequest given) {
        if (given.getMaxAgeMillis() < 0 || given.getMaxDocuments() < 0 || given.getMaxStoreBytes() < 0) {
            throw KindredException.illegalArgument("the conditions of a rollover cannot be negative");
        }
        Catalog catalog = cluster.state().catalog();
        long nowEpochMillis = System.currentTimeMillis();
        RolloverRequest request = Rollovers.named(catalog, given, nowEpochMillis);
        IndexMetadata old = Rollovers.writeIndex(catalog, request.getAlias());
        CatalogChange change = CatalogChange.newBuilder()
                .setRollover(IndexRollover.newBuilder()
                        .setAlias(request.getAlias())
                        .setOldIndexUuid(old.uuid())
                        .setNewIndex(IndexCreation.identified(NewIndex.newBuilder()
                                .setRequest(request.getCreate().toBuilder().clearRequiredCopies()))))
                .build();
        // A request that could never succeed is refused now, and not on the day that a condition is met.
        var unused = catalog.apply(change);

        boolean measures = request.hasMaxDocuments() || request.hasMaxStoreBytes();
        StorageStats stats = measures
                ? maintenance
                        .stats(List.of(old), IndexStatsRequest.getDefaultInstance())
                        .getIndices(0)
                        .getPrimaries()
                : StorageStats.getDefaultInstance();
        long ageMillis = Math.max(0, nowEpochMillis - old.toRecord().getCreatedEpochMillis());
        RolloverResponse.Builder response = RolloverResponse.newBuilder()
                .setOldIndex(old.name())
                .setNewIndex(request.getCreate().getIndex())
                .setAgeReached(request.hasMaxAgeMillis() && ageMillis >= request.getMaxAgeMillis())
                .setDocumentsReached(request.hasMaxDocuments() && stats.getDocuments() >= request.getMaxDocuments())
                .setSizeReached(request.hasMaxStoreBytes() && stats.getStoreBytes() >= request.getMaxStoreBytes());
        boolean due = response.getAgeReached()
                || response.getDocumentsReached()
                || response.getSizeReached()
                || !(measures || request.hasMaxAgeMillis());
        if (due && !request.getDryRun()) {
            response.setRolledOver(true)
                    .setShardsReady(IndexCreation.awaitShards(cluster, cluster.submit(change), request.getCreate()));
        }
        return response.build();
    }
}
