package dev.kindred.node.raft;

import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.impl.RoleControl;
import org.apache.ratis.server.leader.FollowerInfo;
import org.apache.ratis.server.leader.LogAppender;
import org.apache.ratis.server.raftlog.RaftLog;

/** A leader's view of its followers. An idle group sends almost nothing, so heartbeats go out when there is a reason. */
final class Followers {
    /** A follower of the first release stands for election after 900 ms. */
    private static final long MIN_HEARTBEAT_GAP_MILLIS = 150;

    /** After this, the connection to a follower that owes an answer is tried, and replaced if it has gone silent. */
    private static final long SUSPECT_SILENCE_MILLIS = 3_000;

    private final RaftServer.Division division;
    private final RoleControl control;
    private final NodeLiveness liveness;
    private final MajorityProbe quorum;

    Followers(RaftServer.Division division, RoleControl control, NodeLiveness liveness, MajorityProbe quorum) {
        this.division = division;
        this.control = control;
        this.liveness = liveness;
        this.quorum = quorum;
    }

    /** The followers that are there to take entries, or may be. A leader is in no hurry to give them up. */
    List<FollowerInfo> present() {
        return control.appenders().stream()
                .map(LogAppender::getFollower)
                .filter(this::isPresent)
                .toList();
    }

    /** Tells the followers that do not know it yet what is committed. */
    void announceCommits() {
        long committed = division.getRaftLog().getLastCommittedIndex();
        control.appenders().stream()
                .filter(appender -> appender.getFollower().getCommitIndex() < committed)
                .forEach(LogAppender::triggerHeartbeat);
    }

    /** Shows a follower that asks for votes who leads. */
    void greet(RaftPeerId follower) {
        control.appenders().stream()
                .filter(appender -> appender.getFollowerId().equals(follower))
                .forEach(LogAppender::triggerHeartbeat);
    }

    /** Sends a heartbeat to each follower that is behind or cannot do without. It does not block. */
    void review() {
        RaftLog log = division.getRaftLog();
        for (LogAppender appender : control.appenders()) {
            FollowerInfo follower = appender.getFollower();
            String nodeId = follower.getId().toString();
            boolean behind = follower.getCommitIndex() < log.getLastCommittedIndex()
                    || follower.getMatchIndex() < log.getNextIndex() - 1;
            long silentMillis = follower.getLastRpcResponseTime().elapsedTimeMs();
            if (hasAnsweredOrHadTimeTo(silentMillis)) {
                control.checkIfJoining(follower);
            }
            if (liveness.isLost(nodeId) || !(behind || liveness.hasShortTimeouts(nodeId))) {
                continue;
            }
            if (follower.getLastRpcSendTime().elapsedTimeMs() > MIN_HEARTBEAT_GAP_MILLIS) {
                appender.triggerHeartbeat();
            }
            if (silentMillis > SUSPECT_SILENCE_MILLIS && control.timeInRole().toMillis() > SUSPECT_SILENCE_MILLIS) {
                quorum.probe(follower.getId());
            } else {
                quorum.heardFrom(follower.getId(), silentMillis);
            }
        }
    }

    /** Ratis starts a joining follower as having been silent for a whole timeout, and would give up on it at once. */
    private static boolean hasAnsweredOrHadTimeTo(long silentMillis) {
        long sinceAddedMillis = silentMillis - RatisConfig.MAX_ELECTION_TIMEOUT.toMillis();
        return sinceAddedMillis < 0 || sinceAddedMillis > SUSPECT_SILENCE_MILLIS;
    }

    private boolean isPresent(FollowerInfo follower) {
        String nodeId = follower.getId().toString();
        // Ratis starts a new leader's followers as having been silent for a whole timeout.
        long silentMillis = Math.min(
                follower.getLastRpcResponseTime().elapsedTimeMs(),
                control.timeInRole().toMillis());
        long sinceNanos = liveness.clock().nanos() - TimeUnit.MILLISECONDS.toNanos(silentMillis);
        return !liveness.isLost(nodeId)
                && !liveness.hasClosed(nodeId, division.getMemberId().getGroupId(), sinceNanos)
                && silentMillis < RatisConfig.MAX_ELECTION_TIMEOUT.toMillis();
    }
}
