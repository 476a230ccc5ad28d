package dev.kindred.coordinator.cluster;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.internal.CatalogChange;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.LatestStateRequest;
import dev.kindred.proto.internal.MasterGrpc;
import dev.kindred.proto.internal.MasterRequest;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.proto.internal.StateVersion;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.allocation.Majorities;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.ClusterView;
import dev.kindred.routing.state.DefinitionFeatures;
import dev.kindred.routing.state.ShardAllocation;
import dev.kindred.runtime.threads.Scatter;
import dev.kindred.runtime.time.BoundedWait;
import dev.kindred.runtime.time.MonotonicClock;
import io.grpc.Channel;
import io.grpc.Context;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * What every coordinator service is built on: the cluster state, changes to it, and calls to shards.
 *
 * <p>Methods block, keep to the deadline and cancellation of the current {@link Context}, and fail only with
 * {@link KindredException}. Run several at once with {@link Scatter}.
 */
public final class Cluster implements AutoCloseable {
    /** How long a request waits for the masters, unless its deadline is sooner. */
    static final Duration MASTER_TIMEOUT = Duration.ofSeconds(30);

    private final MonotonicClock clock;
    private final NodeProfile self;
    private final ClusterView view;
    private final MasterLink master;
    private final NodeCalls nodes;
    private final LeaderCalls leaders;
    private final CopyCalls copies;

    public Cluster(
            NodeProfile self,
            ClusterView view,
            NodeChannels channels,
            MasterLink master,
            Liveness liveness,
            MonotonicClock clock) {
        this.clock = clock;
        this.self = self;
        this.view = view;
        this.master = master;
        this.nodes = new NodeCalls(self.getId(), channels, liveness, clock);
        this.leaders = new LeaderCalls(view, nodes, clock);
        this.copies = new CopyCalls(self.getId(), view, nodes, clock);
        view.addListener(nodes::forgetAllBut);
        view.addListener(leaders::forgetOlderThan);
    }

    /** This node. */
    public NodeProfile self() {
        return self;
    }

    public ClusterView view() {
        return view;
    }

    /**
     * The state, with no remote call. While this node is in touch with the masters, it holds every change that any
     * coordinator has acknowledged. Without them it is the last state known, so that reads and writes go on.
     */
    public ClusterState state() {
        master.awaitCurrent();
        ClusterState state = view.current();
        return state.version() > 0 ? state : awaitVersion(1, BoundedWait.atMost(MASTER_TIMEOUT, clock));
    }

    /** The state as a majority of the masters confirms it now. It costs a remote call. */
    public ClusterState latestState() {
        return latestState(LatestStateRequest.getDefaultInstance(), BoundedWait.atMost(MASTER_TIMEOUT, clock));
    }

    public ClusterState latestState(LatestStateRequest request, BoundedWait wait) {
        return awaitVersion(onMaster(wait, stub -> stub.latest(request)), wait);
    }

    /** Whether this node has heard from the masters' leader lately. */
    public boolean hasMaster() {
        return master.isCurrent();
    }

    /** Changes the catalog exactly once, however often the call is retried, and returns a state that has the change. */
    public ClusterState submit(CatalogChange change) {
        return submit(MasterRequest.newBuilder().setCatalog(DefinitionFeatures.fit(change, state().featureLevel())));
    }

    public ClusterState submit(MasterRequest.Builder change) {
        MasterRequest request =
                change.setRequestId(UUID.randomUUID().toString()).build();
        BoundedWait wait = BoundedWait.atMost(MASTER_TIMEOUT, clock);
        return awaitVersion(onMaster(wait, stub -> stub.submit(request)), wait);
    }

    /**
     * Waits until every shard of an index has a leader and a majority.
     *
     * @return false if the time ran out, the index is gone, or a shard could not be given any copy
     */
    public boolean awaitLeaders(IndexMetadata index, Duration timeout) {
        Predicate<ClusterState> led = state -> state.shardsOf(index).stream().allMatch(Majorities::isWritable);
        Predicate<ClusterState> unplaced = state ->
                state.shardsOf(index).stream().anyMatch(shard -> shard.copies().isEmpty());
        return view.await(led.or(unplaced), BoundedWait.atMost(timeout, clock))
                .filter(led)
                .isPresent();
    }

