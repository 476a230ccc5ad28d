package dev.kindred.coordinator.status;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.coordinator.cluster.NodeFilter;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.proto.internal.PeerGrpc;
import dev.kindred.proto.internal.PeerStatsRequest;
import dev.kindred.proto.v1.ClusterNode;
import dev.kindred.proto.v1.CopyUsage;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.ExplainAllocationRequest;
import dev.kindred.proto.v1.ExplainAllocationResponse;
import dev.kindred.proto.v1.IndexHealth;
import dev.kindred.proto.v1.IndexShards;
import dev.kindred.proto.v1.ListNodesRequest;
import dev.kindred.proto.v1.ListShardsRequest;
import dev.kindred.proto.v1.ListShardsResponse;
import dev.kindred.proto.v1.NodeStats;
import dev.kindred.proto.v1.ShardCopy;
import dev.kindred.routing.allocation.AllocationReport;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.IndexTarget;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.routing.state.ShardAllocation;
import dev.kindred.runtime.threads.Outcome;
import dev.kindred.runtime.threads.Scatter;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** Lists nodes and shard copies, with the figures that only the nodes themselves know. */
final class ClusterListings {
    /** A node that is slower than this is listed without its figures. */
    private static final long STATS_TIMEOUT_MILLIS = 5_000;

    private final Cluster cluster;

    private record CopyKey(String nodeId, ShardId shard) {}

    ClusterListings(Cluster cluster) {
        this.cluster = cluster;
    }

    List<ClusterNode> nodes(ClusterState state, ListNodesRequest request) {
        NodeFilter filter = new NodeFilter(request.getNodesList());
        List<ClusterMember> members = state.nodes().stream()
                .filter(node -> node.isAlive() || request.getIncludeLost())
                .filter(node -> filter.picks(node, state, cluster.self().getId()))
                .sorted(Comparator.comparing(ClusterMember::name))
                .toList();
        Multiset<String> copies = HashMultiset.create();
        Multiset<String> leaders = HashMultiset.create();
        for (GroupAllocation group : state.groups().values()) {
            group.copies()
                    .forEach(copy -> copies.add(copy.getNodeId(), group.shards().size()));
            group.leaderId()
                    .ifPresent(leader -> leaders.add(leader, group.shards().size()));
        }
        return Scatter.all(members, member -> {
            ClusterNode.Builder node =
                    describe(state, member).setCopies(copies.count(member.id())).setLeaders(leaders.count(member.id()));
            if (request.getStats() && member.isAlive()) {
                try {
                    node.setStats(statsOf(member.id()));
                } catch (KindredException e) {
                    node.setStatsFailure(e.failure());
                }
            }
            return node.build();
        });
    }

    ListShardsResponse shards(ClusterState state, ListShardsRequest request) {
        List<IndexMetadata> indices =
                Lists.transform(state.catalog().resolve(request.getIndices()), IndexTarget::index);
        Map<CopyKey, CopyUsage> usage = request.getUsage() ? usageOf(state, indices) : Map.of();
        AllocationReport report = new AllocationReport(state, System.currentTimeMillis());
        ListShardsResponse.Builder response = ListShardsResponse.newBuilder().setStateVersion(state.version());
        for (IndexMetadata index : indices) {
            IndexHealth health = HealthCheck.ofIndex(state, report, index);
            IndexShards.Builder listed = response.addIndicesBuilder()
                    .setIndex(index.name())
                    .setUuid(index.uuid())
                    .setClosed(index.isClosed())
                    .setCreatedEpochMillis(index.toRecord().getCreatedEpochMillis())
                    .setShards(index.shardCount())
                    .setReplicas(health.getReplicas())
                    .setStatus(health.getCounts().getStatus());
            for (ShardAllocation shard : state.shardsOf(index)) {
                for (ShardCopy copy : report.copies(index, shard)) {
                    CopyUsage size = usage.get(new CopyKey(copy.getNodeId(), shard.id()));
                    listed.addCopies(
                            size == null
                                    ? copy
                                    : copy.toBuilder().setUsage(size).build());
                }
            }
        }
        return response.build();
    }

