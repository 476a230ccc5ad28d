package dev.kindred.node.raft;

import dev.kindred.proto.internal.Heartbeat;
import dev.kindred.runtime.time.MonotonicClock;
import java.util.Objects;
import java.util.Optional;
import org.apache.ratis.thirdparty.io.grpc.CallOptions;
import org.apache.ratis.thirdparty.io.grpc.ChannelCredentials;
import org.apache.ratis.thirdparty.io.grpc.ManagedChannel;
import org.apache.ratis.thirdparty.io.grpc.Status;
import org.apache.ratis.thirdparty.io.grpc.netty.NettyChannelBuilder;
import org.apache.ratis.thirdparty.io.grpc.stub.ClientCalls;
import org.apache.ratis.thirdparty.io.grpc.stub.StreamObserver;
import org.jspecify.annotations.Nullable;

/**
 * The heartbeats to one node. They have a connection to themselves, so that no entries queue ahead of them, and share one
 * stream, since a call for each would be a third of what an idle node does.
 */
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
    private @Nullable Stream stream;
    private @Nullable Question outstanding;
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
            stream = null;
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
        stream = null;
        channel.shutdownNow();
    }

    private ManagedChannel connect() {
        return NettyChannelBuilder.forTarget(PeerAddresses.toPeer(peer).getAddress(), credentials)
                .proxyDetector(any -> null)
                .disableRetry()
                .build();
    }

    private void send() {
        outstanding = new Question(clock.nanos());
        if (stream == null) {
            stream = new Stream(channel);
        }
        stream.questions.onNext(Heartbeat.getDefaultInstance());
    }

    private synchronized void received(Stream from, Heartbeat groups) {
        if (!groups.getNodeId().equals(peer.id())) {
            from.questions.onError(Status.CANCELLED
                    .withDescription("another node has this address")
                    .asException());
        } else if (from.equals(stream) && outstanding != null) {
            answered(outstanding, groups);
        }
    }

    private synchronized void ended(Stream ended, Status.Code code) {
        if (!ended.equals(stream)) {
            return;
        }
        stream = null;
        if (outstanding == null) {
            // The connections of a process that is killed close at once, long before the next round.
            if (!health.isDown()) {
                send();
            }
        } else if (code == Status.Code.UNIMPLEMENTED) {
            answered(outstanding, null);
        } else {
            failed();
        }
    }

    private void answered(Question question, @Nullable Heartbeat groups) {
        outstanding = null;
        PeerHealth.State before = health.state();
        Answer previous = answer;
        answer = new Answer(question.askedNanos, groups);
        health.answered(clock.nanos() - question.askedNanos);
        if (replacedConnection && before != PeerHealth.State.UP) {
            listener.returned(peer.id());
        }
        replacedConnection = false;
        if (before != PeerHealth.State.UP || previous == null || !Objects.equals(previous.groups(), groups)) {
            listener.changed();
        }
    }

    private void failed() {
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

    private static final class Question {
        final long askedNanos;
        int rounds;

        Question(long askedNanos) {
            this.askedNanos = askedNanos;
        }
    }

    private final class Stream implements StreamObserver<Heartbeat> {
        final StreamObserver<Heartbeat> questions;

        Stream(ManagedChannel on) {
            this.questions =
                    ClientCalls.asyncBidiStreamingCall(on.newCall(HeartbeatService.BEAT, CallOptions.DEFAULT), this);
        }

        @Override
        public void onNext(Heartbeat groups) {
            received(this, groups);
        }

        @Override
        public void onError(Throwable failure) {
            ended(this, Status.fromThrowable(failure).getCode());
        }

        @Override
        public void onCompleted() {
            ended(this, Status.Code.OK);
        }
    }
}
