package dev.kindred.node.raft;

import dev.kindred.node.files.Syncs;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.raftlog.RaftLog;

/** Decides when a member takes a snapshot, and how much of its log it then drops. */
final class Compactor {
    /** These bound the replay after a crash. */
    private static final long SNAPSHOT_AFTER_BYTES = 64L << 20;

    private static final long SNAPSHOT_AFTER_NANOS = TimeUnit.MINUTES.toNanos(5);
    private static final long SNAPSHOT_AFTER_IDLE_NANOS = TimeUnit.SECONDS.toNanos(30);

    private static final long SPARE_DISK_BYTES = 4L << 20;

    /** Up to this, the log is kept for a member or a part of the state that lags, which is cheaper than sending it every file. */
    private static final long MAX_KEPT_BYTES = 256L << 20;

    /** How long a member that has fetched a snapshot gets to open it and ask for the entries after it. */
    private static final Duration HOLD_AFTER_TRANSFER = Duration.ofMinutes(1);

    private static final long PURGE_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(10);

    private static final Duration PURGE_TIMEOUT = Duration.ofSeconds(5);

    private final RaftServer.Division division;
    private final Applier<?> applier;
    private final Path segments;
    private final Supplier<LogBudget> budget;
    private final Queue<Long> heldIndices = new ConcurrentLinkedQueue<>();
    private volatile long purgedNanos = System.nanoTime();
    private volatile long purgedBefore;

    Compactor(RaftServer.Division division, Applier<?> applier, Path segments, Supplier<LogBudget> budget) {
        this.budget = budget;
        this.division = division;
        this.applier = applier;
        this.segments = segments;
    }

    boolean isDue() {
        return isSnapshotDue() || System.nanoTime() - purgedNanos > PURGE_INTERVAL_NANOS;
    }

    void runIfDue() throws IOException {
        if (isSnapshotDue()) {
            compact();
        } else if (isDue()) {
            purge();
        }
    }

    void compact() throws IOException {
        applier.takeSnapshot();
        purge();
    }

    /** Keeps the entries from the last snapshot on, until a while after the result is closed. */
    Closeable holdLogForPeer() {
        Runnable release = hold(applier.lastSnapshot().index());
        return () -> CompletableFuture.delayedExecutor(HOLD_AFTER_TRANSFER.toMillis(), TimeUnit.MILLISECONDS)
                .execute(release);
    }

    /** Keeps the entries that a part of the state lacks or will lack, until the result is closed. */
    Closeable holdLogForPart() {
        return hold(Math.min(applier.lastSnapshot().index(), applier.wholeIndex()))::run;
    }

    private Runnable hold(Long index) {
        heldIndices.add(index);
        return () -> heldIndices.remove(index);
    }

    private boolean isSnapshotDue() {
        Applier.Backlog backlog = applier.backlog();
        long now = System.nanoTime();
        boolean large = backlog.bytes() >= SNAPSHOT_AFTER_BYTES
                || backlog.entries() >= budget.get().snapshotEntries();
        boolean old = now - backlog.firstNanos() > SNAPSHOT_AFTER_NANOS
                || now - backlog.lastNanos() > SNAPSHOT_AFTER_IDLE_NANOS;
        // A snapshot that runs out of disk would restart a member that can still serve reads.
        return large
                || (old
                        && backlog.bytes() > 0
                        && segments.toFile().getUsableSpace() > backlog.bytes() + SPARE_DISK_BYTES);
    }

    /** A member that has not been heard of since this one started may need any entry. */
    private long slowestCommitIndex() {
        Map<RaftPeerId, Long> known = new HashMap<>();
        division.getCommitInfos()
                .forEach(info -> known.put(RaftPeerId.valueOf(info.getServer().getId()), info.getCommitIndex()));
        return division.getRaftConf().getAllPeers().stream()
                .mapToLong(member -> known.getOrDefault(member.getId(), RaftLog.INVALID_LOG_INDEX))
                .min()
                .orElse(RaftLog.INVALID_LOG_INDEX);
    }

    private void purge() throws IOException {
        purgedNanos = System.nanoTime();
        RaftLog log = division.getRaftLog();
        long keptIndex = applier.lastSnapshot().index();
        for (long held : heldIndices) {
            keptIndex = Math.min(keptIndex, held);
        }
        long slowest = Math.min(slowestCommitIndex(), applier.wholeIndex());
        boolean lagging = slowest < keptIndex;
        if (lagging
                && log.getNextIndex() - log.getStartIndex() <= budget.get().keptEntries()
                && StoredLog.sizeBytes(segments) <= MAX_KEPT_BYTES) {
            keptIndex = slowest;
        }
        // The entry itself stays: a leader needs its term to send the one after it.
        if (keptIndex > Math.max(log.getStartIndex(), purgedBefore)) {
            purgedBefore = keptIndex;
            // A power cut must not bring back an older configuration than the entries that go.
            Syncs.folder(segments);
            Waits.await(log.purge(keptIndex - 1), PURGE_TIMEOUT);
        }
    }
}
