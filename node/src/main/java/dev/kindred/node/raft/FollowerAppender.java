package dev.kindred.node.raft;

import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.grpc.GrpcFactory;
import org.apache.ratis.grpc.server.GrpcLogAppender;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.rpc.RpcFactory;
import org.apache.ratis.rpc.RpcType;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.leader.FollowerInfo;
import org.apache.ratis.server.leader.LeaderState;
import org.apache.ratis.server.leader.LogAppender;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLogIOException;
import org.apache.ratis.util.AwaitForSignal;
import org.apache.ratis.util.TimeDuration;
import org.jspecify.annotations.Nullable;

/**
 * Ratis's sender of entries to one follower, fitted to groups that seldom send a heartbeat. Ratis's own misses a signal that
 * comes just before it waits, and spins after a failed connection while it has nothing to send; both last until the next
 * heartbeat is due. This one also sends nothing to a node that is lost.
 */
final class FollowerAppender extends GrpcLogAppender {
    /** Whatever makes it able to send again also signals it. */
    private static final long IDLE_MILLIS = 1_000;

    private static final long FRESH_ANSWER_MILLIS = 100;

    private static final TimeDuration FULL_STREAM_POLL = TimeDuration.valueOf(5, TimeUnit.MILLISECONDS);

    private final NodeLiveness liveness;
    private final AwaitForSignal signal = new LastingSignal();
    private boolean hadNothingToSend;

    /** Ratis's gRPC transport with this appender. Ratis makes it from its name. */
    public static final class Rpc implements RpcType {
        private static final String LIVENESS_KEY = "kindred.liveness";

        static void setLiveness(Parameters parameters, NodeLiveness liveness) {
            parameters.put(LIVENESS_KEY, liveness, NodeLiveness.class);
        }

        @Override
        public String name() {
            return Rpc.class.getName();
        }

        @Override
        public RpcFactory newFactory(Parameters parameters) {
            NodeLiveness liveness = parameters.get(LIVENESS_KEY, NodeLiveness.class);
            return new GrpcFactory(parameters) {
                @Override
                public LogAppender newLogAppender(
                        RaftServer.Division division, LeaderState leader, FollowerInfo follower) {
                    return new FollowerAppender(division, leader, follower, liveness);
                }
            };
        }
    }

    private FollowerAppender(
            RaftServer.Division division, LeaderState leader, FollowerInfo follower, NodeLiveness liveness) {
        super(division, leader, follower);
        this.liveness = liveness;
    }

    @Override
    public AwaitForSignal getEventAwaitForSignal() {
        return signal;
    }

    /** How often Ratis polls a stream that is full. Every millisecond takes the processor from those who would empty it. */
    @Override
    protected TimeDuration getWaitTimeMin() {
        return FULL_STREAM_POLL;
    }

    /** Ratis signals only the first of several triggers, which may have come while the node was lost. */
    @Override
    public void triggerHeartbeat() {
        super.triggerHeartbeat();
        notifyLogAppender();
    }

    @Override
    public @Nullable TermIndex shouldNotifyToInstallSnapshot() {
        return isLost() ? null : super.shouldNotifyToInstallSnapshot();
    }

    @Override
    public @Nullable AppendEntriesRequestProto newAppendEntriesRequest(long callId, boolean heartbeat)
            throws RaftLogIOException {
        AppendEntriesRequestProto request = isLost() ? null : super.newAppendEntriesRequest(callId, heartbeat);
        hadNothingToSend = request == null;
        return request;
    }

    @Override
    public long getWaitTimeMs() {
        // Each answer wakes the appender, which then comes here.
        if (getFollower().getLastRpcResponseTime().elapsedTimeMs() < FRESH_ANSWER_MILLIS) {
            liveness.heard(getFollowerId().toString());
        }
        long waitMillis = super.getWaitTimeMs();
        boolean wouldSpin = hadNothingToSend && waitMillis <= 0;
        hadNothingToSend = false;
        return wouldSpin ? IDLE_MILLIS : waitMillis;
    }

    private boolean isLost() {
        return liveness.isLost(getFollowerId().toString());
    }

    /** A signal that nobody is waiting for ends the next wait. */
    private static final class LastingSignal extends AwaitForSignal {
        private final Semaphore signals = new Semaphore(0);

        LastingSignal() {
            super(FollowerAppender.class.getSimpleName());
        }

        @Override
        public boolean await(long time, TimeUnit unit) throws InterruptedException {
            boolean signalled = signals.tryAcquire(time, unit);
            signals.drainPermits();
            return signalled;
        }

        @Override
        public void signal() {
            if (signals.availablePermits() == 0) {
                signals.release();
            }
        }
    }
}
