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

    /** A copy that has not reached, after this long, what its leader had applied leaves searches to the others. */
    private static final long MAX_LAG_NANOS = TimeUnit.SECONDS.toNanos(10);

    /** A leader that is slow is waited for. One that is gone is given up on as soon as the group has done so. */
    private static final Duration ANSWER_TIMEOUT = Duration.ofSeconds(8);

    private static final Duration LEADER_CHECK_INTERVAL = Duration.ofMillis(100);
    private static final Duration MAJORITY_TIMEOUT = Duration.ofSeconds(2);
    private static final Duration CATCH_UP_TIMEOUT = Duration.ofSeconds(1);

    private final GroupId id;
    private final ClusterContext clusterContext;
    private final RaftGroup<?> group;
    private final GroupMachine machine;
    private final Runnable onCaughtUp;
    private final Coalescer<Long> renewals = new Coalescer<>(this::renew);
    private volatile @Nullable Held held;

    /** The last renewal ran out of time, so searches go elsewhere at once until one succeeds. */
    private volatile boolean behind;

    private volatile boolean stalled;

    /** An entry that the leader had applied, and that this copy is working towards. Only renewals use it. */
    private Goal goal = new Goal(-1, 0);

    private record Held(long run, long sinceNanos) {}

    private record Goal(long logIndex, long sinceNanos) {}

    SearchLease(
            GroupId id, ClusterContext clusterContext, RaftGroup<?> group, GroupMachine machine, Runnable onCaughtUp) {
        this.id = id;
        this.clusterContext = clusterContext;
        this.group = group;
        this.machine = machine;
        this.onCaughtUp = onCaughtUp;
    }

    /** Whether the copy has caught up with a leader since it was last opened. */
    boolean hasCaughtUp() {
        return heldInThisRun() != null;
    }

    /** Starts catching up, unless the copy has done so or knows no leader. It does not block. */
    void catchUp() {
        if (!hasCaughtUp() && group.leaderId().isPresent()) {
            renewals.request();
        }
    }

    /** Returns the run of the machine that has applied every refresh acknowledged before this call. */
    long cover() {
        Held current = heldInThisRun();
        if (current != null) {
            long ageNanos = group.isAlone() ? 0 : System.nanoTime() - current.sinceNanos();
            if (ageNanos < LENGTH_NANOS) {
                if (ageNanos > LENGTH_NANOS / 2) {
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
        long startNanos = System.nanoTime();
        boolean first = !hasCaughtUp();
        long run = machine.run();
        if (run == 0 || group.members().stream().noneMatch(member -> member.id().equals(clusterContext.nodeId()))) {
            throw unavailable("has not started");
        }
        Optional<LeaseGrant> granted = askLeader();
        if (granted.isEmpty() && first) {
            throw unavailable("has not found its leader");
        }
        // During an election a majority can still vouch for the searches that are waiting, though for no later ones.
        reach(granted.map(grant -> first ? grant.getLogIndex() : requiredIndex(grant))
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

    private long requiredIndex(LeaseGrant grant) {
        long nowNanos = System.nanoTime();
        if (group.appliedIndex() >= goal.logIndex()) {
            goal = new Goal(grant.getLogIndex(), nowNanos);
        }
        long refreshIndex = grant.hasRefreshIndex() ? grant.getRefreshIndex() : grant.getLogIndex();
        return nowNanos - goal.sinceNanos() > MAX_LAG_NANOS ? Math.max(refreshIndex, goal.logIndex()) : refreshIndex;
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
