package dev.kindred.rest.cluster;

import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.ClusterHealthRequest;
import dev.kindred.proto.v1.ClusterNode;
import dev.kindred.proto.v1.CopyUsage;
import dev.kindred.proto.v1.ListNodesRequest;
import dev.kindred.proto.v1.NodeRole;
import dev.kindred.proto.v1.NodeStats;
import dev.kindred.rest.cluster.CatTable.Bytes;
import dev.kindred.rest.dialect.RequestDialect;
import dev.kindred.rest.http.Hint;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.Route;
import io.grpc.Channel;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/** The {@code _cat} routes with a row for each node. */
final class CatNodes {
    private CatNodes() {}

    static Route.Call nodes(RestRequest request) {
        request.accept(Hint.FULL_ID);
        return new CatTable<ClusterNode>()
                .column("ip i host", ClusterNode::getHost)
                .hidden("heap.current hc heapCurrent", stat(stats -> new Bytes(stats.getHeapUsedBytes())))
                .column(
                        "heap.percent hp heapPercent",
                        stat(stats -> percent(stats.getHeapUsedBytes(), stats.getHeapMaxBytes())))
                .column(
                        "ram.percent rp ramPercent",
                        stat(stats -> percent(
                                stats.getMemoryTotalBytes() - stats.getMemoryFreeBytes(), stats.getMemoryTotalBytes())))
                .column("cpu", stat(NodeStats::getCpuPercent))
                .column("load_1m l", stat(stats -> twoPlaces(stats.getLoadAverage())))
                .column(
                        "load_5m",
                        node -> node.getStats().hasLoadAverage5M()
                                ? twoPlaces(node.getStats().getLoadAverage5M())
                                : null)
                .column(
                        "load_15m",
                        node -> node.getStats().hasLoadAverage15M()
                                ? twoPlaces(node.getStats().getLoadAverage15M())
                                : null)
                .column("node.role r role nodeRole", CatNodes::roleLetters)
                .column("node.roles rs", node -> String.join(",", ClusterWords.rolesOf(node)))
                .column(
                        RequestDialect.current().dialect().isElasticsearch()
                                ? "master m cluster_manager"
                                : "cluster_manager m master",
                        node -> node.getElectedMaster() ? "*" : "-")
                .column("name n", ClusterNode::getName)
                .onRequest()
                .column("id nodeId", ClusterNode::getId)
                .column("pid p", stat(NodeStats::getPid))
                .column("port po", ClusterNode::getGrpcPort)
                .column(
                        "http_address http",
                        node -> node.getHttpPort() > 0 ? ClusterWords.address(node, node.getHttpPort()) : "-")
                .column("version v", ClusterNode::getVersion)
                .column("feature_level fl", ClusterNode::getFeatureLevel)
                .column("jdk j", stat(NodeStats::getJvmVersion))
                .column("zone z", node -> CatRoutes.orDash(node.getZone()))
                .column("voter", ClusterNode::getVoter)
                .column("draining", ClusterNode::getDraining)
                .column("yielding", ClusterNode::getYielding)
                .column("shards copies", ClusterNode::getCopies)
                .column("leaders", ClusterNode::getLeaders)
                .column("file_desc.current fdc fileDescriptorCurrent", stat(NodeStats::getOpenFiles))
                .column(
                        "file_desc.percent fdp fileDescriptorPercent",
                        stat(stats -> percent(Math.max(0, stats.getOpenFiles()), stats.getMaxOpenFiles())))
                .column("file_desc.max fdm fileDescriptorMax", stat(NodeStats::getMaxOpenFiles))
                .column("heap.max hm heapMax", stat(stats -> new Bytes(stats.getHeapMaxBytes())))
                .column("disk.total dt diskTotal", stat(stats -> new Bytes(stats.getDiskTotalBytes())))
                .column("disk.used du diskUsed", stat(stats -> new Bytes(diskUsed(stats))))
                .column("disk.avail d da disk diskAvail", stat(stats -> new Bytes(stats.getDiskFreeBytes())))
                .column(
                        "disk.used_percent dup diskUsedPercent",
                        stat(stats -> twoPlaces(100.0 * diskUsed(stats) / Math.max(1, stats.getDiskTotalBytes()))))
                .column("id_cache.memory_size im", stat(stats -> sum(stats, CopyUsage::getLinkTableBytes)))
                .column("uptime u", stat(stats -> Duration.ofSeconds(stats.getUptimeMillis() / 1_000)))
                .prepare(request, api -> list(api, List.of(), true));
    }

