package dev.kindred.node.raft;

import dev.kindred.proto.internal.Heartbeat;
import dev.kindred.runtime.time.MonotonicClock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.thirdparty.io.grpc.ChannelCredentials;
import org.apache.ratis.thirdparty.io.grpc.InsecureChannelCredentials;
import org.apache.ratis.thirdparty.io.grpc.TlsChannelCredentials;

/**
 * Knows which other nodes are up, and which groups they run and lead, from one heartbeat for each pair of nodes however
 * many groups they share. Safety does not depend on it: a wrong answer costs only an election or a retry.
 */
public final class NodeLiveness implements AutoCloseable {
    /** Heartbeats to a node stop once nobody has asked about it for this long. */
    private static final long INTEREST_NANOS = TimeUnit.SECONDS.toNanos(30);

    private final MonotonicClock clock;
    private final String nodeId;
    private final ChannelCredentials credentials;
    private final Runnable onChange;
    private final Consumer<String> onReturn;
    private final List<Consumer<String>> downListeners = new CopyOnWriteArrayList<>();
    private final Map<String, PeerHeartbeats> peers = new ConcurrentHashMap<>();
    private final Map<String, Long> wantedNanos = new ConcurrentHashMap<>();

    /** A thread of its own, which nothing else can hold up. */
    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(
            Thread.ofPlatform().name("heartbeats").daemon().factory());

    /**
     * Neither callback may block.
     *
     * @param onChange runs when anything that this knows has changed
     * @param onReturn is told of a node that answers again after a silence
     */
    NodeLiveness(RaftSettings settings, Runnable onChange, Consumer<String> onReturn, MonotonicClock clock) {
        this.clock = clock;

        RaftTls tls = settings.tls();
        this.nodeId = settings.nodeId();
        this.onChange = onChange;
        this.onReturn = onReturn;
        this.credentials = tls == null
                ? InsecureChannelCredentials.create()
                : TlsChannelCredentials.newBuilder()
                        .keyManager(tls.keyManager())
                        .trustManager(tls.trustManager())
                        .build();
        long intervalMillis = PeerHealth.HEARTBEAT_INTERVAL.toMillis();
        var unused = timer.scheduleWithFixedDelay(this::round, intervalMillis, intervalMillis, TimeUnit.MILLISECONDS);
    }

    /** Whether a node answers its heartbeats. If it was not being watched it is from now on, and this is false. */
    public boolean isUp(Member node) {
        watch(node);
        PeerHeartbeats peer = peers.get(node.id());
        return node.id().equals(nodeId) || (peer != null && peer.health().state() == PeerHealth.State.UP);
    }

    /** Whether a node that is being watched has stopped answering. */
    public boolean isDown(String peerId) {
        PeerHeartbeats peer = peers.get(peerId);
        return peer != null && peer.health().isDown();
    }

    /** Tells a listener, which must not block, of each node that stops answering. */
    public void onDown(Consumer<String> listener) {
        downListeners.add(listener);
    }

    @Override
    public synchronized void close() {
        timer.shutdownNow();
        peers.values().forEach(PeerHeartbeats::close);
    }

    /** The clock of the moments that {@link #hasClosed} and {@link #hasResigned} are given. */
    MonotonicClock clock() {
        return clock;
    }

    void watch(Member node) {
        if (!node.id().equals(nodeId) && wantedNanos.put(node.id(), clock.nanos()) == null) {
            start(node);
        }
    }

    /** Whether a node is beyond doubt down: its connections fail, or it has been silent for long. */
    boolean isLost(String peerId) {
        PeerHeartbeats peer = peers.get(peerId);
        return peer != null && peer.health().state() == PeerHealth.State.LOST;
    }

    /** Notes a message of any group from a node. */
    void heard(String peerId) {
        PeerHeartbeats peer = peers.get(peerId);
        if (peer != null) {
            peer.health().heard();
        }
    }

    /** Whether a node is of the first release, whose groups need heartbeats of their own, and send them. */
    boolean hasShortTimeouts(String peerId) {
        return lastAnswer(peerId).filter(answer -> answer.groups() == null).isPresent();
    }

    /** Whether a node has said, when asked after some moment, that its member of a group is not running. */
    boolean hasClosed(String peerId, RaftGroupId group, long sinceNanos) {
        return lacks(peerId, Heartbeat::getOpenGroupsList, group, sinceNanos);
    }

    /** Whether a node has said, when asked after some moment, that it does not lead a group. */
    boolean hasResigned(String peerId, RaftGroupId group, long sinceNanos) {
        return lacks(peerId, Heartbeat::getLedGroupsList, group, sinceNanos);
    }

    private boolean lacks(String peerId, Function<Heartbeat, List<Long>> list, RaftGroupId group, long sinceNanos) {
        return lastAnswer(peerId)
                .filter(answer -> answer.askedNanos() - sinceNanos > 0)
                .map(PeerHeartbeats.Answer::groups)
                .filter(groups -> !list.apply(groups).contains(HeartbeatService.keyOf(group)))
                .isPresent();
    }

    private Optional<PeerHeartbeats.Answer> lastAnswer(String peerId) {
        return Optional.ofNullable(peers.get(peerId)).flatMap(PeerHeartbeats::lastAnswer);
    }

    private synchronized void start(Member node) {
        if (!timer.isShutdown()) {
            peers.computeIfAbsent(node.id(), id -> new PeerHeartbeats(node, credentials, new Events(), clock));
        }
    }

    /** The timer calls this once a heartbeat interval. */
    synchronized void round() {
        long nowNanos = clock.nanos();
        wantedNanos.forEach((peerId, wanted) -> {
            if (nowNanos - wanted > INTEREST_NANOS && wantedNanos.remove(peerId, wanted)) {
                Optional.ofNullable(peers.remove(peerId)).ifPresent(PeerHeartbeats::close);
            }
        });
        if (!timer.isShutdown()) {
            peers.values().forEach(PeerHeartbeats::round);
        }
        // Followers of the first release need two heartbeats a round.
        if (!timer.isShutdown() && peers.keySet().stream().anyMatch(this::hasShortTimeouts)) {
            onChange.run();
            var unused = timer.schedule(onChange, PeerHealth.HEARTBEAT_INTERVAL.toMillis() / 2, TimeUnit.MILLISECONDS);
        }
    }

    private final class Events implements PeerHeartbeats.Listener {
        @Override
        public void changed() {
            onChange.run();
        }

        @Override
        public void wentDown(String peerId) {
            onChange.run();
            downListeners.forEach(listener -> listener.accept(peerId));
        }

        @Override
        public void returned(String peerId) {
            onReturn.accept(peerId);
        }
    }
}
