package dev.kindred.node.data;

import com.google.common.base.Throwables;
import com.google.protobuf.ByteString;
import dev.kindred.engine.shard.CommitPoint;
import dev.kindred.engine.shard.Shard;
import dev.kindred.engine.shard.ShardRuntime;
import dev.kindred.node.files.Formats;
import dev.kindred.node.files.Syncs;
import dev.kindred.node.raft.DamageException;
import dev.kindred.node.raft.LogPosition;
import dev.kindred.node.raft.PinnedSnapshot;
import dev.kindred.node.raft.PoisonException;
import dev.kindred.node.raft.ReplicatedMachine;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.DigestMark;
import dev.kindred.proto.internal.IndexRecord;
import dev.kindred.proto.internal.RememberedBatches;
import dev.kindred.proto.internal.ShardCommand;
import dev.kindred.proto.internal.WriteBatch;
import dev.kindred.proto.internal.WriteBatchResult;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.state.Feature;
import dev.kindred.routing.state.FeatureLevels;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;
import org.apache.lucene.store.AlreadyClosedException;
import org.apache.lucene.util.IOConsumer;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * A shard as it is driven by its group's log, which is its write-ahead log. A Lucene commit is its snapshot. Its methods
 * keep to the contract of a {@link ReplicatedMachine}.
 */
final class ShardMachine implements Closeable {
    /** From this format on, a command counts towards the digest. */
    private static final int FORMAT = Feature.CHECKED_COPIES.level();

    private static final String BATCHES_KEY = "batches";
    private static final String DIGEST_KEY = "digest";

    /** What stands in the digest for the effects of a command that was refused or skipped. No checksum is negative. */
    private static final long SKIPPED = -1;

    /** A smaller shard is verified before it opens. A larger one would delay the start, and is left to the scrubber. */
    private static final long MAX_VERIFIED_ON_OPEN_BYTES = 64L << 20;

    private final Supplier<IndexMetadata> index;

    private final ShardRuntime runtime;
    private final IOConsumer<Path> seed;
    private final Runnable beforeClose;
    private final ReentrantLock refreshing = new ReentrantLock();
    private final AtomicLong refreshesAsked = new AtomicLong();

    private volatile @Nullable Opened opened;
    private volatile long refreshesDone;
    private volatile long refreshIndex = -1;
    private volatile boolean suspect;
    private boolean lacksRestoredData;

    private record Opened(Shard shard, Path folder, BatchMemory batches, AppliedDigest digest) {}

    /** @param seed fills the empty folder of a restored shard, unless this copy is to get its files from a peer */
    ShardMachine(Supplier<IndexMetadata> index, ShardRuntime runtime, IOConsumer<Path> seed, Runnable beforeClose) {
        this.seed = seed;

        this.index = index;
        this.runtime = runtime;
        this.beforeClose = beforeClose;
    }

    static ShardCommand.Builder newCommand(int featureLevel) {
        return ShardCommand.newBuilder().setFormat(Math.clamp(featureLevel, FeatureLevels.INITIAL, FORMAT));
    }

    /** Empty while the shard is closed. */
    Optional<AppliedDigest> digest() {
        return Optional.ofNullable(opened).map(Opened::digest);
    }

    /** The shard while it is open. After a restart or a snapshot from a peer, it is another object. */
    @Nullable
    Shard current() {
        Opened current = opened;
        return current == null ? null : current.shard();
    }

    Shard shard() {
        return requireOpened().shard();
    }

    /** The last entry that asked for a refresh since the shard was opened, or -1. */
    long refreshIndex() {
        return refreshIndex;
    }

    /** Whether the shard was restored from a repository, and has been opened without those files. */
    boolean lacksRestoredData() {
        return lacksRestoredData;
    }

    LogPosition open(Path folder) throws IOException {
        if (needsRestoredData(folder)) {
            seed.accept(folder);
        }
        lacksRestoredData = needsRestoredData(folder);
        if (suspect || LuceneFiles.sizeBytes(folder) <= MAX_VERIFIED_ON_OPEN_BYTES) {
            LuceneFiles.verifyCommit(folder);
        }
        Shard shard = null;
        try {
            shard = Shard.open(folder, index.get(), runtime);
            CommitPoint commit = shard.lastCommit();
            byte[] batches = Base64.getDecoder().decode(commit.extra().getOrDefault(BATCHES_KEY, ""));
            byte[] digest = Base64.getDecoder().decode(commit.extra().getOrDefault(DIGEST_KEY, ""));
            opened = new Opened(
                    shard,
                    folder,
                    BatchMemory.of(RememberedBatches.parseFrom(batches)),
                    new AppliedDigest(DigestMark.parseFrom(digest)));
            suspect = false;
            refreshIndex = -1;
            return commit.logIndex() < 0 ? LogPosition.NONE : new LogPosition(commit.term(), commit.logIndex());
        } catch (IOException | RuntimeException e) {
            IOUtils.closeWhileHandlingException(shard);
            throw fault(e);
        }
    }