    /**
     * Calls a shard's leader. On {@code NOT_LEADER}, {@code NODE_UNAVAILABLE} or {@code SHARD_UNAVAILABLE}, or when
     * another leader is elected during the call, it calls again for up to 30 seconds. An earlier attempt may have
     * taken effect, so the request must be one that the shard recognises, or that is harmless to repeat.
     */
    public <T> T onLeader(ShardId shard, Function<Channel, T> call) {
        return leaders.call(shard, null, call);
    }

    /**
     * Goes on as {@link #onLeader} would after a failure, for a request that has been tried as part of another.
     *
     * @param inDoubt whether an attempt before the one that failed may have taken effect
     */
    public <T> T onLeaderAfter(ShardId shard, KindredException failure, boolean inDoubt, Function<Channel, T> call) {
        if (!LeaderCalls.isWorthRetrying(failure, inDoubt)) {
            throw failure;
        }
        return leaders.call(shard, failure, call);
    }

    /** Calls a shard's leader once, for a caller that has another way. Empty if that fails, for whatever reason. */
    public <T> Optional<T> tryOnLeader(ShardId shard, Function<Channel, T> call) {
        return leaders.tryOnce(shard, call);
    }

    /** Reads from one copy of a shard, and fails over to the others if that one is down, silent, overloaded or faulty. */
    public <T> Served<T> onAnyCopy(ShardId shard, Preference preference, Function<Channel, T> call) {
        return copies.call(shard, preference, call);
    }

    /** Calls one node, once. It fails with {@code NODE_UNAVAILABLE} if the node is unknown, down or falls silent. */
    public <T> T onNode(String nodeId, Function<Channel, T> call) {
        ClusterMember node = view.current()
                .node(nodeId)
                .orElseThrow(() -> new KindredException(
                        ErrorCode.NODE_UNAVAILABLE, "node [" + nodeId + "] is not in the cluster"));
        return nodes.call(node, call, copies.silence(node, true));
    }

    /** The nodes whose copies of a shard are caught up, the leader first: those to refresh, flush or merge. */
    public List<String> servingNodes(ShardId id) {
        ShardAllocation shard = ShardErrors.require(view.current(), id);
        return shard.copies().stream()
                .filter(CopyRecord::getServing)
                .map(CopyRecord::getNodeId)
                .sorted(Comparator.comparing(nodeId -> !shard.isLedBy(nodeId)))
                .toList();
    }

    /** Those of {@link #servingNodes} that are alive and that a preference allows, in its order. */
    public List<String> servingNodes(ShardId id, Preference preference) {
        ClusterState state = view.current();
        List<ClusterMember> copies = servingNodes(id).stream()
                .flatMap(node -> state.node(node).stream())
                .filter(ClusterMember::isAlive)
                .toList();
        return preference.order(copies, ShardErrors.require(state, id), state, self().getId()).stream()
                .map(ClusterMember::id)
                .toList();
    }

    @Override
    public void close() {
        nodes.close();
    }

    private long onMaster(BoundedWait wait, Function<MasterGrpc.MasterBlockingStub, StateVersion> call) {
        while (true) {
            ClusterState seen = view.current();
            try {
                long timeoutMillis = wait.remaining().toMillis();
                return master.call(stub -> call.apply(stub.withDeadlineAfter(timeoutMillis, TimeUnit.MILLISECONDS)))
                        .getVersion();
            } catch (StatusRuntimeException | KindredException e) {
                KindredException failure = Statuses.toException(e);
                switch (failure.code()) {
                    case NO_MASTER, NOT_LEADER, NODE_UNAVAILABLE, TIMED_OUT, CANCELLED -> view.pauseAfter(seen, wait);
                    default -> throw failure;
                }
            }
            if (wait.isOver()) {
                throw noMaster();
            }
        }
    }

    private ClusterState awaitVersion(long version, BoundedWait wait) {
        return view.await(state -> state.version() >= version, wait).orElseThrow(this::noMaster);
    }

    private KindredException noMaster() {
        return new KindredException(
                ErrorCode.NO_MASTER,
                view.current().version() == 0
                        ? "node [" + self.getName()
                                + "] has not joined a cluster yet; its log names the masters that it waits for"
                        : "node [" + self.getName() + "] cannot reach a majority of the masters");
    }
}
