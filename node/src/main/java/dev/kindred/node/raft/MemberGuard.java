package dev.kindred.node.raft;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.ratis.server.raftlog.RaftLog;

/** Keeps one member's answers to its peers true, where Ratis alone would promise more than the member holds. */
final class MemberGuard {
    /** A peer has given up on its request by then, and sends it again. */
    private static final Duration TURN_TIMEOUT = Duration.ofSeconds(3);

    private static final Duration SYNC_CHECK_INTERVAL = Duration.ofMillis(1);

    private final GroupFolder folder;
    private final RaftLog log;
    private final RatisMachine machine;
    private final ReentrantLock turn = new ReentrantLock();

    MemberGuard(GroupFolder folder, RaftLog log, RatisMachine machine) {
        this.folder = folder;
        this.log = log;
        this.machine = machine;
    }

    GroupFolder folder() {
        return folder;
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
