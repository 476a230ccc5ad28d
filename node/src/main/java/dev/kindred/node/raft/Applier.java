package dev.kindred.node.raft;

import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.LogPart;
import dev.kindred.proto.v1.ErrorCode;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.apache.lucene.util.IORunnable;
import org.jspecify.annotations.Nullable;

/**
 * Feeds committed entries to a machine, and takes its snapshots.
 *
 * <p>After a fault it applies nothing more, so the machine never holds a log with a hole in it.
 */
final class Applier<R> {
    private static final long NO_PROPOSAL = 0;

    private final ReplicatedMachine<R> machine;
    private final PoisonEntries poison;
    private final Runnable onChange;
    private final Map<Long, CompletableFuture<R>> proposals = new ConcurrentHashMap<>();
    private final ConcurrentNavigableMap<Long, CompletableFuture<Boolean>> waiters = new ConcurrentSkipListMap<>();

    /** Fair, so that a stream of entries does not keep a snapshot waiting. */
    private final ReentrantLock lock = new ReentrantLock(true);

    private final Parts parts = new Parts();
    /** The last entry after which no command was half received. */
    private LogPosition settled;

    /** The last entry read. It is beyond the last one applied only while a command is held back. */
    private long readIndex;

    private volatile @Nullable Held held;
    private volatile LogPosition snapshot;
    private volatile long appliedIndex;
    private volatile Backlog backlog = Backlog.NONE;
    private volatile boolean halted;
    private volatile @Nullable Throwable fault;

    private record Held(ByteString command, LogPosition position) {}

    /** What a restart would have to replay. */
    record Backlog(long entries, long bytes, long firstNanos, long lastNanos) {
        static final Backlog NONE = new Backlog(0, 0, 0, 0);

        Backlog plus(int entryBytes) {
            long now = System.nanoTime();
            return new Backlog(entries + 1, bytes + entryBytes, entries == 0 ? now : firstNanos, now);
        }
    }

    /** @param onChange runs after a fault, and when applying stops at an entry or goes on from it */
    Applier(ReplicatedMachine<R> machine, LogPosition snapshot, PoisonEntries poison, Runnable onChange) {
        this.machine = machine;
        this.poison = poison;
        this.onChange = onChange;
        this.readIndex = snapshot.index();
        this.snapshot = snapshot;
        this.settled = snapshot;
        this.appliedIndex = snapshot.index();
    }

    /** The result that applying a proposal will give. */
    CompletableFuture<R> expect(long proposalId) {
        CompletableFuture<R> result = new CompletableFuture<>();
        proposals.put(proposalId, result);
        return result;
    }

    /** Fails a proposal, unless it has been applied. */
    void abandon(long proposalId, Supplier<KindredException> reason) {
        CompletableFuture<R> result = proposals.remove(proposalId);
        if (result != null) {
            result.completeExceptionally(reason.get());
        }
    }

    /**
     * Applies the entries up to a committed one.
     *
     * @param last whether no later entry is committed yet
     */
    void applyThrough(long index, CommittedLog log, boolean last) {
        lock.lock();
        try {
            while (!halted && readIndex < index) {
                CommittedLog.Entry entry = log.read(++readIndex);
                Held waiting = held;
                if (waiting == null) {
                    apply(entry);
                } else {
                    releaseIfDecided(waiting, entry);
                }
            }
            if (last && !halted) {
                machine.drained();
            }
        } catch (Throwable e) {
            fail(e);
        } finally {
            lock.unlock();
        }
    }

    long appliedIndex() {
        return appliedIndex;
    }

    /** The last entry that every part of the machine has. */
    long wholeIndex() {
        return Math.min(appliedIndex, machine.wholeThrough());
    }

    /** The entry at which applying has stopped, to wait for a decision. */
    Optional<LogPosition> heldBack() {
        return Optional.ofNullable(held).map(Held::position);
    }

    /** The entry at which applying has stopped, if that is because it fails on this member. */
    Optional<LogPosition> failedEntry() {
        return heldBack().filter(poison::hasFailed);
    }

