package dev.kindred.rest.cluster;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.ClusterInfoRequest;
import dev.kindred.proto.v1.ClusterInfoResponse;
import dev.kindred.proto.v1.ClusterNode;
import dev.kindred.proto.v1.IndexDescription;
import dev.kindred.proto.v1.IndexShards;
import dev.kindred.proto.v1.ListShardsRequest;
import dev.kindred.proto.v1.ListShardsResponse;
import dev.kindred.proto.v1.NodeRole;
import dev.kindred.proto.v1.ShardCopy;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.indices.IndexRoutes;
import dev.kindred.rest.indices.StateMetadataJson;
import dev.kindred.rest.json.Json;
import dev.kindred.rest.json.JsonOutput;
import io.grpc.Channel;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** {@code _cluster/state}, put together from the listings of nodes, shards, indices and templates. */
final class StateRoute {
    private static final Set<String> METRICS = ImmutableSet.of(
            "version",
            "master_node",
            "cluster_manager_node",
            "blocks",
            "nodes",
            "metadata",
            "routing_table",
            "routing_nodes",
            "customs");

    private final Set<String> metrics;
    private final boolean flat;
    private final ListShardsRequest listing;

    private StateRoute(RestRequest request) {
        List<String> asked = request.pathList("metrics");
        for (String metric : asked) {
            if (!METRICS.contains(metric) && !metric.equals("_all")) {
                throw KindredException.unsupported("the part [" + metric + "] of the state; it has " + METRICS);
            }
        }
        request.applyTimeouts();
        this.metrics = asked.isEmpty() || asked.contains("_all") ? METRICS : Set.copyOf(asked);
        this.flat = request.flag("flat_settings");
        this.listing = ListShardsRequest.newBuilder()
                .setIndices(request.indices().toBuilder()
                        .setIgnoreUnavailable(
                                request.optionalFlag("ignore_unavailable").orElse(true)))
                .setLocal(request.flag("local"))
                .build();
    }

    static Route.Call prepare(RestRequest request) {
        StateRoute route = new StateRoute(request);
        return api -> RestResponse.ok(json -> route.write(json, api));
    }

    private void write(JsonGenerator json, Channel api) throws IOException {
        ListShardsResponse shards = ClusterGrpc.newBlockingStub(api).listShards(listing);
        ClusterInfoResponse info = ClusterGrpc.newBlockingStub(api).info(ClusterInfoRequest.getDefaultInstance());
        RoutingJson routing = new RoutingJson(api);
        json.writeStringField("cluster_name", info.getClusterName());
        json.writeStringField("cluster_uuid", info.getClusterUuid());
        if (metrics.contains("version")) {
            json.writeNumberField("version", shards.getStateVersion());
            // The masters agree on one sequence of states, so a version names one.
            json.writeStringField("state_uuid", info.getClusterUuid() + "-" + shards.getStateVersion());
        }
        for (String name : List.of("master_node", "cluster_manager_node")) {
            if (metrics.contains(name)) {
                json.writeStringField(
                        name,
                        routing.nodes().stream()
                                .filter(ClusterNode::getElectedMaster)
                                .map(ClusterNode::getId)
                                .findAny()
                                .orElse(null));
            }
        }
        List<IndexDescription> indices = metrics.contains("blocks") || metrics.contains("metadata")
                ? IndexRoutes.describe(api, listing.getIndices())
                : List.of();
        if (metrics.contains("blocks")) {
            StateMetadataJson.writeBlocks(json, indices);
        }
        if (metrics.contains("nodes")) {
            json.writeObjectField("nodes", routing.describeNodes(id -> true));
        }
        if (metrics.contains("metadata")) {
            json.writeObjectFieldStart("metadata");
            json.writeStringField("cluster_uuid", info.getClusterUuid());
            json.writeObjectFieldStart("cluster_coordination");
            JsonOutput.writeStringsField(
                    json,
                    "last_committed_config",
                    routing.nodes().stream()
                            .filter(ClusterNode::getVoter)
                            .map(ClusterNode::getId)
                            .toList());
            JsonOutput.writeStringsField(json, "voting_config_exclusions", List.of());
            json.writeEndObject();
            StateMetadataJson.writeTemplates(json, api, flat);
            StateMetadataJson.writeIndices(json, indices, flat);
            json.writeEndObject();
        }
        writeRouting(json, shards, routing);
    }

    private void writeRouting(JsonGenerator json, ListShardsResponse shards, RoutingJson routing) throws IOException {
        ObjectNode byIndex = Json.MAPPER.createObjectNode();
        ObjectNode byNode = Json.MAPPER.createObjectNode();
        ArrayNode unassigned = Json.MAPPER.createArrayNode();
        routing.nodes().stream()
                .filter(node -> node.getRolesList().contains(NodeRole.NODE_ROLE_DATA))
                .forEach(node -> byNode.putArray(node.getId()));
        for (IndexShards index : shards.getIndicesList()) {
            ObjectNode byShard = byIndex.putObject(index.getIndex()).putObject("shards");
            for (ShardCopy copy : index.getCopiesList()) {
                ObjectNode described = routing.describe(index.getIndex(), copy);
                byShard.withArrayProperty(Integer.toString(copy.getShard())).add(described);
                (copy.getNodeId().isEmpty() ? unassigned : byNode.withArrayProperty(copy.getNodeId())).add(described);
            }
        }
        if (metrics.contains("routing_table")) {
            json.writeObjectField("routing_table", Map.of("indices", byIndex));
        }
        if (metrics.contains("routing_nodes")) {
            json.writeObjectField("routing_nodes", ImmutableMap.of("unassigned", unassigned, "nodes", byNode));
        }
    }
}