    static Route.Call clusterManager(RestRequest request) {
        return new CatTable<ClusterNode>()
                .column("id", ClusterNode::getId)
                .column("host h", ClusterNode::getHost)
                .column("ip", ClusterNode::getHost)
                .column("node n", ClusterNode::getName)
                .prepare(request, api -> {
                    // Fails unless a majority confirms the leader, so that a former one is never named.
                    ClusterGrpc.newBlockingStub(api).health(ClusterHealthRequest.getDefaultInstance());
                    return list(api, List.of("_cluster_manager"), false);
                });
    }

    static Route.Call allocation(RestRequest request) {
        List<String> filter = request.pathList("nodes");

        return new CatTable<ClusterNode>()
                .column("shards s", ClusterNode::getCopies)
                .column("disk.indices di diskIndices", stat(stats -> sum(stats, CopyUsage::getStoreBytes)))
                .column("disk.used du diskUsed", stat(stats -> new Bytes(diskUsed(stats))))
                .column("disk.avail da diskAvail", stat(stats -> new Bytes(stats.getDiskFreeBytes())))
                .column("disk.total dt diskTotal", stat(stats -> new Bytes(stats.getDiskTotalBytes())))
                .column(
                        "disk.percent dp diskPercent",
                        stat(stats -> percent(diskUsed(stats), stats.getDiskTotalBytes())))
                .column("host h", ClusterNode::getHost)
                .column("ip", ClusterNode::getHost)
                .column("node n", ClusterNode::getName)
                .prepare(
                        request,
                        api -> list(api, filter, true).stream()
                                .filter(node -> node.getRolesList().contains(NodeRole.NODE_ROLE_DATA))
                                .toList());
    }

    /** The zone is the only attribute that a node can have. */
    static Route.Call attributes(RestRequest request) {
        return new CatTable<ClusterNode>()
                .column("node name", ClusterNode::getName)
                .hidden("id nodeId", ClusterNode::getId)
                .hidden("pid p", stat(NodeStats::getPid))
                .column("host h", ClusterNode::getHost)
                .column("ip i", ClusterNode::getHost)
                .hidden("port po", ClusterNode::getGrpcPort)
                .column("attr attr.name", node -> "zone")
                .column("value attr.value", ClusterNode::getZone)
                .prepare(
                        request,
                        api -> list(api, List.of(), true).stream()
                                .filter(node -> !node.getZone().isEmpty())
                                .toList());
    }

    /** Kindred has no plugins. Tools ask before they use one. */
    static Route.Call plugins(RestRequest request) {
        return new CatTable<String>()
                .hidden("id", none -> none)
                .column("name n", none -> none)
                .column("component c", none -> none)
                .column("version v", none -> none)
                .hidden("description d", none -> none)
                .prepare(request, api -> List.of());
    }

    private static BigDecimal twoPlaces(double number) {
        return BigDecimal.valueOf(number).setScale(2, RoundingMode.HALF_UP);
    }

    private static List<ClusterNode> list(Channel api, List<String> filter, boolean stats) {
        return ClusterGrpc.newBlockingStub(api)
                .listNodes(ListNodesRequest.newBuilder()
                        .addAllNodes(filter)
                        .setStats(stats)
                        .build())
                .getNodesList();
    }

    /** A cell that is empty for a node which did not answer. */
    private static CatTable.Cell<ClusterNode> stat(Function<NodeStats, Object> figure) {
        return node -> node.hasStats() ? figure.apply(node.getStats()) : null;
    }

    private static String roleLetters(ClusterNode node) {
        List<NodeRole> roles = node.getRolesList();
        return CatRoutes.orDash((roles.contains(NodeRole.NODE_ROLE_DATA) ? "d" : "")
                + (roles.contains(NodeRole.NODE_ROLE_MASTER) ? "m" : ""));
    }

    private static Bytes sum(NodeStats stats, ToLongFunction<CopyUsage> size) {
        return new Bytes(stats.getCopiesList().stream().mapToLong(size).sum());
    }

    private static long diskUsed(NodeStats stats) {
        return stats.getDiskTotalBytes() - stats.getDiskFreeBytes();
    }

    private static long percent(long part, long whole) {
        return 100 * part / Math.max(1, whole);
    }
}
