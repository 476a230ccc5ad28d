package dev.kindred.rest.cluster;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableSet;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.ClusterNode;
import dev.kindred.proto.v1.CopyUsage;
import dev.kindred.proto.v1.DrainNodeRequest;
import dev.kindred.proto.v1.DrainNodeResponse;
import dev.kindred.proto.v1.ListNodesRequest;
import dev.kindred.proto.v1.ListNodesResponse;
import dev.kindred.proto.v1.NodeStats;
import dev.kindred.proto.v1.YieldLeadershipRequest;
import dev.kindred.proto.v1.YieldLeadershipResponse;
import dev.kindred.rest.dialect.RequestDialect;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.Json;
import dev.kindred.rest.json.JsonOutput;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/** {@code _nodes}: what the nodes are, their statistics, and taking one out of service. */
final class NodeRoutes {
    private static final Set<String> INFO_SECTIONS = ImmutableSet.of("http", "transport");
    private static final Set<String> STATS_SECTIONS = ImmutableSet.of("indices", "jvm", "fs", "os", "process");
    private static final Set<String> INDEX_SECTIONS = ImmutableSet.of("docs", "store", "segments", "id_cache");

    /** The sections that OpenSearch has. Those that Kindred lacks are refused, not taken for the names of nodes. */
    private static final Set<String> DIALECT_SECTIONS = ImmutableSet.of(
            "http",
            "transport",
            "settings",
            "os",
            "process",
            "jvm",
            "thread_pool",
            "plugins",
            "ingest",
            "aggregations",
            "indices");

    /** Writes the fields of one node. */
    private interface NodeFields {
        void write(JsonGenerator json, ClusterNode node) throws IOException;
    }

    private NodeRoutes() {}

    static void addTo(Router router) {
        router.add("GET", NodeRoutes::info, "/_nodes", "/_nodes/{nodes}", "/_nodes/{nodes}/{metrics}");
        for (String stats : List.of("/_nodes/stats", "/_nodes/{nodes}/stats")) {
            router.add("GET", NodeRoutes::stats, stats, stats + "/{metrics}", stats + "/{metrics}/{index_metrics}");
        }
        router.add("POST DELETE", NodeRoutes::drain, "/_nodes/{nodes}/_drain");
        router.add("POST DELETE", NodeRoutes::yieldLeadership, "/_nodes/{nodes}/_yield_leadership");
    }

    private static Route.Call info(RestRequest request) {
        List<String> first = request.pathList("nodes");
        // In /_nodes/http the only segment names sections, not nodes.
        boolean sectionsFirst = request.optionalPath("metrics").isEmpty() && DIALECT_SECTIONS.containsAll(first);
        Set<String> sections = sections(sectionsFirst ? first : request.pathList("metrics"), INFO_SECTIONS);
        request.optionalFlag("flat_settings"); // no settings are shown
        request.applyTimeouts();
        return list(ListNodesRequest.newBuilder().addAllNodes(sectionsFirst ? List.of() : first), (json, node) -> {
            json.writeStringField("version", RequestDialect.current().dialect().version());
            json.writeStringField("kindred_version", node.getVersion());
            json.writeNumberField("feature_level", node.getFeatureLevel());
            json.writeStringField("build_type", "kindred");
            json.writeStringField("build_hash", "unknown");
            if (sections.contains("transport")) {
                writeAddress(json, "transport", ClusterWords.address(node, node.getGrpcPort()));
            }
            if (sections.contains("http") && node.getHttpPort() > 0) {
                writeAddress(json, "http", ClusterWords.address(node, node.getHttpPort()));
            }
        });
    }

    private static Route.Call stats(RestRequest request) {
        Set<String> sections = sections(request.pathList("metrics"), STATS_SECTIONS);
        Set<String> indexSections = sections(request.pathList("index_metrics"), INDEX_SECTIONS);
        request.applyTimeouts();
        request.acceptOnly("level", "node");
        request.acceptOnly("include_segment_file_sizes", "false");
        return list(
                ListNodesRequest.newBuilder()
                        .addAllNodes(request.pathList("nodes"))
                        .setStats(true),
                (json, node) -> {
                    ObjectNode stats = statsOf(node.getStats());
                    stats.withObjectProperty("indices").retain(indexSections);
                    json.writeNumberField("timestamp", node.getStats().getMeasuredEpochMillis());
                    for (String section : sections) {
                        json.writeFieldName(section);
                        Json.MAPPER.writeTree(json, stats.get(section));
                    }
                });
    }

    private static Route.Call drain(RestRequest request) {
        DrainNodeRequest drain = DrainNodeRequest.newBuilder()
                .setNode(request.path("nodes"))
                .setCancel(request.method().equals("DELETE"))
                .build();
        return api -> {
            DrainNodeResponse response = ClusterGrpc.newBlockingStub(api).drainNode(drain);
            return RestResponse.ok(json -> {
                json.writeStringField("node", response.getNodeName());
                json.writeBooleanField("draining", !drain.getCancel());
                json.writeNumberField("remaining_copies", response.getRemainingCopies());
                json.writeBooleanField("needed_as_master", response.getNeededAsMaster());
                JsonOutput.writeUnlessEmpty(json, "obstacle", response.getObstacle());
            });
        };
    }

