package dev.kindred.coordinator.cluster;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PeerGrpc;
import dev.kindred.proto.internal.ShardLeader;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.ClusterView;
import dev.kindred.routing.state.ShardAllocation;
import io.grpc.Channel;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/**
 * Calls on a shard's leader. The cluster state names it; when that is out of date, the copies are asked directly, so
 * writes resume after an election even if the masters are having one too.
 */
final class LeaderCalls {
    /** How long after its first failure a call is still retried. */
    private static final Duration RETRY_TIME = Duration.ofSeconds(30);

    /** A leader that is silent this long is given up on, even though no other is known. */
    private static final Duration SILENCE = Duration.ofSeconds(10);

    private static final long QUESTION_TIMEOUT_MILLIS = 500;

    private final ClusterView view;
    private final NodeCalls nodes;

    /** Leaders that were elected after the one in the cluster state. */
    private final Map<ShardId, ShardLeader> found = new ConcurrentHashMap<>();

    private final Set<ShardId> beingAsked = ConcurrentHashMap.newKeySet();

    LeaderCalls(ClusterView view, NodeCalls nodes) {
        this.view = view;
        this.nodes = nodes;
    }

    <T> T call(ShardId id, Function<Channel, T> call) {
        Patience patience = null;
        KindredException last = null;
        while (true) {
            ClusterState state = view.current();
            ShardAllocation shard = ShardErrors.require(state, id);
            ClusterMember leader = state.node(leaderOf(shard)).orElse(null);
            if (leader != null) {
                long startNanos = System.nanoTime();
                try {
                    return nodes.call(leader, call, () -> isHopeless(id, leader, startNanos));
                } catch (KindredException e) {
                    // A refusal tells the client that nothing was done, which is not known after a failed attempt.
                    if (!ShardErrors.isTransient(e) && (last == null || !isRefusal(e))) {
                        throw e;
                    }
                    last = e;
                }
            }
            patience = patience == null ? Patience.atMost(RETRY_TIME) : patience;
            if (patience.isOver()) {
                String problem = last != null && isRefusal(last)
                        ? "refused the repeat of a request that may have taken effect"
                        : "has no leader that a majority of its copies follows";
                throw ShardErrors.unavailable(state, id, problem, last);
            }
            askCopies(state, shard);
            patience.pause(view, state);
        }
    }

    /** Drops what the cluster state has caught up with. */
    void forgetOlderThan(ClusterState state) {
        found.entrySet()
                .removeIf(entry -> state.shard(entry.getKey())
                        .map(shard -> !isNewer(entry.getValue(), shard))
                        .orElse(true));
    }

    private static boolean isRefusal(KindredException failure) {
        return failure.code() == ErrorCode.OVERLOADED || failure.code() == ErrorCode.DISK_FULL;
    }

    private String leaderOf(ShardAllocation shard) {
        ShardLeader leader = found.get(shard.id());
        return leader != null && isNewer(leader, shard)
                ? leader.getNodeId()
                : shard.record().getLeaderId();
    }

    private static boolean isNewer(ShardLeader leader, ShardAllocation shard) {
        long term = shard.record().getTerm();
        return leader.getTerm() > term
                || (leader.getTerm() == term && shard.leaderId().isEmpty());
    }

    private boolean isHopeless(ShardId id, ClusterMember called, long startNanos) {
        ClusterState state = view.current();
        ShardAllocation shard = state.shards().get(id);
        if (shard == null) {
            return true;
        }
        String leader = leaderOf(shard);
        if (!leader.isEmpty() && !leader.equals(called.id())) {
            return true;
        }
        askCopies(state, shard);
        return System.nanoTime() - startNanos > SILENCE.toNanos() && nodes.isSilent(called);
    }

    /** Asks in the background, one round a shard at a time, so that a silent copy holds nobody up. */
    private void askCopies(ClusterState state, ShardAllocation shard) {
        if (!beingAsked.add(shard.id())) {
            return;
        }
        List<ClusterMember> holders = shard.copies().stream()
                .flatMap(copy -> state.node(copy.getNodeId()).stream())
                .toList();
        Background.start(() -> {
            try {
                Scatter.each(holders, node -> ask(node, shard.id()));
            } finally {
                beingAsked.remove(shard.id());
            }
        });
    }

    private ShardLeader ask(ClusterMember node, ShardId id) {
        ShardLeader answer = PeerGrpc.newBlockingStub(nodes.channel(node))
                .withDeadlineAfter(QUESTION_TIMEOUT_MILLIS, TimeUnit.MILLISECONDS)
                .findLeader(id.toRef());
        if (!answer.getNodeId().isEmpty()) {
            found.merge(id, answer, (known, told) -> told.getTerm() >= known.getTerm() ? told : known);
        }
        return answer;
    }
}
