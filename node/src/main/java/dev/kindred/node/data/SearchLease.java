package dev.kindred.node.data;

import dev.kindred.engine.shard.Shard;
import dev.kindred.node.raft.Coalescer;
import dev.kindred.node.raft.DamageException;
import dev.kindred.node.raft.RaftGroup;
import dev.kindred.node.raft.Waits;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.LeaseGrant;
import dev.kindred.proto.internal.LeaseRequest;
import dev.kindred.proto.internal.ShardLeasesGrpc;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.GroupId;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A copy's right to serve searches on the shards of its group.
 *
 * <p>The leader grants it for a second, once the copy has applied every entry that asked for a refresh. Until it runs out,
 * the leader acknowledges no refresh that the copy does not show; see {@link LeaseGrants}. So a copy that lags behind a
 * flood of other writes goes on serving, for a while. The lease is renewed only while the copy is being searched, and
 * relies on clocks running at about the same speed, never on their agreeing.
 */
final class SearchLease {
    static final long LENGTH_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** Long, so that a slow leader is waited for. The wait ends early if the group loses that leader. */
    private static final Duration ANSWER_TIMEOUT = Duration.ofSeconds(8);

    private static final Duration LEADER_CHECK_INTERVAL = Duration.ofMillis(100);
    private static final Duration MAJORITY_TIMEOUT = Duration.ofSeconds(2);
    private static final Duration CATCH_UP_TIMEOUT = Duration.ofSeconds(1);

    private final GroupId id;
    private final ClusterContext clusterContext;
    private final RaftGroup<?> group;
    private final GroupMachine machine;
    private final Runnable onCaughtUp;
    private final LeaseTimer timer;
    private final Coalescer<Long> renewals = new Coalescer<>(this::renew);
    private volatile @Nullable Held held;

    /** The last renewal ran out of time, so searches go elsewhere at once until one succeeds. */
    private volatile boolean behind;

    private volatile boolean stalled;

    private record Held(long run, long sinceNanos) {}

    SearchLease(
            GroupId id, ClusterContext clusterContext, RaftGroup<?> group, GroupMachine machine, Runnable onCaughtUp) {
        this.id = id;
        this.clusterContext = clusterContext;
        this.group = group;
        this.machine = machine;
        this.onCaughtUp = onCaughtUp;
        this.timer = new LeaseTimer(clusterContext.clock());
    }

    /** Whether the copy has caught up with a leader since it was last opened. */
    boolean hasCaughtUp() {
        return heldInThisRun() != null && group.isRunning();
    }

    /** Starts catching up, unless the copy has done so or knows no leader. It does not block. */
    void catchUp() {
        if (!hasCaughtUp() && group.leaderId().isPresent()) {
            renewals.request();
        }
    }

    /** Waits until the copy shows every refresh acknowledged before this call, and returns the machine's current run. */
    long cover() {
        Held current = heldInThisRun();
        if (current != null) {
            LeaseTimer.Validity validity =
                    group.isAlone() ? LeaseTimer.Validity.FRESH : timer.validity(current.sinceNanos());
            if (validity != LeaseTimer.Validity.EXPIRED) {
                if (validity == LeaseTimer.Validity.DUE_FOR_RENEWAL) {
                    renewals.request();
                }
                return current.run();
            }
        }
        boolean hopeless = behind && !group.isLeader();
        CompletableFuture<Long> renewal = renewals.next();
        if (hopeless) {
            throw unavailable("is catching up");
        }
        return Waits.await(renewal);
    }

    private @Nullable Held heldInThisRun() {
        Held current = held;
        return current != null && current.run() == machine.run() ? current : null;
    }

    private long renew() {
        long startNanos = clusterContext.clock().nanos();
        boolean first = !hasCaughtUp();
        long run = machine.run();
        if (run == 0 || group.members().stream().noneMatch(member -> member.id().equals(clusterContext.nodeId()))) {
            throw unavailable("has not started");
        }
        Optional<LeaseGrant> granted = askLeader();
        if (granted.isEmpty() && first) {
            throw unavailable("has not found its leader");
        }
        // With no leader, the commit index of a majority serves the searches that wait now, but gives no lease.
        reach(granted.map(grant -> first ? grant.getLogIndex() : timer.requiredIndex(grant, group.appliedIndex()))
                .or(() -> group.commitBound(MAJORITY_TIMEOUT))
                .orElseThrow(() -> unavailable("cannot reach a majority of the copies, so it may be out of date")));
        machine.shards().forEach((shardId, shard) -> refresh(shardId, shard, first));
        if (granted.isPresent()) {
            held = new Held(run, startNanos);
        }
        if (first) {
            onCaughtUp.run();
        }
        return run;
    }

    /** A shard that closes meanwhile or is set aside serves nothing, and is refreshed if it comes back. */
    private void refresh(ShardId shardId, ShardMachine shard, boolean evenUnasked) {
        Shard open = shard.current();
        try {
            if (open != null && evenUnasked) {
                open.refresh();
            }
            shard.refreshIfAsked();
        } catch (IOException | RuntimeException e) {
            if (open != null
                    && open.equals(shard.current())
                    && !(LuceneFiles.classify(e) instanceof DamageException damage
                            && machine.setAside(shardId, damage))) {
                throw unavailable("cannot refresh: " + e.getMessage());
            }
        }
    }

    private Optional<LeaseGrant> askLeader() {
        Optional<String> leader = group.leaderId();
        if (leader.isEmpty()) {
            return Optional.empty();
        }
        LeaseRequest request = LeaseRequest.newBuilder()
                .setShard(id.toRef())
                .setNodeId(clusterContext.nodeId())
                .setStalled(stalled)
                .build();
        try {
            Future<LeaseGrant> grant = ShardLeasesGrpc.newFutureStub(clusterContext.channel(leader.get()))
                    .withDeadlineAfter(ANSWER_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
                    .grant(request);
            Optional<LeaseGrant> answer = Optional.empty();
            while (answer.isEmpty() && group.leaderId().equals(leader)) {
                answer = Waits.await(grant, LEADER_CHECK_INTERVAL);
            }
            grant.cancel(false);
            return answer;
        } catch (StatusRuntimeException | KindredException noLeader) {
            return Optional.empty();
        }
    }

    private void reach(long logIndex) {
        long before = group.appliedIndex();
        behind = !group.awaitApplied(logIndex, CATCH_UP_TIMEOUT);
        stalled = behind && group.appliedIndex() == before;
        if (behind) {
            throw unavailable("is catching up");
        }
    }

    private static KindredException unavailable(String problem) {
        return new KindredException(ErrorCode.SHARD_UNAVAILABLE, "the copy " + problem);
    }
}
