package dev.kindred.node.raft;

import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.LogPart;
import dev.kindred.proto.v1.ErrorCode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Feeds committed entries to a machine, and takes its snapshots.
 *
 * <p>After a fault it applies nothing more, so the machine never holds a log with a hole in it.
 */
final class Applier<R> {
    private final ReplicatedMachine<R> machine;
    private final Runnable onFault;
    private final Map<Long, CompletableFuture<R>> proposals = new ConcurrentHashMap<>();
    private final ConcurrentNavigableMap<Long, CompletableFuture<Boolean>> waiters = new ConcurrentSkipListMap<>();

    /** Fair, so that a stream of entries does not keep a snapshot waiting. */
    private final ReentrantLock lock = new ReentrantLock(true);

    private final Parts parts = new Parts();
    /** The last entry after which no command was half received. */
    private LogPosition settled;

    private volatile LogPosition snapshot;
    private volatile long appliedIndex;
    private volatile Backlog backlog = Backlog.NONE;
    private volatile boolean halted;
    private volatile @Nullable Throwable fault;

    /** What a restart would have to replay. */
    record Backlog(long entries, long bytes, long firstNanos, long lastNanos) {
        static final Backlog NONE = new Backlog(0, 0, 0, 0);

        Backlog plus(int entryBytes) {
            long now = System.nanoTime();
            return new Backlog(entries + 1, bytes + entryBytes, entries == 0 ? now : firstNanos, now);
        }
    }

    Applier(ReplicatedMachine<R> machine, LogPosition snapshot, Runnable onFault) {
        this.machine = machine;
        this.onFault = onFault;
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

    boolean hasProposals() {
        return !proposals.isEmpty();
    }

    /**
     * @param content null for an entry of Ratis's own
     * @param last whether no later entry is committed yet
     */
    void apply(LogPosition position, @Nullable ByteBuffer content, boolean last) {
        lock.lock();
        try {
            if (halted) {
                return;
            }
            parts.enterTerm(position.term());
            backlog = backlog.plus(content == null ? 0 : content.remaining());
            Runnable answer = content == null ? () -> {} : applyPart(LogPart.parseFrom(content), position);
            settled = parts.isEmpty() ? position : settled;
            appliedIndex = position.index();
            answer.run();
            wakeWaiters();
            if (last) {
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
        lock.lock();
        try {
            if (halted) {
                throw new IOException("the group is closing", fault);
            }
            writeSnapshot();
        } finally {
            lock.unlock();
        }
    }

    void fail(Throwable cause) {
        if (!halted) {
            fault = cause;
            halt();
            onFault.run();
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

    /** Returns how to answer the submitter, which must not happen before the entry counts as applied. */
    private Runnable applyPart(LogPart part, LogPosition position) throws IOException {
        ByteString command = parts.add(part, position.term());
        if (command == null) {
            return () -> {};
        }
        try {
            R result = machine.apply(command, position);
            CompletableFuture<R> proposal = proposals.remove(part.getProposalId());
            return proposal == null ? () -> {} : () -> proposal.complete(result);
        } catch (KindredException refusal) {
            return () -> abandon(part.getProposalId(), () -> refusal);
        }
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
