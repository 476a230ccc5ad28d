package dev.kindred.rest.cluster;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Strings;
import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.ClusterNode;
import dev.kindred.proto.v1.CopyState;
import dev.kindred.proto.v1.ListNodesRequest;
import dev.kindred.proto.v1.ShardCopy;
import dev.kindred.rest.json.Json;
import io.grpc.Channel;
import java.util.List;
import java.util.function.Predicate;

/** Nodes and shard copies as the routes that show where shards are describe them. */
final class RoutingJson {
    private final List<ClusterNode> nodes;

    RoutingJson(Channel api) {
        this.nodes = ClusterGrpc.newBlockingStub(api)
                .listNodes(ListNodesRequest.getDefaultInstance())
                .getNodesList();
    }

    List<ClusterNode> nodes() {
        return nodes;
    }

    /** The nodes that a test picks, by id. */
    ObjectNode describeNodes(Predicate<String> pickedIds) {
        ObjectNode described = Json.MAPPER.createObjectNode();
        for (ClusterNode node : nodes) {
            if (pickedIds.test(node.getId())) {
                ObjectNode attributes = described
                        .putObject(node.getId())
                        .put("name", node.getName())
                        .put("ephemeral_id", node.getId())
                        .put("transport_address", ClusterWords.address(node, node.getGrpcPort()))
                        .putObject("attributes");
                if (!node.getZone().isEmpty()) {
                    attributes.put("zone", node.getZone());
                }
            }
        }
        return described;
    }

    ObjectNode describe(String index, ShardCopy copy) {
        String destination = nodes.stream()
                .filter(node -> node.getName().equals(copy.getRelocatingTo()))
                .map(ClusterNode::getId)
                .findAny()
                .orElse(null);
        ObjectNode described = Json.MAPPER
                .createObjectNode()
                .put("state", ClusterWords.of(copy.getState()))
                .put("primary", copy.getPrimary())
                .put("node", Strings.emptyToNull(copy.getNodeId()))
                .put("relocating_node", destination)
                .put("shard", copy.getShard())
                .put("index", index);
        if (copy.getState() == CopyState.COPY_STATE_UNASSIGNED) {
            described
                    .putObject("unassigned_info")
                    .put("reason", ClusterWords.of(copy.getUnassignedReason()))
                    .put("details", copy.getExplanation());
        }
        return described;
    }
}
