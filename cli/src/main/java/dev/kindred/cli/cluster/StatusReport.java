package dev.kindred.cli.cluster;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.net.HostAndPort;
import dev.kindred.cli.terminal.TerminalText;
import dev.kindred.cli.terminal.TextTable;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.ClusterHealthRequest;
import dev.kindred.proto.v1.ClusterHealthResponse;
import dev.kindred.proto.v1.ClusterNode;
import dev.kindred.proto.v1.CopyState;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.HealthCounts;
import dev.kindred.proto.v1.HealthStatus;
import dev.kindred.proto.v1.IndexShards;
import dev.kindred.proto.v1.ListNodesRequest;
import dev.kindred.proto.v1.ListNodesResponse;
import dev.kindred.proto.v1.ListShardsRequest;
import dev.kindred.proto.v1.ShardCopy;
import dev.kindred.rest.json.Json;
import dev.kindred.rest.json.JsonOutput;
import io.grpc.Channel;
import io.grpc.StatusRuntimeException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/** What {@code kindred status} shows, for people or for scripts. */
record StatusReport(ClusterHealthResponse health, ListNodesResponse nodes, List<IndexShards> indices) {
    private static final long MASTER_WAIT_SECONDS = 10;

    /** Without a master it reports the last state that the node saw, which is when a report is wanted most. */
    static StatusReport fetch(Channel api) {
        ClusterGrpc.ClusterBlockingStub cluster = ClusterGrpc.newBlockingStub(api);
        ClusterHealthResponse health;
        try {
            health = cluster.withDeadlineAfter(MASTER_WAIT_SECONDS, TimeUnit.SECONDS)
                    .health(ClusterHealthRequest.getDefaultInstance());
        } catch (StatusRuntimeException e) {
            ErrorCode code = Statuses.toException(e).code();
            if (code != ErrorCode.NO_MASTER && code != ErrorCode.TIMED_OUT) {
                throw e;
            }
            health = cluster
                    .withDeadlineAfter(MASTER_WAIT_SECONDS, TimeUnit.SECONDS)
                    .health(ClusterHealthRequest.newBuilder().setLocal(true).build())
                    .toBuilder()
                    .setHasMaster(false)
                    .build();
        }
        return new StatusReport(
                health,
                cluster.listNodes(
                        ListNodesRequest.newBuilder().setIncludeLost(true).build()),
                cluster.listShards(ListShardsRequest.newBuilder()
                                .setUsage(true)
                                .setLocal(true)
                                .build())
                        .getIndicesList());
    }

    /** Whether every shard takes writes, and the cluster can be changed. */
    boolean isServing() {
        return health.getHasMaster() && health.getCounts().getStatus() != HealthStatus.HEALTH_STATUS_RED;
    }

    void print(PrintWriter out) {
        HealthCounts counts = health.getCounts();
        if (!health.getHasMaster()) {
            out.println(
                    "No majority of the masters answers. This is the last state that the node saw, and may be out of date.");
        }
        out.printf(
                Locale.ROOT,
                "Status: %s. %s; copies: %d active, %d initializing, %d relocating, %d unassigned.%n",
                status(),
                TerminalText.count(health.getNodes(), "node"),
                counts.getActive(),
                counts.getInitializing(),
                counts.getRelocating(),
                counts.getUnassigned());
        health.getWarningsList().forEach(warning -> out.println("Warning: " + warning));
        TextTable nodeTable = new TextTable("NODE", "ADDRESS", "ROLES", "ZONE", "VERSION", "COPIES", "LEADS", "STATE");
        for (ClusterNode node : nodes.getNodesList()) {
            nodeTable.add(
                    node.getName(),
                    address(node),
                    String.join(",", roles(node)),
                    node.getZone().isEmpty() ? "-" : node.getZone(),
                    node.getVersion(),
                    node.getCopies(),
                    node.getLeaders(),
                    state(node));
        }
        nodeTable.print(out);
        TextTable indexTable = new TextTable("INDEX", "STATUS", "SHARDS", "REPLICAS", "DOCUMENTS", "SIZE");
        TextTable copyTable = new TextTable("INDEX", "SHARD", "COPY", "WHY");
        for (IndexShards index : indices) {
            indexTable.add(
                    index.getIndex(),
                    word(index.getStatus()),
                    index.getShards(),
                    index.getReplicas(),
                    String.format(Locale.ROOT, "%,d", documents(index)),
                    JsonOutput.formatBytes(bytes(index)));
            unsettled(index)
                    .forEach(copy ->
                            copyTable.add(index.getIndex(), copy.getShard(), word(copy.getState()), explanation(copy)));
        }
        indexTable.print(out);
        copyTable.print(out);
    }

