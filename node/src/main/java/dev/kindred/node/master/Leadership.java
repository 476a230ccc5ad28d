package dev.kindred.node.master;

import com.google.common.collect.Lists;
import dev.kindred.node.membership.Pulse;
import dev.kindred.node.raft.Member;
import dev.kindred.node.raft.RaftGroup;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.internal.NodeReport;
import dev.kindred.proto.internal.StateChange;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.allocation.Allocator;
import dev.kindred.routing.allocation.ReportedProgress;
import dev.kindred.routing.roster.NodeRoster;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.FeatureLevels;
import dev.kindred.routing.state.StateChanges;
import dev.kindred.runtime.time.MonotonicClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One term as the leader of the masters. It works in rounds: decide the next state from the waiting requests and the
 * nodes' reports, log the difference, and once a majority has it, send it to the nodes and answer the requests.
 */
final class Leadership implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Leadership.class);
    private static final Duration IDLE_ROUND = Duration.ofSeconds(1);
    private static final Duration HEARTBEAT = Duration.ofMillis(500);
    private static final int MAX_WAITING_TASKS = 10_000;

    private final String selfId;
    private final String clusterUuid;
    private final long term;
    private final RaftGroup<Boolean> group;
    private final MasterMachine machine;
    private final Sessions sessions;
    private final BlockingQueue<Task> waiting = new LinkedBlockingQueue<>(MAX_WAITING_TASKS);
    private final Pulse rounds = new Pulse("master", IDLE_ROUND, this::round);
    private final Pulse heartbeats;
    private final VoterChanges voterChanges;
    private volatile boolean ended;

    /** @param requestId empty if the decision is harmless to repeat */
    private record Task(String requestId, UnaryOperator<ClusterState> decision, CompletableFuture<ClusterState> done) {}

    Leadership(
            String selfId, String clusterUuid, RaftGroup<Boolean> group, MasterMachine machine, MonotonicClock clock) {

        this.sessions = new Sessions(clock);
        this.heartbeats = new Pulse("master-heartbeat", HEARTBEAT, sessions::sendHeartbeats);

        this.selfId = selfId;
        this.clusterUuid = clusterUuid;
        this.term = group.term();
        this.group = group;
        this.machine = machine;
        this.voterChanges = new VoterChanges(group, rounds::wake, clock);
    }

    void start() {
        heartbeats.start();
        rounds.start();
    }

    /** Whether this node still leads, in the term that this began in. */
    boolean isCurrent() {
        return !ended && group.isLeader() && group.term() == term;
    }

    Sessions sessions() {
        return sessions;
    }

    ClusterState state() {
        return machine.state();
    }

    /** Asks for a round to run soon. */
    void wake() {
        rounds.wake();
    }

    /** Queues a decision for the next round. The future completes or fails once a majority has confirmed this leader. */
    CompletableFuture<ClusterState> enqueue(String requestId, UnaryOperator<ClusterState> decision) {
        Task task = new Task(requestId, decision, new CompletableFuture<>());
        if (!waiting.offer(task)) {
            throw new KindredException(
                    ErrorCode.OVERLOADED, "the master has " + MAX_WAITING_TASKS + " changes waiting");
        }
        rounds.wake();
        if (ended) {
            task.done().completeExceptionally(deposed());
        }
        return task.done();
    }

    @Override
    public void close() {
        end();
        heartbeats.close();
        rounds.close();
    }

    private void end() {
        ended = true;
        waiting.forEach(task -> task.done().completeExceptionally(deposed()));
        sessions.endAll(deposed());
    }

    private void round() {
        List<Task> tasks = new ArrayList<>();
        waiting.drainTo(tasks);
        try {
            if (!isCurrent()) {
                throw deposed();
            }
            decideAndLog(tasks);
        } catch (RuntimeException | OutOfMemoryError e) {
            // The change may or may not be logged. Callers retry with the next leader, which applies it only once.
            if (Statuses.toException(e).code() == ErrorCode.INTERNAL) {
                LOG.error("the master failed to change the cluster state", e);
            }
            end();
            tasks.forEach(task -> task.done().completeExceptionally(deposed()));
        }
    }

    private void decideAndLog(List<Task> tasks) {
        ClusterState before = machine.state();
        ClusterState next = takeOffice(before);
        Set<String> requestIds = new LinkedHashSet<>();
        Map<Task, Throwable> refusals = new HashMap<>();
        for (Task task : tasks) {
            try {
                if (task.requestId().isEmpty()) {
                    next = task.decision().apply(next);
                } else if (!machine.hasApplied(task.requestId()) && !requestIds.contains(task.requestId())) {
                    next = task.decision().apply(next);
                    requestIds.add(task.requestId());
                }
            } catch (RuntimeException | StackOverflowError e) {
                refusals.put(task, e);
            }
        }
        StateChange change = StateChanges.between(before, maintain(next).withVersion(before.version() + 1));
        if (!StateChanges.isEmpty(change)) {
            if (!group.submit(
                    change.toBuilder().addAllRequestIds(requestIds).build().toByteString())) {
                throw deposed();
            }
        } else if (!tasks.isEmpty()) {
            group.barrier();
        }
        ClusterState after = machine.state();
        if (after.version() != before.version() + (StateChanges.isEmpty(change) ? 0 : 1)) {
            throw deposed();
        }
        sessions.publish(after, change);
        refusals.forEach((task, refusal) -> task.done().completeExceptionally(refusal));
        tasks.forEach(task -> task.done().complete(after));
        logNodeChanges(before, change);
        voterChanges.pursue(after);
    }

    private ClusterState takeOffice(ClusterState state) {
        List<String> voters = group.committedMembers()
                .map(members -> members.stream().map(Member::id).sorted().toList())
                .orElse(state.cluster().getVoterIdsList());
        return state.withCluster(cluster -> cluster.setUuid(clusterUuid)
                .setFeatureLevel(Math.max(cluster.getFeatureLevel(), FeatureLevels.INITIAL))
                .setMasterId(selfId)
                .clearVoterIds()
                .addAllVoterIds(voters));
    }

    /** What follows from the nodes' reports, their silence, and the passing of time. */
    private ClusterState maintain(ClusterState decided) {
        long nowMillis = System.currentTimeMillis();
        ClusterState state = decided;
        for (NodeReport report : sessions.lastReports()) {
            state = NodeRoster.note(state, report);
        }
        for (String nodeId : sessions.failed(state)) {
            state = NodeRoster.lose(state, nodeId, nowMillis);
        }
        return NodeRoster.tidy(
                Allocator.allocate(ReportedProgress.apply(state, sessions.copies()), nowMillis), nowMillis);
    }

    private static void logNodeChanges(ClusterState before, StateChange change) {
        for (ClusterMember node : Lists.transform(change.getNodesList(), ClusterMember::new)) {
            if (node.isAlive() && !before.isAlive(node.id())) {
                LOG.info("node [{}] at {} joined", node.name(), node.grpcAddress());
            } else if (!node.isAlive() && before.isAlive(node.id())) {
                LOG.warn("node [{}] at {} is lost", node.name(), node.grpcAddress());
            }
        }
    }

    private static KindredException deposed() {
        return Sessions.notLeader("this node no longer leads the masters");
    }
}
