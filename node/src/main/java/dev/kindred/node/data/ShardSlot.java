package dev.kindred.node.data;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import dev.kindred.node.files.Syncs;
import dev.kindred.node.raft.DamageException;
import dev.kindred.node.raft.LogPosition;
import dev.kindred.node.raft.PartRepair;
import dev.kindred.node.raft.PinnedSnapshot;
import dev.kindred.node.raft.Replay;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.GroupCommand;
import dev.kindred.proto.internal.IndexRecord;
import dev.kindred.proto.internal.ManifestShard;
import dev.kindred.proto.internal.ShardStep;
import dev.kindred.proto.internal.WriteBatchResult;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.runtime.threads.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.lucene.util.IOConsumer;
import org.apache.lucene.util.IORunnable;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One shard's place in one run of a shared group. While the shard is out of service the log passes it by, and the slot
 * remembers from where it must catch up. Thread-safe: the group's log and a rebuild take turns.
 */
final class ShardSlot {
    private static final Logger LOG = LoggerFactory.getLogger(ShardSlot.class);

    private final ShardId id;
    private final IndexRecord index;
    private final ShardMachine machine;
    private final Path folder;
    private final Runnable onChange;
    private final ReentrantLock lock = new ReentrantLock();

    /** See {@link ManifestShard}. */
    private volatile long requiredIndex;

    private volatile long wholeThrough;

    /** The last entry that was for this shard, whether or not the shard took it. */
    private volatile long lastStepIndex;

    /** What the open shard holds on disk. It is ahead of the group after a crash in a snapshot, or a fetch from a peer. */
    private LogPosition committed = LogPosition.NONE;

    private volatile boolean mustCommit;
    private volatile @Nullable Outage outage;
    private boolean closed;

    /**
     * Why the shard is out of service.
     *
     * @param filesUsable its files are sound, and only behind
     */
    record Outage(String reason, boolean filesUsable) {}

    /** @param asOfIndex the entry that the stored record was written after */
    ShardSlot(
            ManifestShard stored,
            long asOfIndex,
            IndexRecord index,
            ShardMachine machine,
            Path folder,
            Runnable onChange) {
        this.id = ShardId.of(stored.getShard());
        this.index = index;
        this.machine = machine;
        this.folder = folder;
        this.onChange = onChange;
        this.requiredIndex = stored.getRequiredIndex();
        this.wholeThrough = stored.getWholeThrough();
        this.lastStepIndex = wholeThrough < asOfIndex ? asOfIndex : requiredIndex;
    }

    ShardId id() {
        return id;
    }

    IndexRecord index() {
        return index;
    }

    ShardMachine machine() {
        return machine;
    }

    Optional<Outage> outage() {
        return Optional.ofNullable(outage);
    }

    /** The last entry that the shard does not lack, or {@link Long#MAX_VALUE} if it lacks none. */
    long wholeThrough() {
        return outage != null && hasStepsAfter(wholeThrough) ? wholeThrough : Long.MAX_VALUE;
    }

    /** Whether the shard comes from a repository, and that and the log are all that it needs. */
    boolean isAsRestored() {
        return index.hasSource() && requiredIndex < 0;
    }

    boolean hasStepsAfter(long logIndex) {
        return lastStepIndex > logIndex;
    }

    /** Opens the shard's files, and leaves it out of service unless they have all that the group has applied. */
    void open() throws IOException {
        locked(() -> {
            try {
                if (hasStepsAfter(openFiles())) {
                    machine.close();
                    outage = new Outage("it has missed some writes", true);
                }
            } catch (DamageException e) {
                outage = new Outage(String.valueOf(e.getMessage()), false);
            }
        });
    }

    /** Applies the shard's part of the group's next command. */
    Outcome<WriteBatchResult> apply(ByteString command, LogPosition position) throws IOException {
        lock.lock();
        try {
            lastStepIndex = position.index();
            if (outage == null && position.index() > committed.index()) {
                return new Outcome.Success<>(machine.apply(command, position));
            }
        } catch (KindredException refusal) {
            return new Outcome.Failed<>(refusal);
        } catch (DamageException e) {
            setAside(e);
        } finally {
            lock.unlock();
        }
        // The other copies apply it, and recognise the retry.
        return new Outcome.Failed<>(new KindredException(ErrorCode.SHARD_UNAVAILABLE, "the copy is being rebuilt"));
    }

    void skip(ByteString command, LogPosition position) throws IOException {
        locked(() -> lastStepIndex = position.index());
        whileServing(() -> {
            if (position.index() > committed.index()) {
                machine.skip(command, position);
            }
        });
    }

    void refreshIfAsked() throws IOException {
        if (machine.owesRefresh()) {
            whileServing(machine::refreshIfAsked);
        }
    }

    void includeInSnapshot() {
        mustCommit = true;
    }

    boolean needsCommit() {
        return outage == null && (mustCommit || hasStepsAfter(wholeThrough));
    }

    /** Commits the shard, for a snapshot of the group. */
    void commit(LogPosition position) throws IOException {
        whileServing(() -> {
            mustCommit = false;
            LogPosition held = position.index() > committed.index() ? position : committed;
            machine.snapshot(held);
            committed = held;
            requiredIndex = lastStepIndex;
            wholeThrough = position.index();
        });
    }

