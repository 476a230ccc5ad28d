package dev.kindred.rest.cluster;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Multimaps;
import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.CopyState;
import dev.kindred.proto.v1.FindShardsRequest;
import dev.kindred.proto.v1.FoundIndex;
import dev.kindred.proto.v1.FoundShard;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.IndexShards;
import dev.kindred.proto.v1.ListShardsRequest;
import dev.kindred.proto.v1.SearchGrpc;
import dev.kindred.proto.v1.ShardCopy;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.json.Json;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonOutput;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.QueryJson;
import dev.kindred.rest.query.TargetJson;
import io.grpc.Channel;
import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** {@code _search_shards} and {@code _shard_stores}: where the copies of shards are. */
final class ShardRoutes {
    private static final Map<String, Set<String>> STATUSES = Map.of(
            "green",
            Set.of("green"),
            "yellow",
            Set.of("yellow"),
            "red",
            Set.of("red"),
            "all",
            Set.of("green", "yellow", "red"));

    private record Place(String index, int shard, String nodeId) {}

    private ShardRoutes() {}

    static Route.Call searchShards(RestRequest request) {
        request.readsClusterState();
        FindShardsRequest.Builder find = FindShardsRequest.newBuilder().setTarget(TargetJson.fromUrl(request));
        JsonObject body = request.json();
        body.read("slice", TargetJson::readSlice, find::setSlice);
        body.finish();
        return api -> {
            List<FoundIndex> found =
                    SearchGrpc.newBlockingStub(api).findShards(find.build()).getIndicesList();
            Map<Place, ShardCopy> copies = new HashMap<>();
            for (IndexShards index : list(api, find.getTarget().getIndices(), true)) {
                index.getCopiesList()
                        .forEach(copy ->
                                copies.put(new Place(index.getIndex(), copy.getShard(), copy.getNodeId()), copy));
            }
            RoutingJson routing = new RoutingJson(api);
            Set<String> nodeIds = new HashSet<>();
            ArrayNode shards = Json.MAPPER.createArrayNode();
            for (FoundIndex index : found) {
                for (FoundShard shard : index.getShardsList()) {
                    nodeIds.addAll(shard.getNodeIdsList());
                    shards.addArray()
                            .addAll(shard.getNodeIdsList().stream()
                                    .map(node -> copies.get(new Place(index.getIndex(), shard.getShard(), node)))
                                    .filter(Objects::nonNull)
                                    .map(copy -> routing.describe(index.getIndex(), copy))
                                    .toList());
                }
            }
            return RestResponse.ok(json -> {
                json.writeObjectField("nodes", routing.describeNodes(nodeIds::contains));
                json.writeObjectFieldStart("indices");
                for (FoundIndex index : found) {
                    writeIndex(json, index);
                }
                json.writeEndObject();
                json.writeObjectField("shards", shards);
            });
        };
    }

    private static void writeIndex(JsonGenerator json, FoundIndex index) throws IOException {
        json.writeObjectFieldStart(index.getIndex());
        if (index.getAliasesCount() > 0) {
            JsonOutput.writeStringsField(json, "aliases", index.getAliasesList());
        }
        if (index.hasFilter()) {
            json.writeFieldName("filter");
            QueryJson.write(json, index.getFilter());
        }
        json.writeEndObject();
    }

    static Route.Call shardStores(RestRequest request) {
        IndexSelector selector = request.indices();
        Set<String> statuses = new HashSet<>();
        for (String status :
                request.parameter("status").map(JsonValue::asCommaSeparated).orElse(List.of("yellow", "red"))) {
            statuses.addAll(JsonValue.ofText(status, "status").asChoice(STATUSES));
        }
        return api -> {
            RoutingJson routing = new RoutingJson(api);
            ObjectNode indices = Json.MAPPER.createObjectNode();
            for (IndexShards index : list(api, selector, false)) {
                Multimaps.index(index.getCopiesList(), ShardCopy::getShard)
                        .asMap()
                        .forEach((shard, copies) -> {
                            if (statuses.contains(statusOf(copies))) {
                                ArrayNode stores = indices.withObjectProperty(index.getIndex())
                                        .withObjectProperty("shards")
                                        .putObject(shard.toString())
                                        .putArray("stores");
                                copies.stream()
                                        .filter(ShardRoutes::isActive)
                                        .forEach(copy -> stores.add(routing.describeNodes(copy.getNodeId()::equals)
                                                .put("allocation", copy.getPrimary() ? "primary" : "replica")));
                            }
                        });
            }
            return RestResponse.ok(json -> json.writeObjectField("indices", indices));
        };
    }

    private static String statusOf(Collection<ShardCopy> copies) {
        if (copies.stream().allMatch(ShardRoutes::isActive)) {
            return "green";
        }
        return copies.stream().anyMatch(copy -> copy.getPrimary() && isActive(copy)) ? "yellow" : "red";
    }

    private static boolean isActive(ShardCopy copy) {
        return copy.getState() == CopyState.COPY_STATE_STARTED || copy.getState() == CopyState.COPY_STATE_RELOCATING;
    }

    private static List<IndexShards> list(Channel api, IndexSelector indices, boolean local) {
        return ClusterGrpc.newBlockingStub(api)
                .listShards(ListShardsRequest.newBuilder()
                        .setIndices(indices)
                        .setLocal(local)
                        .build())
                .getIndicesList();
    }
}
