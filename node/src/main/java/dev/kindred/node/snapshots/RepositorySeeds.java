package dev.kindred.node.snapshots;

import static java.util.Objects.requireNonNull;

import dev.kindred.engine.shard.Shard;
import dev.kindred.node.data.ShardSeeds;
import dev.kindred.node.files.FileFaults;
import dev.kindred.node.files.LuceneVersions;
import dev.kindred.node.files.Syncs;
import dev.kindred.node.raft.DamageException;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.RestoreSource;
import dev.kindred.proto.internal.StoredFile;
import dev.kindred.proto.internal.StoredIndex;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.util.IORunnable;
import org.apache.lucene.util.IOUtils;

/** Copies a shard out of a snapshot, on a data node. */
public final class RepositorySeeds implements ShardSeeds {
    private final SnapshotPaths paths;

    public RepositorySeeds(SnapshotPaths paths) {
        this.paths = paths;
    }

    @Override
    public void plant(RestoreSource source, int shard, Path folder, IORunnable checkWanted) throws IOException {
        Path staging = folder.resolveSibling("restoring");
        IOUtils.rm(staging);
        try {
            fetch(source, shard, staging, checkWanted);
            Shard.detachFromLog(staging);
        } catch (IOException | KindredException e) {
            IOUtils.rm(staging);
            // If the restore was cancelled, report that instead of damage.
            checkWanted.run();
            String cause = e instanceof IOException fault ? FileFaults.describe(fault) : e.getMessage();
            throw new DamageException("the snapshot [" + source.getSnapshot() + "] cannot be restored: " + cause, e);
        }
        IOUtils.rm(folder);
        Files.move(staging, folder, StandardCopyOption.ATOMIC_MOVE);
        Syncs.folder(requireNonNull(folder.getParent()));
    }

    private void fetch(RestoreSource source, int shard, Path staging, IORunnable checkWanted) throws IOException {
        RepositoryFolder repository = RepositoryFolder.open(paths, source.getRepository());
        StoredIndex stored = repository
                .manifests()
                .find(source.getSnapshot())
                .filter(manifest -> manifest.getDescription().getUuid().equals(source.getSnapshotUuid()))
                .stream()
                .flatMap(manifest -> manifest.getIndicesList().stream())
                .filter(index -> index.getRecord().getName().equals(source.getIndex()))
                .filter(index -> shard < index.getShardsCount())
                .findFirst()
                .orElseThrow(() -> new IOException("it has been deleted, or this node does not share its folder"));
        // The restore checked the Lucene versions of the nodes when it began, but this node may have joined since.
        Manifests.checkReadable(source.getSnapshot(), stored, "this node", LuceneVersions.current());
        try (Blobs blobs = repository.openBlobs();
                Directory target = FSDirectory.open(staging)) {
            for (StoredFile file : stored.getShards(shard).getFilesList()) {
                try {
                    blobs.fetch(file, target, checkWanted);
                } catch (CorruptIndexException e) {
                    throw new IOException(
                            "the file blobs/" + file.getBlob() + " is damaged: " + e.getOriginalMessage(), e);
                }
            }
        }
    }
}
