package dev.kindred.node.snapshots;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.CatalogChange;
import dev.kindred.proto.internal.CatalogRecord;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyStage;
import dev.kindred.proto.internal.IndexRecord;
import dev.kindred.proto.internal.Restoration;
import dev.kindred.proto.internal.RestoreSource;
import dev.kindred.proto.internal.SnapshotManifest;
import dev.kindred.proto.internal.StoredIndex;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.RestoreSnapshotRequest;
import dev.kindred.proto.v1.RestoreSnapshotResponse;
import dev.kindred.proto.v1.SnapshotDescription;
import dev.kindred.proto.v1.SnapshotRepository;
import dev.kindred.proto.v1.SnapshotState;
import dev.kindred.proto.v1.UpdateIndexSettingsRequest;
import dev.kindred.routing.allocation.Majorities;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.IndexTarget;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.ShardAllocation;
import dev.kindred.runtime.time.BoundedWait;
import dev.kindred.schema.analysis.BoundedPattern;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;

/**
 * Restores a snapshot by creating indices that name it as their source. The data nodes do the rest as they create the
 * shards, so a restore outlives the node that was asked for it.
 */
final class Restores {
    private static final Duration WAIT_STEP = Duration.ofMinutes(1);

    private final Cluster cluster;

    Restores(Cluster cluster) {
        this.cluster = cluster;
    }

    RestoreSnapshotResponse restore(RepositoryFolder repository, RestoreSnapshotRequest request) throws IOException {
        repository.requireFolder();
        SnapshotManifest manifest = repository
                .manifests()
                .find(request.getSnapshot())
                .orElseThrow(() -> Manifests.notFound(request.getSnapshot()));
        if (manifest.getDescription().getState() != SnapshotState.SNAPSHOT_STATE_SUCCESS) {
            throw KindredException.illegalArgument(
                    "the snapshot [" + request.getSnapshot() + "] cannot be restored, since it failed: "
                            + manifest.getDescription().getReason());
        }
        Restoration restoration = plan(repository.settings(), manifest, request);
        checkReadable(manifest, restoration);
        Catalog catalog = cluster.submit(
                        CatalogChange.newBuilder().setRestore(restoration).build())
                .catalog();
        RestoreSnapshotResponse.Builder response = RestoreSnapshotResponse.newBuilder();
        for (IndexRecord record : restoration.getIndicesList()) {
            IndexMetadata index = catalog.byUuid(record.getUuid());
            if (request.getWaitForCompletion()) {
                index.shardIds().forEach(shard -> await(index, shard));
            }
            response.addIndices(index.name()).setShards(response.getShards() + index.shardCount());
        }
        return response.build();
    }

    /** Refuses if some copy in this cluster has yet to be read from a snapshot. */
    void checkNotRestoring(SnapshotDescription snapshot) {
        ClusterState state = cluster.state();
        for (IndexMetadata index : state.catalog().indices()) {
            if (index.toRecord().hasSource()
                    && index.toRecord().getSource().getSnapshotUuid().equals(snapshot.getUuid())
                    && state.shardsOf(index).stream()
                            .anyMatch(shard -> !Majorities.isWritable(shard) && isStarting(shard))) {
                throw KindredException.illegalArgument("the snapshot [" + snapshot.getName()
                        + "] is being restored into [" + index.name() + "]; wait for that, or delete the index");
            }
        }
    }

    private void checkReadable(SnapshotManifest manifest, Restoration restoration) {
        Map<String, StoredIndex> stored = Maps.uniqueIndex(
                manifest.getIndicesList(), index -> index.getRecord().getName());
        cluster.state().liveNodes().stream()
                .filter(ClusterMember::holdsData)
                .min(Comparator.comparing(ClusterMember::luceneVersion))
                .ifPresent(oldest -> {
                    for (IndexRecord index : restoration.getIndicesList()) {
                        RestoreSource source = index.getSource();
                        Manifests.checkReadable(
                                source.getSnapshot(),
                                requireNonNull(stored.get(source.getIndex())),
                                "node [" + oldest.name() + "]",
                                oldest.luceneVersion());
                    }
                });
    }

