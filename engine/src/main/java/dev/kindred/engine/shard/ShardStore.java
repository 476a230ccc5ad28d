package dev.kindred.engine.shard;

import dev.kindred.engine.codec.CompactCodec;
import dev.kindred.engine.codec.ShardCodec;
import dev.kindred.proto.internal.ShardCommit;
import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexCommit;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.KeepOnlyLastCommitDeletionPolicy;
import org.apache.lucene.index.SegmentCommitInfo;
import org.apache.lucene.index.SegmentInfos;
import org.apache.lucene.index.SnapshotDeletionPolicy;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.store.NRTCachingDirectory;
import org.apache.lucene.util.IOFunction;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/** A shard's Lucene files: the writer, and its commits. */
final class ShardStore implements Closeable {
    private static final int FORMAT = 1;
    private static final String FORMAT_KEY = "kindred.format";
    private static final String STATE_KEY = "kindred.state";

    /** The segments of small refreshes stay in memory until they are merged away or committed. */
    private static final double MAX_CACHED_SEGMENT_MB = 0.25;

    private static final double MAX_CACHED_MB = 0.5;

    private final Directory directory;
    private final SnapshotDeletionPolicy pins;
    private final IndexWriter writer;
    private final IndexWriterConfig config;
    private volatile ShardCommit lastCommit;

    private ShardStore(Directory directory, IndexWriterConfig config) throws IOException {
        this.directory = directory;
        this.config = config;
        // Read before the writer opens, so that a folder of a newer format is refused untouched.
        this.lastCommit = DirectoryReader.indexExists(directory)
                ? decode(SegmentInfos.readLatestCommit(directory).getUserData())
                : ShardCommit.newBuilder().setLogIndex(-1).build();
        this.pins = new SnapshotDeletionPolicy(new KeepOnlyLastCommitDeletionPolicy());
        this.writer = new IndexWriter(
                directory,
                config.setCodec(new ShardCodec())
                        .setIndexDeletionPolicy(pins)
                        .setCommitOnClose(false)
                        .setMaxFullFlushMergeWaitMillis(0));
    }

    static ShardStore open(Path folder, IndexWriterConfig config) throws IOException {
        Directory directory = new NRTCachingDirectory(FSDirectory.open(folder), MAX_CACHED_SEGMENT_MB, MAX_CACHED_MB);
        try {
            return new ShardStore(directory, config);
        } catch (IOException | RuntimeException e) {
            IOUtils.closeWhileHandlingException(directory);
            throw e;
        }
    }

    static void detach(Path folder) throws IOException {
        try (Directory directory = FSDirectory.open(folder)) {
            SegmentInfos segments = SegmentInfos.readLatestCommit(directory);
            long nextSeqNo = decode(segments.getUserData()).getNextSeqNo();
            segments.setUserData(
                    encode(ShardCommit.newBuilder()
                            .setLogIndex(-1)
                            .setNextSeqNo(nextSeqNo)
                            .build()),
                    true);
            segments.commit(directory);
        }
    }

    IndexWriter writer() {
        return writer;
    }

    /** Chooses the codec of the segments that are flushed or merged from now on. Lucene asks for it anew for each. */
    void compress(boolean forSize) {
        config.setCodec(forSize ? new CompactCodec() : new ShardCodec());
    }

    ShardCommit lastCommit() {
        return lastCommit;
    }

    /** Nothing may be written meanwhile, or the documents would not match the state. */
    void commit(ShardCommit state) throws IOException {

        writer.setLiveCommitData(encode(state).entrySet());
        writer.commit();
        lastCommit = state;
    }

    PinnedCommit pin() throws IOException {
        IndexCommit commit = pins.snapshot();
        return new PinnedCommit(commit, () -> release(commit));
    }

    /** Reads the segments of the last commit, if there is one, while its files are held. */
    <T> T withCommittedSegments(IOFunction<Iterable<SegmentCommitInfo>, T> read) throws IOException {
        if (!DirectoryReader.indexExists(directory)) {
            return read.apply(List.of());
        }
        IndexCommit commit = pins.snapshot();
        try {
            return read.apply(SegmentInfos.readCommit(directory, commit.getSegmentsFileName()));
        } finally {
            release(commit);
        }
    }

    long sizeBytes() throws IOException {
        long bytes = 0;
        for (String file : directory.listAll()) {
            bytes += lengthOf(file);
        }
        return bytes;
    }

    /** Why the writer has closed itself, if it has. */
    @Nullable
    Throwable failure() {
        return writer.getTragicException();
    }

    /** Drops whatever is not committed: the log has it. */
    @Override
    public void close() throws IOException {
        IOUtils.close(writer, directory);
    }

    private long lengthOf(String file) throws IOException {
        try {
            return directory.fileLength(file);
        } catch (NoSuchFileException | FileNotFoundException mergedAway) {
            return 0;
        }
    }

    private void release(IndexCommit commit) throws IOException {
        pins.release(commit);
        if (writer.isOpen()) {
            writer.deleteUnusedFiles();
        }
    }

    private static Map<String, String> encode(ShardCommit state) {
        return Map.of(
                FORMAT_KEY,
                Integer.toString(FORMAT),
                STATE_KEY,
                Base64.getEncoder().encodeToString(state.toByteArray()));
    }

    private static ShardCommit decode(Map<String, String> userData) throws IOException {
        String format = userData.get(FORMAT_KEY);
        String state = userData.get(STATE_KEY);
        if (state == null || !Integer.toString(FORMAT).equals(format)) {
            throw new IOException("the shard is stored in format [" + format + "], and this version of Kindred reads"
                    + " format [" + FORMAT + "]");
        }
        return ShardCommit.parseFrom(Base64.getDecoder().decode(state));
    }
}
