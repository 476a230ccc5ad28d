package dev.kindred.coordinator.status;

import com.google.common.collect.Comparators;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.LatestStateRequest;
import dev.kindred.proto.internal.MasterRequest;
import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.ClusterHealthRequest;
import dev.kindred.proto.v1.ClusterHealthResponse;
import dev.kindred.proto.v1.ClusterInfoRequest;
import dev.kindred.proto.v1.ClusterInfoResponse;
import dev.kindred.proto.v1.ClusterSettingsResponse;
import dev.kindred.proto.v1.DrainNodeRequest;
import dev.kindred.proto.v1.DrainNodeResponse;
import dev.kindred.proto.v1.ExplainAllocationRequest;
import dev.kindred.proto.v1.ExplainAllocationResponse;
import dev.kindred.proto.v1.GetClusterSettingsRequest;
import dev.kindred.proto.v1.HealthStatus;
import dev.kindred.proto.v1.ListNodesRequest;
import dev.kindred.proto.v1.ListNodesResponse;
import dev.kindred.proto.v1.ListShardsRequest;
import dev.kindred.proto.v1.ListShardsResponse;
import dev.kindred.proto.v1.UpdateClusterSettingsRequest;
import dev.kindred.proto.v1.YieldLeadershipRequest;
import dev.kindred.proto.v1.YieldLeadershipResponse;
import dev.kindred.routing.allocation.AllocationReport;
import dev.kindred.routing.roster.NodeRoster;
import dev.kindred.routing.roster.Voters;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterSetting;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.runtime.time.BoundedWait;
import io.grpc.stub.StreamObserver;
import java.time.Duration;
import java.util.Map;

/** The public Cluster service. */
public final class ClusterService extends ClusterGrpc.ClusterImplBase {
    /** Clusters are told apart by their UUID; the dialect wants a name as well. */
    private static final String CLUSTER_NAME = "kindred";

    private static final Duration DEFAULT_WAIT = Duration.ofSeconds(30);
    private static final Duration LONGEST_WAIT = Duration.ofDays(1);

    /** Long enough for the masters to hold an election and notice a dead node, however short the caller's own wait. */
    private static final Duration CONFIRMATION_TIME = Duration.ofSeconds(10);

    private static final LatestStateRequest CONFIRMED =
            LatestStateRequest.newBuilder().setConfirmNodes(true).build();

    private final Cluster cluster;
    private final String luceneVersion;
    private final Map<ClusterSetting, String> settingDefaults;
    private final ClusterListings listings;

    public ClusterService(Cluster cluster, String luceneVersion, Map<ClusterSetting, String> settingDefaults) {
        this.settingDefaults = settingDefaults;
        this.luceneVersion = luceneVersion;
        this.cluster = cluster;
        this.listings = new ClusterListings(cluster);
    }

    @Override
    public void info(ClusterInfoRequest request, StreamObserver<ClusterInfoResponse> observer) {
        Replies.reply(
                observer,
                ClusterInfoResponse.newBuilder()
                        .setClusterName(CLUSTER_NAME)
                        .setClusterUuid(cluster.view().current().cluster().getUuid())
                        .setNodeId(cluster.self().getId())
                        .setNodeName(cluster.self().getName())
                        .setVersion(cluster.self().getVersion())
                        .setLuceneVersion(luceneVersion)
                        .build());
    }

    @Override
    public void health(ClusterHealthRequest request, StreamObserver<ClusterHealthResponse> observer) {
        HealthCheck check = new HealthCheck(request);
        BoundedWait wait = waitOf(request.hasTimeoutMillis(), request.getTimeoutMillis());
        boolean waits = request.hasTimeoutMillis()
                || request.getWaitForStatus() != HealthStatus.HEALTH_STATUS_UNSPECIFIED
                || !request.getWaitForNodes().isEmpty();
        ClusterHealthResponse.Builder health;
        do {
            Duration masterWait = waits ? Comparators.max(wait.remaining(), CONFIRMATION_TIME) : CONFIRMATION_TIME;
            health = check.assess(
                    request.getLocal()
                            ? cluster.state()
                            : cluster.latestState(CONFIRMED, BoundedWait.atMost(masterWait)));
        } while (health.getTimedOut() && awaitHealth(check, wait, health));
        Replies.reply(
                observer,
                health.setClusterName(CLUSTER_NAME)
                        .setHasMaster(!request.getLocal() || cluster.hasMaster())
                        .build());
    }

    @Override
    public void listNodes(ListNodesRequest request, StreamObserver<ListNodesResponse> observer) {
        ClusterState state = cluster.state();
        Replies.reply(
                observer,
                ListNodesResponse.newBuilder()
                        .setClusterName(CLUSTER_NAME)
                        .setFeatureLevel(state.featureLevel())
                        .addAllNodes(listings.nodes(state, request))
                        .build());
    }

