package dev.kindred.rest.cluster;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.ClusterHealthRequest;
import dev.kindred.proto.v1.ClusterHealthResponse;
import dev.kindred.proto.v1.ClusterInfoRequest;
import dev.kindred.proto.v1.ClusterNode;
import dev.kindred.proto.v1.CopyUsage;
import dev.kindred.proto.v1.IndexShards;
import dev.kindred.proto.v1.ListNodesRequest;
import dev.kindred.proto.v1.ListShardsRequest;
import dev.kindred.proto.v1.NodeRole;
import dev.kindred.proto.v1.NodeStats;
import dev.kindred.proto.v1.ShardCopy;
import dev.kindred.rest.dialect.RequestDialect;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.json.Json;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;

/** {@code _cluster/stats}: sums over the indices and the nodes. */
final class ClusterStatsRoute {
    private ClusterStatsRoute() {}

    static Route.Call prepare(RestRequest request) {
        request.applyTimeouts();
        request.optionalFlag("flat_settings"); // no settings are shown
        ListNodesRequest listNodes = ListNodesRequest.newBuilder()
                .addAllNodes(request.pathList("nodes"))
                .setStats(true)
                .build();
        return api -> {
            ClusterGrpc.ClusterBlockingStub cluster = ClusterGrpc.newBlockingStub(api);
            ClusterHealthResponse health = cluster.health(ClusterHealthRequest.getDefaultInstance());
            List<ClusterNode> nodes = cluster.listNodes(listNodes).getNodesList();
            List<ClusterNode> answered =
                    nodes.stream().filter(ClusterNode::hasStats).toList();
            ObjectNode answer = Json.MAPPER.createObjectNode();
            answer.putObject("_nodes")
                    .put("total", nodes.size())
                    .put("successful", answered.size())
                    .put("failed", nodes.size() - answered.size());
            answer.put("cluster_name", health.getClusterName())
                    .put(
                            "cluster_uuid",
                            cluster.info(ClusterInfoRequest.getDefaultInstance())
                                    .getClusterUuid())
                    .put("timestamp", System.currentTimeMillis())
                    .put("status", ClusterWords.of(health.getCounts().getStatus()));
            addIndices(
                    answer.putObject("indices"),
                    cluster.listShards(ListShardsRequest.newBuilder()
                                    .setUsage(true)
                                    .build())
                            .getIndicesList(),
                    answered);
            addNodes(answer.putObject("nodes"), answered);
            return RestResponse.of(answer);
        };
    }

    private static void addIndices(ObjectNode json, List<IndexShards> indices, List<ClusterNode> nodes) {
        Set<String> nodeIds = nodes.stream().map(ClusterNode::getId).collect(Collectors.toSet());
        List<ShardCopy> copies = indices.stream()
                .flatMap(index -> index.getCopiesList().stream())
                .filter(copy -> copy.hasUsage() && nodeIds.contains(copy.getNodeId()))
                .toList();
        List<CopyUsage> all = copies.stream().map(ShardCopy::getUsage).toList();
        List<CopyUsage> primaries = copies.stream()
                .filter(ShardCopy::getPrimary)
                .map(ShardCopy::getUsage)
                .toList();
        json.put("count", all.stream().map(CopyUsage::getIndexUuid).distinct().count());
        json.putObject("shards")
                .put("total", all.size())
                .put("primaries", primaries.size())
                .put(
                        "replication",
                        primaries.isEmpty() ? 0 : (double) (all.size() - primaries.size()) / primaries.size());
        json.putObject("docs")
                .put("count", sum(primaries, CopyUsage::getDocuments))
                .put("deleted", sum(primaries, CopyUsage::getDeletedDocuments));
        json.putObject("store")
                .put("size_in_bytes", sum(all, CopyUsage::getStoreBytes))
                .put("reserved_in_bytes", 0);
        json.putObject("segments").put("count", sum(all, CopyUsage::getSegments));
        json.putObject("id_cache").put("memory_size_in_bytes", sum(all, CopyUsage::getLinkTableBytes));
    }

    private static void addNodes(ObjectNode json, List<ClusterNode> nodes) {
        ObjectNode count = json.putObject("count").put("total", nodes.size());
        Map.of(
                        "data",
                        NodeRole.NODE_ROLE_DATA,
                        "master",
                        NodeRole.NODE_ROLE_MASTER,
                        "cluster_manager",
                        NodeRole.NODE_ROLE_MASTER)
                .forEach((name, role) -> count.put(
                        name,
                        nodes.stream()
                                .filter(node -> node.getRolesList().contains(role))
                                .count()));
        count.put(
                "coordinating_only",
                nodes.stream()
                        .filter(node -> node.getRolesList().equals(List.of(NodeRole.NODE_ROLE_COORDINATOR)))
                        .count());
        json.putArray("versions").add(RequestDialect.current().dialect().version());
        json.putPOJO(
                "kindred_versions",
                nodes.stream().map(ClusterNode::getVersion).distinct().sorted().toList());
        List<NodeStats> stats = nodes.stream().map(ClusterNode::getStats).toList();
        json.putObject("os")
                .put("available_processors", sum(stats, NodeStats::getProcessors))
                .putObject("mem")
                .put("total_in_bytes", sum(stats, NodeStats::getMemoryTotalBytes))
                .put("free_in_bytes", sum(stats, NodeStats::getMemoryFreeBytes));
        json.putObject("jvm")
                .put(
                        "max_uptime_in_millis",
                        stats.stream()
                                .mapToLong(NodeStats::getUptimeMillis)
                                .max()
                                .orElse(0))
                .put("threads", sum(stats, NodeStats::getThreads))
                .putObject("mem")
                .put("heap_used_in_bytes", sum(stats, NodeStats::getHeapUsedBytes))
                .put("heap_max_in_bytes", sum(stats, NodeStats::getHeapMaxBytes));
        // As in OpenSearch, the nodes of one host are taken to share a disk.
        List<NodeStats> hosts = List.copyOf(nodes.stream()
                .collect(Collectors.toMap(ClusterNode::getHost, ClusterNode::getStats, (first, second) -> first))
                .values());
        json.putObject("fs")
                .put("total_in_bytes", sum(hosts, NodeStats::getDiskTotalBytes))
                .put("available_in_bytes", sum(hosts, NodeStats::getDiskFreeBytes));
        json.putArray("plugins");
    }

    private static <T> long sum(List<T> parts, ToLongFunction<T> figure) {
        return parts.stream().mapToLong(figure).sum();
    }
}
