package dev.kindred.node.membership;

import dev.kindred.node.files.CheckedFiles;
import dev.kindred.node.files.FileFaults;
import dev.kindred.node.files.LuceneVersions;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.FolderIdentity;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.state.FeatureLevels;
import dev.kindred.routing.state.LuceneVersion;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.UnaryOperator;

/** A node's data folder, held by one process at a time. It gives the node its id, and ties it to one cluster. */
public final class DataFolder implements AutoCloseable {
    private static final String IDENTITY_FILE = "identity";
    private static final String LOCK_FILE = "lock";
    private static final String MASTER_FOLDER = "master";
    private static final List<String> FOLDERS_WITH_DATA = List.of(MASTER_FOLDER, "shards");
    private static final int NODE_ID_BYTES = 9;

    /** Closing any channel to a file drops the process's lock on it, so a second attempt must not open one. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path path;
    private final FileChannel lockFile;
    private final ReentrantLock writing = new ReentrantLock();
    private volatile FolderIdentity identity = FolderIdentity.getDefaultInstance();

    /** The space on the folder's disk. Blocks reserved for the system count as neither total nor free. */
    record Space(long totalBytes, long freeBytes) {}

    private DataFolder(Path path, FileChannel lockFile) {
        this.path = path;
        this.lockFile = lockFile;
    }

    /**
     * Opens or creates a folder. Do this before anything else reads it.
     *
     * @throws KindredException if it is in use, or was written by a newer Kindred or Lucene, which leaves it untouched
     */
    public static DataFolder open(Path folder) {
        try {
            Path path = Files.createDirectories(folder).toRealPath();
            readIdentity(path);
            if (!HELD.add(path)) {
                throw inUse(path);
            }
            try {
                return lock(path);
            } catch (IOException | RuntimeException e) {
                HELD.remove(path);
                throw e;
            }
        } catch (IOException e) {

            throw new KindredException(
                    ErrorCode.ILLEGAL_ARGUMENT,
                    "cannot use the data folder " + folder + ": " + FileFaults.describe(e),
                    e);
        }
    }

    public Path path() {
        return path;
    }

    /** Where a master keeps its log and snapshots. */
    public Path masterPath() {
        return path.resolve(MASTER_FOLDER);
    }

    public String nodeId() {
        return identity.getNodeId();
    }

    public FolderIdentity identity() {
        return identity;
    }

    /** A profile with the id, the incarnation and the versions; the caller adds name, addresses and roles. */
    public NodeProfile.Builder newProfile() {
        return NodeProfile.newBuilder()
                .setId(identity.getNodeId())
                .setIncarnation(identity.getIncarnation())
                .setFeatureLevel(FeatureLevels.LATEST)
                .setLuceneVersion(LuceneVersions.current().toString());
    }

    /** Changes the identity durably. A change that alters nothing costs nothing. */
    public void update(UnaryOperator<FolderIdentity.Builder> edit) {
        writing.lock();
        try {
            FolderIdentity edited = edit.apply(identity.toBuilder()).build();
            if (!edited.equals(identity)) {
                CheckedFiles.write(path.resolve(IDENTITY_FILE), edited.toByteArray());
                identity = edited;
            }
        } catch (IOException e) {
            throw new KindredException(
                    ErrorCode.INTERNAL, "cannot write to the data folder " + path + ": " + e.getMessage(), e);
        } finally {
            writing.unlock();
        }
    }

    /** Records, before it writes any shard, that a Lucene uses the folder. Binaries with an older one then refuse it. */
    public void recordLucene(LuceneVersion lucene) {
        update(edit -> edit.setLuceneVersion(lucene.toString())
                .setFormat(Math.max(edit.getFormat(), lucene.readerFeatureLevel())));
    }

    /** Ties the folder to a cluster, unless it belongs to another. */
    boolean bindTo(String clusterUuid) {
        update(edit -> edit.getClusterUuid().isEmpty() ? edit.setClusterUuid(clusterUuid) : edit);
        return identity.getClusterUuid().equals(clusterUuid);
    }

    Space space() {
        File folder = path.toFile();
        long freeBytes = folder.getUsableSpace();
        return new Space(folder.getTotalSpace() - folder.getFreeSpace() + freeBytes, freeBytes);
    }

    @Override
    public void close() {
        try {
            lockFile.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            HELD.remove(path);
        }
    }

    private static DataFolder lock(Path path) throws IOException {
        FileChannel lockFile =
                FileChannel.open(path.resolve(LOCK_FILE), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        try {
            if (lockFile.tryLock() == null) {
                throw inUse(path);
            }
            FolderIdentity stored = readIdentity(path).orElseGet(DataFolder::newIdentity);
            DataFolder folder = new DataFolder(path, lockFile);
            folder.update(unused -> stored.toBuilder().setIncarnation(stored.getIncarnation() + 1));
            return folder;
        } catch (IOException | RuntimeException e) {
            lockFile.close();
            throw e;
        }
    }

    private static Optional<FolderIdentity> readIdentity(Path path) throws IOException {
        Path file = path.resolve(IDENTITY_FILE);
        if (!Files.exists(file) && FOLDERS_WITH_DATA.stream().noneMatch(name -> Files.exists(path.resolve(name)))) {
            return Optional.empty();
        }
        Optional<ByteBuffer> content =
                Files.exists(file) ? CheckedFiles.verify(Files.readAllBytes(file)) : Optional.empty();
        FolderIdentity identity = FolderIdentity.parseFrom(content.orElseThrow(
                () -> KindredException.illegalArgument("the data folder " + path + " holds data, but its file ["
                        + IDENTITY_FILE + "] is missing or damaged. Restore the file, or start with an empty folder")));
        if (identity.getFormat() > FeatureLevels.LATEST) {
            throw new KindredException(
                    ErrorCode.UNSUPPORTED,
                    "the data folder " + path + " was written by a newer Kindred (format " + identity.getFormat()
                            + "; this version reads up to " + FeatureLevels.LATEST + "). It has not been changed");
        }
        LuceneVersion written = LuceneVersion.parse(identity.getLuceneVersion());
        if (LuceneVersions.current().isOlderThan(written)) {
            throw new KindredException(
                    ErrorCode.UNSUPPORTED,
                    "the data folder " + path + " was written with Lucene " + written + ", which this Kindred's Lucene "
                            + LuceneVersions.current() + " cannot read. It has not been changed. Start the newer"
                            + " Kindred on it again. To go back, start this one on a new folder, and restore a"
                            + " snapshot from before the upgrade");
        }
        return Optional.of(identity);
    }

    private static FolderIdentity newIdentity() {
        byte[] random = new byte[NODE_ID_BYTES];
        new SecureRandom().nextBytes(random);
        return FolderIdentity.newBuilder()
                .setFormat(FeatureLevels.INITIAL)
                .setNodeId(HexFormat.of().formatHex(random))
                .build();
    }

    private static KindredException inUse(Path path) {
        return KindredException.illegalArgument("the data folder " + path + " is in use by another Kindred node");
    }
}
