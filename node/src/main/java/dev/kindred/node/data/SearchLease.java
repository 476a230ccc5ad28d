package dev.kindred.node.data;

import dev.kindred.engine.shard.Shard;
import dev.kindred.node.raft.Coalescer;
import dev.kindred.node.raft.RaftGroup;
import dev.kindred.node.raft.Waits;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.LeaseRequest;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.ShardId;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A copy's right to serve searches.
 *
 * <p>The leader grants it for a second, once the copy has applied all that the leader has. Until it runs out, the
 * leader acknowledges no refresh that the copy does not show; see {@link LeaseGrants}. It is renewed only while the copy
 * is being searched, and relies on clocks running at about the same speed, never on their agreeing.
 */
final class SearchLease {
    static final long LENGTH_NANOS = TimeUnit.SECONDS.toNanos(1);

    private static final Duration ANSWER_TIMEOUT = Duration.ofMillis(500);
    private static final Duration CATCH_UP_TIMEOUT = Duration.ofSeconds(1);

    private final ShardId id;
    private final Surroundings surroundings;
    private final RaftGroup<?> group;
    private final ShardMachine machine;
    private final Runnable onCaughtUp;
    private final Coalescer<Shard> renewals = new Coalescer<>(this::renew);

    private volatile @Nullable Held held;
    /** The last renewal ran out of time, so searches go elsewhere at once until one succeeds. */
    private volatile boolean behind;

    private volatile boolean stalled;

    private record Held(Shard shard, long sinceNanos) {}

    SearchLease(ShardId id, Surroundings surroundings, RaftGroup<?> group, ShardMachine machine, Runnable onCaughtUp) {
        this.id = id;
        this.surroundings = surroundings;
        this.group = group;
        this.machine = machine;
        this.onCaughtUp = onCaughtUp;
    }

    /** Whether the copy has caught up with a leader since it was last opened. */
    boolean hasCaughtUp() {
        return heldByOpenShard() != null;
    }

    /** Starts catching up, unless the copy has done so or knows no leader. It does not block. */
    void catchUp() {
        if (!hasCaughtUp() && group.leaderId().isPresent()) {
            renewals.request();
        }
    }

    /** The shard, once it shows every refresh acknowledged before this call. */
    Shard cover() {
        Held current = heldByOpenShard();
        if (current != null) {
            long ageNanos = group.isAlone() ? 0 : System.nanoTime() - current.sinceNanos();
            if (ageNanos < LENGTH_NANOS) {
                if (ageNanos > LENGTH_NANOS / 2) {
                    renewals.request();
                }
                return current.shard();
            }
        }
        boolean hopeless = behind;
        CompletableFuture<Shard> renewal = renewals.next();
        if (hopeless) {
            throw unavailable("is catching up");
        }
        return Waits.await(renewal);
    }

    private @Nullable Held heldByOpenShard() {
        Held current = held;
        return current != null && current.shard() == machine.current() ? current : null;
    }

    private Shard renew() {
        long startNanos = System.nanoTime();
        boolean first = !hasCaughtUp();
        Shard shard = machine.current();
        if (shard == null
                || group.members().stream().noneMatch(member -> member.id().equals(surroundings.nodeId()))) {
            throw unavailable("has not started");
        }
        Optional<Long> granted = askLeader();
        if (granted.isEmpty() && first) {
            throw unavailable("has not found its leader");
        }
        // During an election a majority can still vouch for the searches that are waiting, though for no later ones.
        reach(granted.or(() -> group.commitBound(ANSWER_TIMEOUT))
                .orElseThrow(() -> unavailable("cannot reach a majority of the copies, so it may be out of date")));
        try {
            if (first) {
                shard.refresh();
            }
            machine.refreshIfAsked();
        } catch (IOException | RuntimeException e) {
            throw unavailable("cannot refresh: " + e.getMessage());
        }
        if (granted.isPresent()) {
            held = new Held(shard, startNanos);
        }
        if (first) {
            onCaughtUp.run();
        }
        return shard;
    }

    private Optional<Long> askLeader() {
        LeaseRequest request = LeaseRequest.newBuilder()
                .setShard(id.toRef())
                .setNodeId(surroundings.nodeId())
                .setStalled(stalled)
                .build();
        try {
            return group.leaderId()
                    .map(leader -> surroundings
                            .leases(leader, ANSWER_TIMEOUT.toNanos())
                            .grant(request)
                            .getLogIndex());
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
