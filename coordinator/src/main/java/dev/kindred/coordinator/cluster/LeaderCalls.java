package dev.kindred.coordinator.cluster;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PeerGrpc;
import dev.kindred.proto.internal.ShardLeader;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.ClusterView;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.routing.state.GroupId;
import dev.kindred.routing.state.ShardAllocation;
import dev.kindred.runtime.threads.Background;
import dev.kindred.runtime.threads.Scatter;
import dev.kindred.runtime.time.BoundedWait;
import dev.kindred.runtime.time.MonotonicClock;
import io.grpc.Channel;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Calls on the leader of a shard's group. The cluster state names it; when that is out of date, the copies are asked directly, so
 * writes resume after an election even if the masters are having one too.
 */
final class LeaderCalls {
    /** How long after its first failure a call is still retried. */
    private static final Duration RETRY_TIME = Duration.ofSeconds(30);

    /** A leader that is silent this long is given up on, even though no other is known. */
    private static final Duration SILENCE = Duration.ofSeconds(10);

    /** After this a leader whose node is up is suspected of having been replaced. */
    private static final Duration SLOW = Duration.ofSeconds(5);

    private static final long QUESTION_TIMEOUT_MILLIS = 500;

    private final MonotonicClock clock;
    private final ClusterView view;
    private final NodeCalls nodes;

    /** Leaders that were elected after the one in the cluster state. */
    private final Map<GroupId, ShardLeader> found = new ConcurrentHashMap<>();

    private final Set<GroupId> beingAsked = ConcurrentHashMap.newKeySet();
    private final Map<GroupId, Long> askedNanos = new ConcurrentHashMap<>();

    LeaderCalls(ClusterView view, NodeCalls nodes, MonotonicClock clock) {
        this.clock = clock;
        this.view = view;
        this.nodes = nodes;
    }

    /** A refusal says that nothing was done. After an attempt that may have taken effect that could be false, so it is retried. */
    static boolean isWorthRetrying(KindredException failure, boolean inDoubt) {
        return ShardErrors.isTransient(failure) || (inDoubt && isRefusal(failure));
    }

    /** @param earlier the failure of an attempt that the caller has made already */
    <T> T call(ShardId id, @Nullable KindredException earlier, Function<Channel, T> call) {
        BoundedWait wait = null;
        KindredException last = earlier;
        while (true) {
            ClusterState state = view.current();
            GroupAllocation group = ShardErrors.require(state, id).group();
            ClusterMember leader = state.node(leaderOf(group)).orElse(null);
            if (leader != null) {
                long startNanos = clock.nanos();
                try {
                    return nodes.call(leader, call, () -> isHopeless(id, leader, startNanos));
                } catch (KindredException e) {
                    if (!isWorthRetrying(e, last != null)) {
                        throw e;
                    }
                    last = e;
                }
            }
            wait = wait == null ? BoundedWait.atMost(RETRY_TIME, clock) : wait;
            if (wait.isOver()) {
                String problem = last != null && isRefusal(last)
                        ? "refused the repeat of a request that may have taken effect"
                        : "has no leader that a majority of its copies follows";
                throw ShardErrors.unavailable(state, id, problem, last);
            }
            askCopies(state, group);
            view.pauseAfter(state, wait);
        }
    }

    /** One attempt, at whichever node is thought to lead. Empty if there is none, or the call fails in any way. */
    <T> Optional<T> tryOnce(ShardId id, Function<Channel, T> call) {
        ClusterState state = view.current();
        long startNanos = clock.nanos();
        try {
            return state.shard(id)
                    .flatMap(shard -> state.node(leaderOf(shard.group())))
                    .map(leader -> nodes.call(leader, call, () -> isHopeless(id, leader, startNanos)));
        } catch (KindredException leftToTheCaller) {
            return Optional.empty();
        }
    }

    /** Drops what the cluster state has caught up with. */
    void forgetOlderThan(ClusterState state) {
        askedNanos.keySet().removeIf(id -> state.group(id).isEmpty());
        found.entrySet()
                .removeIf(entry -> state.group(entry.getKey())
                        .map(group -> !isNewer(entry.getValue(), group))
                        .orElse(true));
    }

    private static boolean isRefusal(KindredException failure) {
        return failure.code() == ErrorCode.OVERLOADED || failure.code() == ErrorCode.DISK_FULL;
    }

    private String leaderOf(GroupAllocation group) {
        ShardLeader leader = found.get(group.id());
        return leader != null && isNewer(leader, group)
                ? leader.getNodeId()
                : group.record().getLeaderId();
    }

    private static boolean isNewer(ShardLeader leader, GroupAllocation group) {
        long term = group.record().getTerm();
        return leader.getTerm() > term
                || (leader.getTerm() == term && group.leaderId().isEmpty());
    }

    private boolean isHopeless(ShardId id, ClusterMember called, long startNanos) {
        ClusterState state = view.current();
        GroupAllocation group = state.shard(id).map(ShardAllocation::group).orElse(null);
        if (group == null) {
            return true;
        }
        String leader = leaderOf(group);
        if (!leader.isEmpty() && !leader.equals(called.id())) {
            return true;
        }
        // While the leader is up, the other copies are asked only about a call that is slow, and only now and then.
        if (nodes.isKnownToBeUp(called)
                && (clock.nanos() - startNanos < SLOW.toNanos() || wasAskedLately(group.id()))) {
            return false;
        }
        askCopies(state, group);
        return clock.nanos() - startNanos > SILENCE.toNanos() && nodes.isSilent(called);
    }

    private boolean wasAskedLately(GroupId id) {
        Long asked = askedNanos.get(id);
        return asked != null && clock.nanos() - asked < SLOW.toNanos() / 2;
    }

    /** Asks in the background, one round a group at a time, so that a silent copy holds nobody up. */
    private void askCopies(ClusterState state, GroupAllocation group) {
        if (!beingAsked.add(group.id())) {
            return;
        }
        askedNanos.put(group.id(), clock.nanos());
        List<ClusterMember> holders = group.copies().stream()
                .flatMap(copy -> state.node(copy.getNodeId()).stream())
                .toList();
        Background.start(() -> {
            try {
                Scatter.each(holders, node -> ask(node, group.id()));
            } finally {
                beingAsked.remove(group.id());
            }
        });
    }

    private ShardLeader ask(ClusterMember node, GroupId id) {
        ShardLeader answer = PeerGrpc.newBlockingStub(nodes.channel(node))
                .withDeadlineAfter(QUESTION_TIMEOUT_MILLIS, TimeUnit.MILLISECONDS)
                .findLeader(id.toRef());
        if (!answer.getNodeId().isEmpty()) {
            found.merge(id, answer, (known, told) -> told.getTerm() >= known.getTerm() ? told : known);
        }
        return answer;
    }
}
