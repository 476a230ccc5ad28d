package dev.kindred.node.data;

import static java.util.Objects.requireNonNull;

import dev.kindred.node.raft.DamageException;
import dev.kindred.node.raft.PinnedSnapshot;
import dev.kindred.routing.state.LuceneVersion;
import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.lucene.util.IOSupplier;
import org.apache.lucene.util.IOUtils;

/** The files of a shared group's snapshot, or of one of its shards. Damage that turns up in a shard sets only that aside. */
final class SharedSnapshot implements PinnedSnapshot {
    private final Map<String, IOSupplier<InputStream>> files = new LinkedHashMap<>();
    private final List<PinnedSnapshot> commits = new ArrayList<>();

    private SharedSnapshot() {}

    /** A shard that is out of service is left out, and the receiver fetches it from another peer. */
    static SharedSnapshot ofGroup(byte[] manifest, List<ShardSlot> slots) throws IOException {
        SharedSnapshot snapshot = new SharedSnapshot();
        snapshot.files.put(SharedMachine.MANIFEST_FILE, () -> new ByteArrayInputStream(manifest));
        for (ShardSlot slot : slots) {
            snapshot.add(slot, CopyFolders.nameOf(slot.id()) + "/");
        }
        return snapshot;
    }

    static SharedSnapshot ofShard(ShardSlot slot) throws IOException {
        SharedSnapshot snapshot = new SharedSnapshot();
        snapshot.add(slot, "");
        if (snapshot.files.isEmpty()) {
            throw new IOException("the shard has gone out of service");
        }
        return snapshot;
    }

    @Override
    public void checkReadableBy(LuceneVersion reader) {
        commits.forEach(commit -> commit.checkReadableBy(reader));
    }

    @Override
    public List<String> files() {
        return List.copyOf(files.keySet());
    }

    @Override
    public InputStream open(String file) throws IOException {
        return requireNonNull(files.get(file)).get();
    }

    @Override
    public void close() throws IOException {
        IOUtils.close(commits);
    }

    private void add(ShardSlot slot, String prefix) throws IOException {
        try {
            PinnedSnapshot commit = slot.pin().orElse(null);
            if (commit != null) {
                commits.add(commit);
                for (String file : commit.files()) {
                    files.put(prefix + file, () -> watched(slot, confined(slot, () -> commit.open(file))));
                }
            }
        } catch (IOException | RuntimeException e) {
            IOUtils.closeWhileHandlingException(this);
            throw e;
        }
    }

    private static InputStream watched(ShardSlot slot, InputStream file) {
        return new FilterInputStream(file) {
            @Override
            public int read() throws IOException {
                return confined(slot, file::read);
            }

            @Override
            public int read(byte[] buffer, int offset, int length) throws IOException {
                return confined(slot, () -> file.read(buffer, offset, length));
            }
        };
    }

    private static <T> T confined(ShardSlot slot, IOSupplier<T> reading) throws IOException {
        try {
            return reading.get();
        } catch (DamageException e) {
            slot.setAside(e);
            throw new IOException("shard " + slot.id() + " is damaged: " + e.getMessage());
        }
    }
}