    private static Route.Call yieldLeadership(RestRequest request) {
        YieldLeadershipRequest.Builder handover = YieldLeadershipRequest.newBuilder()
                .setNode(request.path("nodes"))
                .setCancel(request.method().equals("DELETE"));
        request.read("timeout", JsonValue::asDuration, timeout -> handover.setTimeoutMillis(timeout.toMillis()));
        return api -> {
            YieldLeadershipResponse response = ClusterGrpc.newBlockingStub(api).yieldLeadership(handover.build());
            boolean timedOut = !handover.getCancel() && response.getRemaining() > 0;
            return RestResponse.object(timedOut ? 408 : 200, json -> {
                json.writeStringField("node", response.getNodeName());
                json.writeBooleanField("timed_out", timedOut);
                json.writeNumberField("remaining", response.getRemaining());
                json.writeNumberField("immovable", response.getImmovable());
            });
        };
    }

    private static Set<String> sections(List<String> asked, Set<String> known) {
        if (asked.isEmpty() || asked.contains("_all")) {
            return known;
        }
        for (String section : asked) {
            if (!known.contains(section)) {
                throw KindredException.unsupported("the node metric [" + section + "]; it has " + known);
            }
        }
        return ImmutableSet.copyOf(asked);
    }

    private static Route.Call list(ListNodesRequest.Builder request, NodeFields fields) {
        return api -> {
            ListNodesResponse response = ClusterGrpc.newBlockingStub(api).listNodes(request.build());
            List<ClusterNode> answered = response.getNodesList().stream()
                    .filter(node -> !node.hasStatsFailure())
                    .toList();
            return RestResponse.ok(json -> {
                json.writeObjectFieldStart("_nodes");
                json.writeNumberField("total", response.getNodesCount());
                json.writeNumberField("successful", answered.size());
                json.writeNumberField("failed", response.getNodesCount() - answered.size());
                json.writeEndObject();
                json.writeStringField("cluster_name", response.getClusterName());
                json.writeNumberField("feature_level", response.getFeatureLevel());
                json.writeObjectFieldStart("nodes");
                for (ClusterNode node : answered) {
                    json.writeObjectFieldStart(node.getId());
                    writeIdentity(json, node);
                    fields.write(json, node);
                    json.writeEndObject();
                }
                json.writeEndObject();
            });
        };
    }

    private static void writeIdentity(JsonGenerator json, ClusterNode node) throws IOException {
        json.writeStringField("name", node.getName());
        json.writeStringField("transport_address", ClusterWords.address(node, node.getGrpcPort()));
        json.writeStringField("host", node.getHost());
        json.writeStringField("ip", node.getHost());
        JsonOutput.writeStringsField(json, "roles", ClusterWords.rolesInDialect(node));
        json.writeObjectFieldStart("attributes");
        JsonOutput.writeUnlessEmpty(json, "zone", node.getZone());
        json.writeEndObject();
    }

    private static void writeAddress(JsonGenerator json, String section, String address) throws IOException {
        json.writeObjectFieldStart(section);
        JsonOutput.writeStringsField(json, "bound_address", List.of(address));
        json.writeStringField("publish_address", address);
        json.writeEndObject();
    }

    private static ObjectNode statsOf(NodeStats stats) {
        ObjectNode root = Json.MAPPER.createObjectNode();
        List<CopyUsage> copies = stats.getCopiesList();
        root.withObject("/indices/docs")
                .put("count", copies.stream().mapToLong(CopyUsage::getDocuments).sum())
                .put(
                        "deleted",
                        copies.stream()
                                .mapToLong(CopyUsage::getDeletedDocuments)
                                .sum());
        root.withObject("/indices/store")
                .put(
                        "size_in_bytes",
                        copies.stream().mapToLong(CopyUsage::getStoreBytes).sum())
                .put("reserved_in_bytes", 0);
        root.withObject("/indices/id_cache")
                .put(
                        "memory_size_in_bytes",
                        copies.stream().mapToLong(CopyUsage::getLinkTableBytes).sum());
        root.withObject("/indices/segments")
                .put("count", copies.stream().mapToLong(CopyUsage::getSegments).sum());
        root.withObject("/jvm").put("uptime_in_millis", stats.getUptimeMillis());
        root.withObject("/jvm/mem")
                .put("heap_used_in_bytes", stats.getHeapUsedBytes())
                .put("heap_used_percent", 100 * stats.getHeapUsedBytes() / Math.max(1, stats.getHeapMaxBytes()))
                .put("heap_max_in_bytes", stats.getHeapMaxBytes());
        root.withObject("/jvm/threads").put("count", stats.getThreads());
        root.withObject("/fs/total")
                .put("total_in_bytes", stats.getDiskTotalBytes())
                .put("available_in_bytes", stats.getDiskFreeBytes());
        // A node has one data folder.
        root.withArray("/fs/data").add(root.at("/fs/total"));
        ObjectNode process = root.withObject("/process");
        // A node of the first release does not report these.
        if (stats.getMaxOpenFiles() != 0) {
            process.put("open_file_descriptors", stats.getOpenFiles())
                    .put("max_file_descriptors", stats.getMaxOpenFiles());
        }
        stats.getBufferPoolsMap()
                .forEach((name, pool) -> root.withObject("/jvm/buffer_pools")
                        .putObject(name)
                        .put("count", pool.getCount())
                        .put("used_in_bytes", pool.getUsedBytes())
                        .put("total_capacity_in_bytes", pool.getCapacityBytes()));
        root.withObject("/os").put("available_processors", stats.getProcessors());
        root.withObject("/os/mem")
                .put("total_in_bytes", stats.getMemoryTotalBytes())
                .put("free_in_bytes", stats.getMemoryFreeBytes());
        root.withObject("/os/cpu").put("percent", stats.getCpuPercent());
        root.withObject("/os/cpu/load_average").put("1m", stats.getLoadAverage());
        if (stats.hasLoadAverage5M()) {
            root.withObject("/os/cpu/load_average")
                    .put("5m", stats.getLoadAverage5M())
                    .put("15m", stats.getLoadAverage15M());
        }
        return root;
    }
}