    ObjectNode toJson() {
        ObjectNode root = Json.MAPPER
                .createObjectNode()
                .put("status", status())
                .put("has_master", health.getHasMaster())
                .put("feature_level", nodes.getFeatureLevel());
        health.getWarningsList().forEach(root.putArray("warnings")::add);
        ArrayNode nodeList = root.putArray("nodes");
        for (ClusterNode node : nodes.getNodesList()) {
            ObjectNode listed = nodeList.addObject()
                    .put("id", node.getId())
                    .put("name", node.getName())
                    .put("address", address(node))
                    .put("zone", node.getZone())
                    .put("version", node.getVersion())
                    .put("elected_master", node.getElectedMaster())
                    .put("voter", node.getVoter())
                    .put("lost", node.getLost())
                    .put("draining", node.getDraining())
                    .put("copies", node.getCopies())
                    .put("leaders", node.getLeaders());
            roles(node).forEach(listed.putArray("roles")::add);
        }
        ArrayNode indexList = root.putArray("indices");
        for (IndexShards index : indices) {
            ArrayNode copies = indexList
                    .addObject()
                    .put("name", index.getIndex())
                    .put("status", word(index.getStatus()))
                    .put("shards", index.getShards())
                    .put("replicas", index.getReplicas())
                    .put("documents", documents(index))
                    .put("size_in_bytes", bytes(index))
                    .putArray("unsettled_copies");
            unsettled(index)
                    .forEach(copy -> copies.addObject()
                            .put("shard", copy.getShard())
                            .put("state", word(copy.getState()))
                            .put("explanation", explanation(copy)));
        }
        return root;
    }

    private String status() {
        return health.getHasMaster() ? word(health.getCounts().getStatus()) : "unknown";
    }

    private static List<ShardCopy> unsettled(IndexShards index) {
        return index.getCopiesList().stream()
                .filter(copy -> copy.getState() != CopyState.COPY_STATE_STARTED)
                .toList();
    }

    private static String explanation(ShardCopy copy) {
        return switch (copy.getState()) {
            case COPY_STATE_RELOCATING ->
                "it is moving from [" + copy.getNodeName() + "] to [" + copy.getRelocatingTo() + "]";
            case COPY_STATE_INITIALIZING -> "on [" + copy.getNodeName() + "] " + copy.getExplanation();
            case COPY_STATE_UNASSIGNED, COPY_STATE_STARTED, UNRECOGNIZED -> copy.getExplanation();
        };
    }

    private static long documents(IndexShards index) {
        return index.getCopiesList().stream()
                .filter(ShardCopy::getPrimary)
                .mapToLong(copy -> copy.getUsage().getDocuments())
                .sum();
    }

    private static long bytes(IndexShards index) {
        return index.getCopiesList().stream()
                .mapToLong(copy -> copy.getUsage().getStoreBytes())
                .sum();
    }

    private static String state(ClusterNode node) {
        return (node.getLost() ? "lost" : "up")
                + (node.getElectedMaster() ? ", leads the masters" : "")
                + (node.getDraining() ? ", draining" : "")
                + (node.getYielding() && !node.getLost() ? ", yields leadership" : "");
    }

    private static String address(ClusterNode node) {
        return HostAndPort.fromParts(node.getHost(), node.getGrpcPort()).toString();
    }

    private static List<String> roles(ClusterNode node) {
        return node.getRolesList().stream().sorted().map(StatusReport::word).toList();
    }

    /** The last word of a constant's name, as in "green" or "master". */
    private static String word(Enum<?> constant) {
        return constant.name().substring(constant.name().lastIndexOf('_') + 1).toLowerCase(Locale.ROOT);
    }
}
