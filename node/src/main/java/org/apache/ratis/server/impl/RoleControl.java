package org.apache.ratis.server.impl;

import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.leader.FollowerInfo;
import org.apache.ratis.server.leader.LeaderState.StepDownReason;
import org.apache.ratis.server.leader.LogAppender;
import org.apache.ratis.server.protocol.TermIndex;
import org.jspecify.annotations.NullMarked;

/**
 * Lets Kindred do at once what Ratis does only when a timeout ends: give up on a leader, stand for election, step down,
 * send a heartbeat, and see whether a new member has caught up. Raft is safe whenever these happen. They are not in Ratis's public API, which is why this one
 * class of Kindred's stands in Ratis's package, where the compiler checks it against each release.
 */
@NullMarked
public final class RoleControl {
    private static final String REASON = "node liveness";

    private final RaftServerImpl server;

    public RoleControl(RaftServer.Division division) {
        this.server = (RaftServerImpl) division;
    }

    /** The last entry of the log, or of the snapshot if the log is empty. */
    public Optional<TermIndex> lastEntry() {
        return Optional.ofNullable(server.getState().getLastEntry());
    }

    /** Waits for the thread that applies entries to end, or ends it if it has failed. Only for a member that is closing. */
    public void stopApplying() throws InterruptedException {
        server.getState().getStateMachineUpdater().stopAndJoin();
    }

    public Duration timeInRole() {
        return Duration.ofMillis(server.getRole().getRoleElapsedTimeMs());
    }

    /** How long a follower has heard nothing from its leader. */
    public Duration leaderSilence() {
        return server.getRole()
                .getFollowerState()
                .map(follower -> Duration.ofMillis(follower.getLastRpcTime().elapsedTimeMs()))
                .orElse(Duration.ZERO);
    }

    /** What a leader sends its entries with, one for each follower. Empty on any other member. */
    public List<LogAppender> appenders() {
        return server.getRole()
                .getLeaderState()
                .map(leader -> leader.getLogAppenders().toList())
                .orElse(List.of());
    }

    /** Makes a follower willing to vote for another leader. The leader's next message undoes it. */
    public void forgetLeader(RaftPeerId leader, long term) {
        synchronized (server) {
            ServerState state = server.getState();
            if (server.getInfo().isFollower() && leader.equals(state.getLeaderId()) && term == state.getCurrentTerm()) {
                state.setLeader(null, REASON);
            }
        }
    }

    /** Has a leader see whether a follower that is being added has caught up, or has failed to. */
    public void checkIfJoining(FollowerInfo follower) {
        server.getRole()
                .getLeaderState()
                .filter(leader -> leader.isFollowerBootstrapping(follower))
                .ifPresent(leader -> leader.onFollowerSuccessAppendEntries(follower));
    }

    public void stepDown() {
        server.getRole()
                .getLeaderState()
                .ifPresent(leader -> leader.submitStepDownEvent(StepDownReason.LOST_MAJORITY_HEARTBEATS));
    }

    /** Starts an election with no pre-vote, in place of any that is under way, unless the term has ended or has a leader. */
    public void campaign(long term) throws IOException {
        synchronized (server) {
            ServerState state = server.getState();
            if (!server.isRunning() || state.getLeaderId() != null || term != state.getCurrentTerm() || isCounting()) {
                return;
            }
            if (server.getInfo().isCandidate()) {
                var unused = server.changeToFollowerAndPersistMetadata(term, false, REASON);
            }
            server.changeToCandidate(true);
        }
    }

    /**
     * Whether the thread of an earlier election is at work. One that has won lets go of the server's lock before it takes
     * office, and would take it in the new term. One that waits for votes checks the term again when it wakes.
     */
    private boolean isCounting() {
        ThreadGroup group = server.getThreadGroup();
        Thread[] threads = new Thread[2 * group.activeCount() + 16];
        return Arrays.stream(threads, 0, group.enumerate(threads))
                .filter(thread -> thread.getName().contains(LeaderElection.class.getSimpleName()))
                .anyMatch(thread ->
                        thread.getState() == Thread.State.RUNNABLE || thread.getState() == Thread.State.BLOCKED);
    }
}