    private static Restoration plan(
            SnapshotRepository repository, SnapshotManifest manifest, RestoreSnapshotRequest request) {
        UnaryOperator<String> rename = renaming(request);
        RestoreSource.Builder source = RestoreSource.newBuilder()
                .setRepository(repository)
                .setSnapshot(request.getSnapshot())
                .setSnapshotUuid(manifest.getDescription().getUuid());
        Map<String, IndexRecord> byNewName = new TreeMap<>();
        for (IndexTarget target : catalogOf(manifest).resolve(request.getIndices())) {
            IndexMetadata old = target.index();
            IndexRecord restored = IndexRecord.newBuilder()
                    .setName(rename.apply(old.name()))
                    .setUuid(UUID.randomUUID().toString())
                    .setVersion(1)
                    .setCreatedEpochMillis(System.currentTimeMillis())
                    .setDefinition(
                            request.getOmitAliases()
                                    ? old.definition().toBuilder()
                                            .clearAliases()
                                            .build()
                                    : old.definition())
                    .setSource(source.setIndex(old.name()))
                    .build();
            if (byNewName.put(restored.getName(), restored) != null) {
                throw KindredException.illegalArgument(
                        "[rename_pattern] gives several indices the name [" + restored.getName() + "]");
            }
        }
        return Restoration.newBuilder()
                .addAllIndices(byNewName.values())
                .setSettings(UpdateIndexSettingsRequest.newBuilder()
                        .setSettings(request.getSettings())
                        .addAllReset(request.getResetSettingsList()))
                .addAllTemplates(request.getIncludeTemplates() ? manifest.getTemplatesList() : List.of())
                .build();
    }

    private static Catalog catalogOf(SnapshotManifest manifest) {
        return Catalog.of(
                CatalogRecord.newBuilder()
                        .addAllIndices(Lists.transform(manifest.getIndicesList(), StoredIndex::getRecord))
                        .build(),
                Catalog.EMPTY);
    }

    private static UnaryOperator<String> renaming(RestoreSnapshotRequest request) {
        if (request.hasRenamePattern() != request.hasRenameReplacement()) {
            throw KindredException.illegalArgument("[rename_pattern] and [rename_replacement] go together");
        }
        if (!request.hasRenamePattern()) {
            return UnaryOperator.identity();
        }
        BoundedPattern pattern = new BoundedPattern(request.getRenamePattern(), "");
        pattern.checkReplacement(request.getRenameReplacement());
        return name -> {
            Matcher matcher = pattern.matcher(name);
            StringBuilder renamed = new StringBuilder();
            while (pattern.find(matcher)) {
                pattern.appendReplacement(matcher, renamed, request.getRenameReplacement());
            }
            return matcher.appendTail(renamed).toString();
        };
    }

    private void await(IndexMetadata index, ShardId id) {
        Predicate<ClusterState> decided = state -> state.shard(id)
                .map(shard -> Majorities.isWritable(shard) || isLost(shard))
                .orElse(true);
        Optional<ClusterState> outcome;
        do {
            BoundedWait.checkCaller();
            outcome = cluster.view().await(decided, BoundedWait.atMost(WAIT_STEP));
        } while (outcome.isEmpty());
        ShardAllocation shard = outcome.get().shard(id).orElseThrow(() -> Catalog.notFound(index.name()));
        String place = "shard " + id.shard() + " of [" + index.name() + "]";
        if (shard.copies().isEmpty()) {
            throw new KindredException(
                            ErrorCode.SHARD_UNAVAILABLE,
                            "no node can take " + place + "; it will be restored once one can")
                    .inIndex(index.name());
        }
        if (!Majorities.isWritable(shard)) {
            throw new KindredException(
                            ErrorCode.REPOSITORY_UNUSABLE,
                            place + " was not restored, and stays red until the index is deleted: "
                                    + shard.group().record().getLastFailure())
                    .inIndex(index.name());
        }
    }

    private static boolean isStarting(ShardAllocation shard) {
        return shard.copies().isEmpty()
                || (!isLost(shard)
                        && shard.copies().stream().anyMatch(copy -> copy.getStage() == CopyStage.COPY_STAGE_FOUNDING));
    }

    /** Whether half or more of the copies have failed, or there are none. */
    private static boolean isLost(ShardAllocation shard) {
        return 2 * shard.copies().stream().filter(CopyRecord::getFailed).count()
                >= shard.copies().size();
    }
}
