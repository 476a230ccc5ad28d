package dev.kindred.node.snapshots;

import com.google.common.collect.Lists;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.node.files.FileFaults;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.internal.RepositoryClaim;
import dev.kindred.proto.internal.ShardSnapshotsGrpc;
import dev.kindred.proto.internal.SnapshotManifest;
import dev.kindred.proto.internal.StoreShardRequest;
import dev.kindred.proto.internal.StoredFile;
import dev.kindred.proto.internal.StoredShard;
import dev.kindred.proto.v1.CreateSnapshotRequest;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.SnapshotDescription;
import dev.kindred.proto.v1.SnapshotState;
import dev.kindred.proto.version.Build;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.IndexTarget;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.runtime.threads.Scatter;
import dev.kindred.runtime.time.BoundedWait;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.apache.lucene.util.IOUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The taking of one snapshot, by the node that was asked for it. */
final class SnapshotRun {
    private static final Logger LOG = LoggerFactory.getLogger(SnapshotRun.class);
    private static final Duration SWEEP_CHECK_INTERVAL = Duration.ofMillis(50);
    private static final int MAX_METADATA_BYTES = 1_024;

    private final Cluster cluster;
    private final RepositoryFolder repository;
    private final List<IndexMetadata> indices;
    private final SnapshotDescription begun;
    private final HeldClaim held;

    /** Claims the snapshot's name. {@link #finish} must follow. */
    SnapshotRun(Cluster cluster, RepositoryFolder repository, CreateSnapshotRequest request) throws IOException {
        Manifests.checkName(request.getSnapshot());
        if (CreateSnapshotRequest.newBuilder()
                        .putAllMetadata(request.getMetadataMap())
                        .build()
                        .getSerializedSize()
                > MAX_METADATA_BYTES) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "[metadata] is limited to " + MAX_METADATA_BYTES + " bytes");
        }
        this.cluster = cluster;
        this.repository = repository;
        this.indices = cluster.state().catalog().resolve(request.getIndices()).stream()
                .map(IndexTarget::index)
                .toList();
        this.begun = SnapshotDescription.newBuilder()
                .setName(request.getSnapshot())
                .setUuid(UUID.randomUUID().toString())
                .setVersion(Build.VERSION)
                .addAllIndices(Lists.transform(indices, IndexMetadata::name))
                .setShards(indices.stream().mapToInt(IndexMetadata::shardCount).sum())
                .setHasTemplates(!request.getOmitTemplates())
                .putAllMetadata(request.getMetadataMap())
                .setStartEpochMillis(System.currentTimeMillis())
                .build();
        repository.prepareToWrite();
        this.held = repository
                .claims()
                .take(
                        Claim.Purpose.SNAPSHOT,
                        begun.getName(),
                        Manifests.encode(SnapshotManifest.newBuilder().setDescription(begun)));
        try {
            checkNameIsFree();
        } catch (IOException | RuntimeException e) {
            IOUtils.closeWhileHandlingException(held);
            throw e;
        }
    }

    SnapshotDescription begun() {
        return begun;
    }

    /** Stores the shards and then the manifest. A failure is thrown, and also recorded for those who ask later. */
    SnapshotDescription finish() {
        try {
            awaitSweeps();
            SnapshotDescription taken = publish(storeShards());
            LOG.info(
                    "Snapshot [{}] of {} shards added {} bytes to [{}]",
                    taken.getName(),
                    taken.getShards(),
                    taken.getAddedBytes(),
                    repository.settings().getName());
            return taken;
        } catch (IOException e) {
            throw fail(new KindredException(ErrorCode.REPOSITORY_UNUSABLE, FileFaults.describe(e), e));
        } catch (RuntimeException e) {
            throw fail(Statuses.toException(e));
        } finally {
            IOUtils.closeWhileHandlingException(held);
            repository.sweep();
        }
    }

    private void checkNameIsFree() throws IOException {
        String name = begun.getName();
        // Check claims before manifests: a claim becomes a manifest, so the other order could miss both.
        boolean running = repository.claims().expireAndList(Claim.Purpose.SNAPSHOT).stream()
                .anyMatch(other -> other.subject().equals(name) && !other.equals(held.claim()));
        if (running || Files.exists(repository.manifests().fileOf(name))) {
            throw KindredException.illegalArgument("the repository ["
                    + repository.settings().getName() + "] already has a snapshot named [" + name + "]");
        }
    }

    private void awaitSweeps() throws IOException {
        while (!repository.claims().expireAndList(Claim.Purpose.SWEEP).isEmpty()) {
            BoundedWait.checkCaller();
            Uninterruptibles.sleepUninterruptibly(SWEEP_CHECK_INTERVAL);
        }
    }

    private SnapshotManifest.Builder storeShards() {
        List<ShardId> shards =
                indices.stream().flatMap(index -> index.shardIds().stream()).toList();
        List<StoredShard> stored = Scatter.all(shards, this::storeShard);
        // Read after the shards, so that it has every field that their documents brought.
        Catalog catalog = cluster.latestState().catalog();
        SnapshotManifest.Builder manifest = SnapshotManifest.newBuilder()
                .addAllTemplates(begun.getHasTemplates() ? catalog.templates() : List.of());
        int first = 0;
        for (IndexMetadata index : indices) {
            manifest.addIndicesBuilder()
                    .setRecord(
                            catalog.byUuid(index.uuid()).toRecord().toBuilder().clearSource())
                    .addAllShards(stored.subList(first, first + index.shardCount()));
            first += index.shardCount();
        }
        return manifest.setDescription(begun.toBuilder()
                .setState(SnapshotState.SNAPSHOT_STATE_SUCCESS)
                .setTotalBytes(Manifests.files(manifest)
                        .mapToLong(StoredFile::getSizeBytes)
                        .sum())
                .setAddedBytes(
                        stored.stream().mapToLong(StoredShard::getAddedBytes).sum()));
    }

    private StoredShard storeShard(ShardId shard) {
        StoreShardRequest request = StoreShardRequest.newBuilder()
                .setTarget(RepositoryClaim.newBuilder()
                        .setRepository(repository.settings())
                        .setClaim(held.claim().name()))
                .setShard(shard.toRef())
                .build();
        return cluster.onLeader(
                shard, channel -> ShardSnapshotsGrpc.newBlockingStub(channel).store(request));
    }

    private SnapshotDescription publish(SnapshotManifest.Builder manifest) throws IOException {
        manifest.getDescriptionBuilder().setEndEpochMillis(System.currentTimeMillis());
        held.claim().become(repository.manifests().fileOf(begun.getName()), Manifests.encode(manifest));
        return manifest.getDescription();
    }

    private KindredException fail(KindredException cause) {
        String reason = "the snapshot [" + begun.getName() + "] failed: " + cause.reason();
        LOG.warn("In the repository [{}], {}", repository.settings().getName(), reason);
        try {
            repository.claims().noteGarbage();
            publish(SnapshotManifest.newBuilder()
                    .setDescription(begun.toBuilder()
                            .setState(SnapshotState.SNAPSHOT_STATE_FAILED)
                            .setReason(cause.reason())));
        } catch (IOException | KindredException e) {
            LOG.debug("The failure of the snapshot [{}] is not recorded", begun.getName(), e);
        }
        return new KindredException(cause.code(), reason, cause);
    }
}