    static ExplainAllocationResponse explain(ClusterState state, ExplainAllocationRequest request) {
        AllocationReport report = new AllocationReport(state, System.currentTimeMillis());
        if (request.getIndex().isEmpty()) {
            for (IndexMetadata index : state.catalog().indices()) {
                for (ShardAllocation shard : state.shardsOf(index)) {
                    if (report.health(index, shard).getUnassigned() > 0) {
                        return explain(report, index, shard, copy -> true);
                    }
                }
            }
            throw KindredException.illegalArgument(
                    "no copy is unassigned; name an [index], a [shard] and [primary] to explain");
        }
        IndexMetadata index =
                state.catalog().findIndex(request.getIndex()).orElseThrow(() -> Catalog.notFound(request.getIndex()));
        if (request.getShard() < 0 || request.getShard() >= index.shardCount()) {
            throw new KindredException(
                    ErrorCode.NOT_FOUND, "index [" + index.name() + "] has no shard [" + request.getShard() + "]");
        }
        return explain(
                report,
                index,
                state.shardsOf(index).get(request.getShard()),
                copy -> copy.getPrimary() == request.getPrimary());
    }

    /** Of the copies that fit, explains the one that is furthest from started. */
    private static ExplainAllocationResponse explain(
            AllocationReport report, IndexMetadata index, ShardAllocation shard, Predicate<ShardCopy> fits) {
        ShardCopy copy = report.copies(index, shard).stream()
                .filter(fits)
                .min(Comparator.comparing(ShardCopy::getState))
                .orElseThrow(() ->
                        KindredException.illegalArgument("index [" + index.name() + "] has no replicas to explain"));
        return ExplainAllocationResponse.newBuilder()
                .setIndex(index.name())
                .setCopy(copy)
                .addAllDecisions(report.decisions(shard))
                .build();
    }

    private Map<CopyKey, CopyUsage> usageOf(ClusterState state, List<IndexMetadata> indices) {
        List<String> holders = indices.stream()
                .flatMap(index -> state.shardsOf(index).stream())
                .flatMap(shard -> shard.copies().stream())
                .map(CopyRecord::getNodeId)
                .distinct()
                .filter(state::isAlive)
                .toList();
        List<Outcome<NodeStats>> answers = Scatter.each(holders, this::statsOf);
        Map<CopyKey, CopyUsage> usage = new HashMap<>();
        for (int i = 0; i < holders.size(); i++) {
            if (answers.get(i) instanceof Outcome.Success<NodeStats>(NodeStats stats)) {
                for (CopyUsage copy : stats.getCopiesList()) {
                    usage.put(new CopyKey(holders.get(i), new ShardId(copy.getIndexUuid(), copy.getShard())), copy);
                }
            }
        }
        return usage;
    }

    private NodeStats statsOf(String nodeId) {
        return cluster.onNode(
                nodeId,
                channel -> PeerGrpc.newBlockingStub(channel)
                        .withDeadlineAfter(STATS_TIMEOUT_MILLIS, TimeUnit.MILLISECONDS)
                        .stats(PeerStatsRequest.getDefaultInstance()));
    }

    private ClusterNode.Builder describe(ClusterState state, ClusterMember member) {
        NodeProfile profile = member.profile();
        return ClusterNode.newBuilder()
                .setId(profile.getId())
                .setName(profile.getName())
                .setHost(profile.getHost())
                .setGrpcPort(profile.getGrpcPort())
                .setRaftPort(profile.getRaftPort())
                .setHttpPort(profile.getHttpPort())
                .addAllRolesValue(profile.getRolesValueList())
                .setZone(profile.getZone())
                .setVersion(profile.getVersion())
                .setFeatureLevel(profile.getFeatureLevel())
                .setElectedMaster(cluster.hasMaster()
                        && member.id().equals(state.cluster().getMasterId()))
                .setVoter(state.cluster().getVoterIdsList().contains(member.id()))
                .setLost(!member.isAlive())
                .setDraining(member.record().getDraining())
                .setYielding(member.record().getYielding());
    }
}
