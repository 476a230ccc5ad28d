package dev.kindred.coordinator.cluster;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyStage;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.ClusterView;
import dev.kindred.routing.state.ShardAllocation;
import dev.kindred.runtime.time.BoundedWait;
import dev.kindred.runtime.time.MonotonicClock;
import io.grpc.Channel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/** Reads from whichever copy of a shard can serve them. */
final class CopyCalls {
    /** How long a read waits for copies that are starting, or electing a leader. */
    private static final Duration RETRY_TIME = Duration.ofSeconds(10);

    private final MonotonicClock clock;
    private final String localId;
    private final ClusterView view;
    private final NodeCalls nodes;

    /** A copy with its sort keys, which are read beforehand since they change while a sort runs. */
    private record Candidate(ClusterMember node, boolean doubtful, int callsUnderWay, int tieBreak) {}

    CopyCalls(String localId, ClusterView view, NodeCalls nodes, MonotonicClock clock) {
        this.clock = clock;
        this.localId = localId;
        this.view = view;
        this.nodes = nodes;
    }

    <T> Served<T> call(ShardId id, Preference preference, Function<Channel, T> call) {
        BoundedWait wait = BoundedWait.atMost(RETRY_TIME, clock);
        while (true) {
            ClusterState state = view.current();
            ShardAllocation shard = ShardErrors.require(state, id);
            List<ClusterMember> copies = ordered(state, shard, preference);
            List<KindredException> failures = new ArrayList<>(0);
            for (ClusterMember node : copies) {
                boolean lastResort = failures.size() == copies.size() - 1;
                try {
                    return new Served<>(node.id(), nodes.call(node, call, silence(node, lastResort)));
                } catch (KindredException e) {
                    if (!ShardErrors.isTransient(e) && !isParticularToCopy(e)) {
                        throw e;
                    }
                    failures.add(e);
                }
            }
            throwUnlessWorthWaiting(state, shard, failures, wait);
            view.pauseAfter(state, wait);
        }
    }

    /** When to give up on a silent node: at once if another could answer, and else once the masters have. */
    BooleanSupplier silence(ClusterMember node, boolean lastResort) {
        BoundedWait wait = BoundedWait.atMost(RETRY_TIME, clock);
        return () -> (!lastResort || wait.isOver() || !view.current().isAlive(node.id())) && nodes.isSilent(node);
    }

    private static boolean isParticularToCopy(KindredException failure) {
        return failure.code() == ErrorCode.OVERLOADED || failure.code() == ErrorCode.INTERNAL;
    }

    private static void throwUnlessWorthWaiting(
            ClusterState state, ShardAllocation shard, List<KindredException> failures, BoundedWait wait) {
        for (KindredException failure : failures) {
            if (isParticularToCopy(failure)) {
                throw failure;
            }
        }
        boolean anyAlive =
                shard.copies().stream().anyMatch(copy -> !copy.getFailed() && state.isAlive(copy.getNodeId()));
        boolean noneReached = !failures.isEmpty()
                && failures.stream().allMatch(failure -> failure.code() == ErrorCode.NODE_UNAVAILABLE);
        if (!anyAlive || noneReached || wait.isOver()) {
            throw ShardErrors.unavailable(
                    state,
                    shard.id(),
                    "has no copy that can serve reads",
                    failures.isEmpty() ? null : failures.getFirst());
        }
    }

    /** Copies that are not known to serve come last: the state may be out of date, and a copy checks for itself. */
    private List<ClusterMember> ordered(ClusterState state, ShardAllocation shard, Preference preference) {
        List<Candidate> candidates = new ArrayList<>(shard.copies().size());
        for (CopyRecord copy : shard.copies()) {
            ClusterMember node = state.node(copy.getNodeId()).orElse(null);
            if (node != null && !copy.getFailed() && copy.getStage() != CopyStage.COPY_STAGE_JOINING) {
                int tieBreak = nodes.isLocal(node)
                        ? Integer.MIN_VALUE
                        : ThreadLocalRandom.current().nextInt();
                candidates.add(new Candidate(
                        node, !copy.getServing() || nodes.isSuspect(node), nodes.callsUnderWay(node), tieBreak));
            }
        }
        candidates.sort(Comparator.comparingInt(Candidate::callsUnderWay).thenComparingInt(Candidate::tieBreak));
        List<ClusterMember> sound = new ArrayList<>(candidates.size());
        List<ClusterMember> doubtful = new ArrayList<>(0);
        candidates.forEach(candidate -> (candidate.doubtful() ? doubtful : sound).add(candidate.node()));
        List<ClusterMember> ordered = new ArrayList<>(preference.order(sound, shard, state, localId));
        ordered.addAll(preference.order(doubtful, shard, state, localId));
        if (ordered.isEmpty() && !candidates.isEmpty() && !preference.followsLeader()) {
            throw KindredException.illegalArgument(
                    "no copy of shard [" + shard.id().shard() + "] fits the preference [" + preference + "]");
        }
        return ordered;
    }
}