    /** The shard's record in the manifest of a snapshot, once it has been committed if it needed that. */
    ManifestShard toManifest(LogPosition position) {
        lock.lock();
        try {
            if (!hasStepsAfter(wholeThrough)) {
                wholeThrough = position.index();
            }
            return ManifestShard.newBuilder()
                    .setShard(id.toRef())
                    .setRequiredIndex(requiredIndex)
                    .setWholeThrough(wholeThrough)
                    .setIndexVersion(index.getVersion())
                    .build();
        } finally {
            lock.unlock();
        }
    }

    /** Empty if the shard is out of service, or has never been committed. */
    Optional<PinnedSnapshot> pin() throws IOException {
        lock.lock();
        try {
            return !closed && outage == null && (committed.index() >= 0 || index.hasSource())
                    ? Optional.of(machine.pinSnapshot())
                    : Optional.empty();
        } finally {
            lock.unlock();
        }
    }

    /** Closes a damaged shard. Its files stay until others have arrived. */
    void setAside(DamageException damage) {
        lock.lock();
        try {
            if (!closed && outage == null) {
                LOG.warn(
                        "Shard {} is out of service on this node until it has been rebuilt: {}",
                        id,
                        damage.getMessage());
                outage = new Outage(String.valueOf(damage.getMessage()), false);
                onChange.run();
                IOUtils.closeWhileHandlingException(machine);
            }
        } finally {
            lock.unlock();
        }
    }

    /** Puts other files in the place of those of a shard that is out of service. */
    void replaceFiles(Path staged) throws IOException {
        whileOut(() -> {
            IOUtils.rm(folder);
            Files.move(staged, folder, StandardCopyOption.ATOMIC_MOVE);
            Syncs.folder(requireNonNull(folder.getParent()));
        });
    }

    /** Brings the shard back into service from the files that it has, with what it has missed from the log. */
    void rejoin(PartRepair repair) throws IOException {
        AtomicLong heldIndex = new AtomicLong();
        try {
            whileOut(() -> heldIndex.set(openFiles()));
            repair.catchUp(
                    heldIndex.get(),
                    this::hasStepsAfter,
                    new Missed(),
                    () -> whileOut(() -> {
                        machine.shard().refresh();
                        outage = null;
                        onChange.run();
                    }));
        } catch (IOException | RuntimeException e) {
            locked(() -> IOUtils.closeWhileHandlingException(closed ? null : machine));
            throw e;
        }
    }

    /** Drops what is not committed. */
    void close() throws IOException {
        locked(() -> {
            closed = true;
            machine.close();
        });
    }

    void delete() throws IOException {
        close();
        IOUtils.rm(folder);
    }

    /** Returns the last entry that the files do not lack. */
    private long openFiles() throws IOException {
        committed = machine.open(Files.createDirectories(folder));
        try {
            if (machine.lacksRestoredData()) {
                throw new DamageException("it lacks the documents that it was restored with");
            }
            if (committed.index() < requiredIndex) {
                throw new DamageException(
                        "its files end at entry " + committed.index() + ", and should reach " + requiredIndex);
            }
            machine.shard().adopt(index);
            return Math.max(committed.index(), wholeThrough);
        } catch (IOException | RuntimeException e) {
            IOUtils.closeWhileHandlingException(machine);
            throw e;
        }
    }

    private void whileServing(IORunnable work) throws IOException {
        locked(() -> {
            try {
                if (!closed && outage == null) {
                    work.run();
                }
            } catch (IOException | RuntimeException e) {
                // A writer that a merge has closed tells of the damage in an unchecked exception.
                if (!(LuceneFiles.classify(e) instanceof DamageException damage)) {
                    throw e;
                }
                setAside(damage);
            }
        });
    }

    private void whileOut(IORunnable work) throws IOException {
        locked(() -> {
            if (closed || outage == null) {
                throw new IOException("the shard no longer needs rebuilding");
            }
            work.run();
        });
    }

    private void locked(IORunnable work) throws IOException {
        lock.lock();
        try {
            work.run();
        } finally {
            lock.unlock();
        }
    }

    /** Picks this shard's parts out of the group's commands. */
    private final class Missed implements Replay.Sink {
        @Override
        public void apply(ByteString command, LogPosition position) throws IOException {
            withOwnPart(command, part -> {
                try {
                    machine.apply(part, position);
                } catch (KindredException refusal) {
                    LOG.debug("Shard {} refuses entry {} again: {}", id, position.index(), refusal.reason());
                }
            });
        }

        @Override
        public void skip(ByteString command, LogPosition position) throws IOException {
            withOwnPart(command, part -> machine.skip(part, position));
        }

        private void withOwnPart(ByteString command, IOConsumer<ByteString> work) throws IOException {
            for (ShardStep step : GroupCommand.parseFrom(command).getStepsList()) {
                if (step.getShard().equals(id.toRef())) {
                    whileOut(() -> work.accept(step.getCommand()));
                }
            }
        }
    }
}