    boolean hasHalted() {
        return halted;
    }

    /** Completes with true once an entry is applied, or with false if this applier halts first. */
    CompletableFuture<Boolean> whenApplied(long index) {
        if (appliedIndex >= index) {
            return CompletableFuture.completedFuture(true);
        }
        CompletableFuture<Boolean> applied = waiters.computeIfAbsent(index, unused -> new CompletableFuture<>());
        wakeWaiters();
        return applied;
    }

    LogPosition lastSnapshot() {
        return snapshot;
    }

    Backlog backlog() {
        return backlog;
    }

    /** Takes a snapshot, unless a fault has left the machine in an unknown state. Entries wait meanwhile. */
    void takeSnapshot() throws IOException {
        betweenEntries(this::writeSnapshot);
    }

    /** Does some work while entries wait, unless the member has halted. */
    void betweenEntries(IORunnable work) throws IOException {
        lock.lock();
        try {
            if (halted) {
                throw new IOException("the group is closing", fault);
            }
            work.run();
        } finally {
            lock.unlock();
        }
    }

    void fail(Throwable cause) {
        if (!halted) {
            fault = cause;
            halt();
            onChange.run();
        }
    }

    @Nullable
    Throwable fault() {
        return fault;
    }

    void halt() {
        halted = true;
        wakeWaiters();
    }

    void close() throws IOException {
        halt();
        lock.lock();
        try {
            machine.close();
        } finally {
            lock.unlock();
            proposals
                    .keySet()
                    .forEach(id ->
                            abandon(id, () -> new KindredException(ErrorCode.NOT_LEADER, "the group has closed")));
        }
    }

    private void apply(CommittedLog.Entry entry) throws IOException {
        LogPosition position = entry.position();
        LogPart part = entry.part();

        backlog = backlog.plus(entry.bytes());
        ByteString command = parts.add(part, position.term());
        if (part == null || command == null) {
            advanceTo(position);
        } else if (poison.holdsBack(position)) {
            held = new Held(command, position);
            onChange.run();
        } else {
            execute(command, position, part.getProposalId());
        }
    }

    /** The entries that were only looked at while the command was held back are then read again. */
    private void releaseIfDecided(Held waiting, CommittedLog.Entry later) throws IOException {
        LogPosition position = waiting.position();
        LogPart part = later.part();
        poison.settle(position, later.position());
        if (part != null && part.hasSkip() && LogPosition.of(part.getSkip()).equals(position)) {
            machine.skip(waiting.command(), position);
            advanceTo(position);
        } else if (poison.holdsBack(position)) {
            return;
        } else {
            execute(waiting.command(), position, NO_PROPOSAL);
        }
        held = null;
        readIndex = position.index();
        onChange.run();
    }

    /** The submitter is answered only once the entry counts as applied. */
    private void execute(ByteString command, LogPosition position, long proposalId) throws IOException {
        try {
            R result = machine.apply(command, position);
            advanceTo(position);
            CompletableFuture<R> proposal = proposals.remove(proposalId);
            if (proposal != null) {
                proposal.complete(result);
            }
        } catch (KindredException refusal) {
            advanceTo(position);
            abandon(proposalId, () -> refusal);
        } catch (PoisonException e) {
            poison.noteFailure(position, e);
            throw e;
        }
    }

    private void advanceTo(LogPosition position) {
        settled = parts.isEmpty() ? position : settled;
        appliedIndex = position.index();
        wakeWaiters();
    }

    private void writeSnapshot() throws IOException {
        if (settled.index() < 0) {
            return;
        }
        try {
            machine.snapshot(settled);
        } catch (IOException | RuntimeException e) {
            fail(e);
            throw e;
        }
        snapshot = settled;
        backlog = Backlog.NONE;
    }

    private void wakeWaiters() {
        for (var first = waiters.firstEntry(); first != null; first = waiters.firstEntry()) {
            boolean applied = first.getKey() <= appliedIndex;
            if (!applied && !halted) {
                return;
            }
            waiters.remove(first.getKey(), first.getValue());
            first.getValue().complete(applied);
        }
    }
}
