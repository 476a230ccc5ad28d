package dev.kindred.node.raft;

import dev.kindred.proto.internal.Heartbeat;
import dev.kindred.runtime.time.MonotonicClock;
import java.util.Objects;
import java.util.Optional;
import org.apache.ratis.thirdparty.io.grpc.CallOptions;
import org.apache.ratis.thirdparty.io.grpc.ChannelCredentials;
import org.apache.ratis.thirdparty.io.grpc.ConnectivityState;
import org.apache.ratis.thirdparty.io.grpc.ManagedChannel;
import org.apache.ratis.thirdparty.io.grpc.Status;
import org.apache.ratis.thirdparty.io.grpc.netty.NettyChannelBuilder;
import org.apache.ratis.thirdparty.io.grpc.stub.ClientCalls;
import org.apache.ratis.thirdparty.io.grpc.stub.StreamObserver;
import org.jspecify.annotations.Nullable;

/** The heartbeats to one node. They have a connection to themselves, so that no entries queue ahead of them. */
final class PeerHeartbeats implements AutoCloseable {
    /** A connection is replaced once a heartbeat has gone unanswered on it for this many rounds, or longer if the node is up. */
    private static final int ROUNDS_BEFORE_RECONNECT = 6;

    private final MonotonicClock clock;
    private final Member peer;
    private final ChannelCredentials credentials;
    private final Listener listener;
    private final PeerHealth health;
    private volatile @Nullable Answer answer;

    private ManagedChannel channel;
    private @Nullable Call outstanding;
    private boolean watchesConnection;
    private boolean replacedConnection;

    /** Is told on some thread, and must not block. */
    interface Listener {
        /** The node has come up, or its members or leaders have changed. */
        void changed();

        void wentDown(String nodeId);

        /** The node answers again on a new connection. Its other connections may have died during the silence. */
        void returned(String nodeId);
    }

    /**
     * @param askedNanos what it says was true at some moment after this
     * @param groups null from a node of the first release, which only shows that it is there
     */
    record Answer(long askedNanos, @Nullable Heartbeat groups) {}

    PeerHeartbeats(Member peer, ChannelCredentials credentials, Listener listener, MonotonicClock clock) {
        this.clock = clock;
        this.health = new PeerHealth(clock.nanos());
        this.peer = peer;
        this.credentials = credentials;
        this.listener = listener;
        this.channel = connect();
    }

    PeerHealth health() {
        return health;
    }

    Optional<Answer> lastAnswer() {
        return Optional.ofNullable(answer);
    }

    /** Sends the next heartbeat, unless the last is still unanswered. */
    synchronized void round() {
        PeerHealth.State before = health.state();
        health.round(clock.nanos());
        if (outstanding != null
                && ++outstanding.rounds >= (health.isDown() ? ROUNDS_BEFORE_RECONNECT : 4 * ROUNDS_BEFORE_RECONNECT)) {
            outstanding = null;
            replacedConnection = true;
            channel.shutdownNow();
            channel = connect();
        }
        if (outstanding == null) {
            send();
        }
        if (health.state() != before) {
            listener.wentDown(peer.id());
        }
    }

    @Override
    public synchronized void close() {
        outstanding = null;
        channel.shutdownNow();
    }

    private ManagedChannel connect() {
        return NettyChannelBuilder.forTarget(PeerAddresses.toPeer(peer).getAddress(), credentials)
                .proxyDetector(any -> null)
                .disableRetry()
                .build();
    }

    private void send() {
        outstanding = new Call();
        ClientCalls.asyncUnaryCall(
                channel.newCall(HeartbeatService.BEAT, CallOptions.DEFAULT),
                Heartbeat.getDefaultInstance(),
                outstanding);
    }

    private synchronized void answered(Call call, @Nullable Heartbeat groups) {
        if (call.equals(outstanding)) {
            outstanding = null;
            PeerHealth.State before = health.state();
            Answer previous = answer;
            answer = new Answer(call.askedNanos, groups);
            health.answered(clock.nanos() - call.askedNanos);
            if (replacedConnection && before != PeerHealth.State.UP) {
                listener.returned(peer.id());
            }
            replacedConnection = false;
            watchConnection();
            if (before != PeerHealth.State.UP || previous == null || !Objects.equals(previous.groups(), groups)) {
                listener.changed();
            }
        }
    }

    /** The connections of a process that is killed close at once, long before the next round. */
    private void watchConnection() {
        if (!watchesConnection) {
            watchesConnection = true;
            channel.notifyWhenStateChanged(ConnectivityState.READY, this::connectionLost);
        }
    }

    private synchronized void connectionLost() {
        watchesConnection = false;
        if (outstanding == null && !channel.isShutdown() && !health.isDown()) {
            send();
        }
    }

    private synchronized void failed(Call call) {
        if (call.equals(outstanding)) {
            outstanding = null;
            boolean wasLost = health.state() == PeerHealth.State.LOST;
            health.failed();
            // The next heartbeat looks the node up and connects afresh, with no back-off.
            channel.enterIdle();
            if (health.state() != PeerHealth.State.LOST) {
                send();
            } else if (!wasLost) {
                listener.wentDown(peer.id());
            }
        }
    }

    private final class Call implements StreamObserver<Heartbeat> {
        final long askedNanos = clock.nanos();
        int rounds;

        @Override
        public void onNext(Heartbeat groups) {
            if (groups.getNodeId().equals(peer.id())) {
                answered(this, groups);
            } else {
                failed(this);
            }
        }

        @Override
        public void onError(Throwable failure) {
            if (Status.fromThrowable(failure).getCode() == Status.Code.UNIMPLEMENTED) {
                answered(this, null);
            } else {
                failed(this);
            }
        }

        @Override
        public void onCompleted() {}
    }
}