    WriteBatchResult apply(ByteString serialized, LogPosition position) throws IOException {
        Opened open = requireOpened();
        ShardCommand command = begin(open, serialized);
        Checksum effects = new CRC32C();
        try {
            WriteBatchResult result = command.hasBatch()
                    ? applyOnce(open, command.getBatch(), position, effects)
                    : WriteBatchResult.getDefaultInstance();
            if (command.getRefresh()) {
                refreshesAsked.incrementAndGet();
                refreshIndex = position.index();
            }
            addToDigest(open, command, serialized, position, effects.getValue());
            return result;
        } catch (KindredException refusal) {
            addToDigest(open, command, serialized, position, SKIPPED);
            throw refusal;
        }
    }

    /** The batch is remembered without a result, so that a retry is refused instead of running into the same bug. */
    void skip(ByteString serialized, LogPosition position) throws IOException {
        Opened open = requireOpened();
        ShardCommand command = begin(open, serialized);
        if (command.hasBatch()) {
            open.batches().remember(command.getBatch());
        }
        addToDigest(open, command, serialized, position, SKIPPED);
    }

    boolean owesRefresh() {
        return refreshesDone < refreshesAsked.get();
    }

    /** Makes searches show everything up to the last command that asked for a refresh. Callers share the work. */
    void refreshIfAsked() throws IOException {
        long needed = refreshesAsked.get();
        if (refreshesDone >= needed) {
            return;
        }
        refreshing.lock();
        try {
            if (refreshesDone < needed) {
                long covered = refreshesAsked.get();
                shard().refresh();
                refreshesDone = covered;
            }
        } catch (IOException | IllegalStateException e) {
            // A writer that a merge has broken says so with an unchecked exception.
            throw fault(e);
        } finally {
            refreshing.unlock();
        }
    }

    void snapshot(LogPosition position) throws IOException {
        requireRestoredData();
        Opened open = requireOpened();
        Map<String, String> extra = new HashMap<>();
        extra.put(
                BATCHES_KEY,
                Base64.getEncoder().encodeToString(open.batches().toRecord().toByteArray()));
        open.digest()
                .latest()
                .ifPresent(mark -> extra.put(DIGEST_KEY, Base64.getEncoder().encodeToString(mark.toByteArray())));
        try {
            open.shard().commit(position.index(), position.term(), extra);
            // The log is about to go, and Lucene does not say if it failed to sync the name of its commit.
            Syncs.folder(open.folder());
        } catch (IOException | RuntimeException e) {
            throw fault(e);
        }
    }

    PinnedSnapshot pinSnapshot() throws IOException {
        Opened open = requireOpened();
        return new CommitSnapshot(open.shard().pinCommit(), open.folder());
    }

    @Override
    public void close() throws IOException {
        Opened open = opened;
        opened = null;
        if (open != null) {
            IOUtils.close(beforeClose::run, open.shard());
        }
    }

    private boolean needsRestoredData(Path folder) throws IOException {
        return index.get().toRecord().hasSource() && !LuceneFiles.hasCommit(folder);
    }

    /** The restored documents are in no entry, so the log alone would make a copy that differs from its peers. */
    private void requireRestoredData() throws DamageException {
        if (lacksRestoredData) {
            throw new DamageException("the copy lacks the documents that its shard was restored with");
        }
    }

    /** Parses a command, and takes the index record that it carries. */
    private ShardCommand begin(Opened open, ByteString serialized) throws IOException {
        ShardCommand command = ShardCommand.parseFrom(serialized);
        Formats.requireKnown("the shard's log", command.getFormat(), FORMAT);
        requireRestoredData();
        if (command.hasIndex()) {
            adopt(open.shard(), command.getIndex());
        }
        return command;
    }

    private static void addToDigest(
            Opened open, ShardCommand command, ByteString serialized, LogPosition position, long effects) {
        if (Feature.CHECKED_COPIES.isEnabledAt(command.getFormat())) {
            open.digest().add(position.index(), serialized, effects);
        }
    }

    private void adopt(Shard shard, IndexRecord record) throws IOException {
        try {
            shard.adopt(record);
        } catch (IOException | RuntimeException e) {
            throw fault(e);
        }
    }

    private WriteBatchResult applyOnce(Opened open, WriteBatch batch, LogPosition position, Checksum effects)
            throws IOException {
        Optional<WriteBatchResult> earlier = open.batches().recall(batch);
        if (earlier.isPresent()) {
            return earlier.get();
        }
        open.batches().remember(batch);
        try {
            WriteBatchResult result = open.shard().apply(batch, position.index(), position.term(), effects);
            open.batches().rememberResult(batch, result);
            return result;
        } catch (IOException | RuntimeException e) {
            IOException fault = fault(e);
            throw isBug(e) && !(fault instanceof DamageException)
                    ? new PoisonException(String.valueOf(fault.getMessage()), e)
                    : fault;
        }
    }

    /** Whether a failure comes from the code, and not from the disk, the heap or the closing of the shard. */
    static boolean isBug(Exception failure) {
        Throwable cause = Throwables.getRootCause(failure);
        return cause instanceof StackOverflowError
                || cause instanceof AssertionError
                || (cause instanceof RuntimeException
                        && !(cause instanceof AlreadyClosedException || cause instanceof KindredException));
    }

    /** Damage does not always show as such, so after any fault the files are verified before they are opened again. */
    private IOException fault(Exception failure) {
        suspect = true;
        return LuceneFiles.classify(failure);
    }

    private Opened requireOpened() {
        Opened current = opened;
        if (current == null) {
            throw new AlreadyClosedException("the shard is closed");
        }
        return current;
    }
}
