package dev.kindred.node.master;

import com.google.common.base.Suppliers;
import com.google.common.collect.Comparators;
import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.CopyReport;
import dev.kindred.proto.internal.NodeReport;
import dev.kindred.proto.internal.StateChange;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterSetting;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.GroupId;
import dev.kindred.routing.state.StateChanges;
import dev.kindred.runtime.time.MonotonicClock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** The leader's sessions, and its failure detector: a node is lost when its reports stop, or soon after it hangs up. */
final class Sessions {
    /** A node that has been silent this long is not waited for. By then it has noticed, and doubts its own state. */
    private static final Duration UNRESPONSIVE = Duration.ofSeconds(3);

    /** A node that hung up has this long from its last report to connect again. */
    private static final Duration RECONNECT_TIME = Duration.ofMillis(2_500);

    /** Heartbeats that are further apart show that the leader itself was paused, and could not have heard anyone. */
    private static final Duration OWN_PAUSE = Duration.ofMillis(1_500);

    private final MonotonicClock clock;
    private final Map<String, Session> byNode = new ConcurrentHashMap<>();
    private volatile long listeningSinceNanos;
    private volatile long lastHeartbeatNanos;

    Sessions(MonotonicClock clock) {
        this.clock = clock;
        this.listeningSinceNanos = clock.nanos();
        this.lastHeartbeatNanos = clock.nanos();
    }

    void add(Session session) {
        Session earlier = byNode.put(session.nodeId(), session);
        if (earlier != null) {
            earlier.end(notLeader("the node has connected again"));
        }
    }

    /** The open session of the process that sent a report. */
    Session of(NodeReport report) {
        Session session = byNode.get(report.getNodeId());
        if (session == null
                || !session.isOpen()
                || session.request().getProfile().getIncarnation() != report.getIncarnation()) {
            throw notLeader("the node does not follow this master");
        }
        return session;
    }

    List<NodeReport> lastReports() {
        return byNode.values().stream()
                .flatMap(session -> session.lastReport().stream())
                .toList();
    }

    Map<String, Map<GroupId, CopyReport>> copies() {
        Map<String, Map<GroupId, CopyReport>> copies = new HashMap<>();
        byNode.forEach((id, session) -> session.copies().ifPresent(reports -> copies.put(id, reports)));
        return copies;
    }

    /** The nodes that have failed, but that the state still lists as alive. */
    List<String> failed(ClusterState state) {
        if (clock.since(lastHeartbeatNanos).compareTo(OWN_PAUSE) > 0) {
            return List.of();
        }
        Duration timeout = Duration.ofMillis(state.settings().number(ClusterSetting.FAILURE_TIMEOUT));
        return state.liveNodes().stream()
                .map(ClusterMember::id)
                .filter(id -> !id.equals(state.cluster().getMasterId()) && hasFailed(id, timeout))
                .toList();
    }

    /** Whether every node that the state calls alive is connected and reporting. */
    boolean confirms(ClusterState state) {
        return state.liveNodes().stream().allMatch(node -> {
            Session session = byNode.get(node.id());
            return session != null
                    && session.isOpen()
                    && session.lastReport().isPresent()
                    && clock.since(session.heardAtNanos()).compareTo(UNRESPONSIVE) < 0;
        });
    }

    /** Whether every live node has a version, apart from those that are not worth waiting for. */
    boolean allHold(ClusterState state) {
        return state.liveNodes().stream().allMatch(node -> {
            Session session = byNode.get(node.id());
            return (session != null && (session.holds(state.version()) || !session.isOpen()))
                    || silence(node.id()).compareTo(UNRESPONSIVE) > 0;
        });
    }

    /** Sends a state to every node, as the change that led to it where that will do, and ends the sessions of lost nodes. */
    void publish(ClusterState state, StateChange change) {
        Supplier<ByteString> step = Suppliers.memoize(
                () -> change.toBuilder().clearRequestIds().build().toByteString());
        Supplier<ByteString> whole = Suppliers.memoize(
                () -> StateChanges.between(ClusterState.EMPTY, state).toByteString());
        for (Session session : List.copyOf(byNode.values())) {
            if (state.isAlive(session.nodeId())) {
                session.update(state.version(), held -> (held == change.getBaseVersion() ? step : whole).get());
            } else {
                byNode.remove(session.nodeId());
                session.end(notLeader("the master took the node for lost"));
            }
        }
    }

    void sendHeartbeats() {
        if (clock.since(lastHeartbeatNanos).compareTo(OWN_PAUSE) > 0) {
            listeningSinceNanos = clock.nanos();
        }
        lastHeartbeatNanos = clock.nanos();
        byNode.values().forEach(Session::sendHeartbeat);
    }

    void endAll(KindredException cause) {
        byNode.values().forEach(session -> session.end(cause));
    }

    static KindredException notLeader(String reason) {
        return new KindredException(ErrorCode.NOT_LEADER, reason);
    }

    private boolean hasFailed(String nodeId, Duration timeout) {
        Session session = byNode.get(nodeId);
        if (session != null && !session.isOpen()) {
            return session.lastReport().filter(NodeReport::getStopping).isPresent()
                    || silence(nodeId).compareTo(RECONNECT_TIME) > 0;
        }
        return silence(nodeId).compareTo(timeout) > 0;
    }

    private Duration silence(String nodeId) {
        Session session = byNode.get(nodeId);
        Duration listening = clock.since(listeningSinceNanos);
        return session == null ? listening : Comparators.min(listening, clock.since(session.heardAtNanos()));
    }
}