    @Override
    public void listShards(ListShardsRequest request, StreamObserver<ListShardsResponse> observer) {
        Replies.reply(observer, listings.shards(request.getLocal() ? cluster.state() : latest(), request));
    }

    @Override
    public void explainAllocation(
            ExplainAllocationRequest request, StreamObserver<ExplainAllocationResponse> observer) {
        Replies.reply(observer, ClusterListings.explain(latest(), request));
    }

    @Override
    public void getSettings(GetClusterSettingsRequest request, StreamObserver<ClusterSettingsResponse> observer) {
        Replies.reply(observer, settingsOf(cluster.state()));
    }

    @Override
    public void updateSettings(UpdateClusterSettingsRequest request, StreamObserver<ClusterSettingsResponse> observer) {
        if (request.getSetCount() + request.getResetCount() == 0) {
            throw KindredException.illegalArgument("there are no settings to update");
        }
        Replies.reply(
                observer, settingsOf(cluster.submit(MasterRequest.newBuilder().setSettings(request))));
    }

    @Override
    public void drainNode(DrainNodeRequest request, StreamObserver<DrainNodeResponse> observer) {
        ClusterMember node = NodeRoster.named(cluster.state(), request.getNode());
        ClusterState state = cluster.submit(
                MasterRequest.newBuilder().setDrain(request.toBuilder().setNode(node.id())));
        DrainNodeResponse.Builder response = DrainNodeResponse.newBuilder()
                .setNodeName(node.name())
                .setNeededAsMaster(Voters.dependOn(state, node.id()))
                .setRemainingCopies(state.groups().values().stream()
                        .filter(group -> group.copyOn(node.id()).isPresent())
                        .mapToInt(group -> group.shards().size())
                        .sum());
        if (!request.getCancel()) {
            new AllocationReport(state, System.currentTimeMillis())
                    .drainObstacle(node.id())
                    .ifPresent(response::setObstacle);
        }
        Replies.reply(observer, response.build());
    }

    @Override
    public void yieldLeadership(YieldLeadershipRequest request, StreamObserver<YieldLeadershipResponse> observer) {
        BoundedWait wait = waitOf(request.hasTimeoutMillis(), request.getTimeoutMillis());
        ClusterMember node = NodeRoster.named(cluster.state(), request.getNode());
        ClusterState state = cluster.submit(MasterRequest.newBuilder()
                .setYieldLeadership(request.toBuilder().setNode(node.id())));
        if (!request.getCancel()) {
            state = cluster.view()
                    .await(later -> leaderships(later, node).getRemaining() == 0, wait)
                    .orElseGet(cluster::state);
        }
        Replies.reply(observer, leaderships(state, node));
    }

    /**
     * Waits until this node's state meets the conditions, which the caller then has the masters confirm. On a timeout
     * it puts the current health into the answer, and returns false.
     */
    private boolean awaitHealth(HealthCheck check, BoundedWait wait, ClusterHealthResponse.Builder health) {
        if (cluster.view()
                .await(state -> !check.assess(state).getTimedOut(), wait)
                .isPresent()) {
            return true;
        }
        health.clear().mergeFrom(check.assess(cluster.view().current()).build()).setTimedOut(true);
        return false;
    }

    private ClusterState latest() {
        return cluster.latestState(LatestStateRequest.getDefaultInstance(), BoundedWait.atMost(CONFIRMATION_TIME));
    }

    private static YieldLeadershipResponse leaderships(ClusterState state, ClusterMember node) {
        Multiset<Boolean> movable = HashMultiset.create();
        if (state.cluster().getMasterId().equals(node.id())) {
            movable.add(Voters.successor(state).isPresent());
        }
        for (GroupAllocation group : state.groups().values()) {
            if (group.isLedBy(node.id())) {
                movable.add(
                        group.staying().stream()
                                .flatMap(copy -> state.node(copy.getNodeId()).stream())
                                .anyMatch(
                                        other -> other.mayLead() && !other.id().equals(node.id())),
                        group.shards().size());
            }
        }
        return YieldLeadershipResponse.newBuilder()
                .setNodeName(node.name())
                .setRemaining(movable.count(true))
                .setImmovable(movable.count(false))
                .build();
    }

    private ClusterSettingsResponse settingsOf(ClusterState state) {
        ClusterSettingsResponse.Builder response = ClusterSettingsResponse.newBuilder()
                .putAllSettings(state.settings().explicit());
        for (ClusterSetting setting : ClusterSetting.values()) {
            if (!response.containsSettings(setting.key())) {
                response.putDefaults(setting.key(), state.settings().text(setting, settingDefaults));
            }
        }
        return response.build();
    }

    private static BoundedWait waitOf(boolean given, long timeoutMillis) {
        if (timeoutMillis < 0) {
            throw KindredException.illegalArgument("[timeout] must not be negative");
        }
        return BoundedWait.atMost(
                given ? Comparators.min(Duration.ofMillis(timeoutMillis), LONGEST_WAIT) : DEFAULT_WAIT);
    }
}
