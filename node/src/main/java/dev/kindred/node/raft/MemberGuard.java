package dev.kindred.node.raft;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.runtime.time.MonotonicClock;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.raftlog.RaftLog;

/** Keeps one member's answers to its peers true, where Ratis alone would promise more than the member holds. */
final class MemberGuard {
    /** A peer has given up on its request by then, and sends it again. */
    private static final Duration TURN_TIMEOUT = Duration.ofSeconds(3);

    private static final Duration SYNC_CHECK_INTERVAL = Duration.ofMillis(1);

    private final MonotonicClock clock;
    private final GroupFolder folder;
    private final RaftServer.Division division;
    private final RaftLog log;
    private final RatisMachine machine;
    private final Consumer<RaftPeerId> onCandidate;
    private final ReentrantLock turn = new ReentrantLock();
    private volatile long votedNanos;

    /** @param onCandidate is told of each peer that asks for a vote */
    MemberGuard(
            GroupFolder folder,
            RaftServer.Division division,
            RatisMachine machine,
            Consumer<RaftPeerId> onCandidate,
            MonotonicClock clock) {
        this.clock = clock;
        this.votedNanos = clock.nanos() - TimeUnit.HOURS.toNanos(1);
        this.folder = folder;
        this.division = division;
        this.log = division.getRaftLog();
        this.onCandidate = onCandidate;
        this.machine = machine;
    }

    GroupFolder folder() {
        return folder;
    }

    boolean leads() {
        return division.getInfo().isLeader() && !hasHalted();
    }

    boolean hasHalted() {
        return machine.hasHalted();
    }

    void noteCandidate(RaftPeerId candidate) {
        onCandidate.accept(candidate);
    }

    /** Notes a vote or a pre-vote that this member has given, to another or to itself. */
    void noteVote() {
        votedNanos = clock.nanos();
    }

    boolean hasVotedWithin(Duration time) {
        return clock.nanos() - votedNanos < time.toNanos();
    }

    /**
     * Runs an append, a vote or a campaign while no other does, or returns false. Ratis checks a leader's term under its
     * lock but appends outside it, so a member could vote on its old log, and then confirm the old leader's entries.
     */
    boolean inTurn(Runnable request) {
        if (!Uninterruptibles.tryLockUninterruptibly(turn, TURN_TIMEOUT)) {
            return false;
        }
        try {
            request.run();
            return true;
        } finally {
            turn.unlock();
        }
    }

    /**
     * Returns once the log is on disk up to an entry. Ratis confirms a resent entry as soon as it finds it in memory,
     * although the sync of the first one may still be under way, or fail.
     */
    void awaitSynced(long index) throws IOException {
        while (!machine.syncedEntries().include(index, log::getFlushIndex)) {
            if (machine.hasHalted() || !log.isOpened() || log.getNextIndex() <= index) {
                throw new IOException("entry " + index + " was not synced");
            }
            Uninterruptibles.sleepUninterruptibly(SYNC_CHECK_INTERVAL);
        }
    }
}
