package dev.kindred.rest.cluster;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.CopyState;
import dev.kindred.proto.v1.ExplainAllocationRequest;
import dev.kindred.proto.v1.ExplainAllocationResponse;
import dev.kindred.proto.v1.NodeDecision;
import dev.kindred.proto.v1.ShardCopy;
import dev.kindred.proto.v1.UnassignedReason;
import dev.kindred.rest.http.Hint;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonOutput;
import java.io.IOException;
import java.util.Locale;

/** {@code _cluster/allocation/explain}. */
final class AllocationRoute {
    private AllocationRoute() {}

    static Route.Call prepare(RestRequest request) {
        request.accept(Hint.INCLUDE_YES_DECISIONS);
        request.acceptOnly("include_disk_info", "false");
        ExplainAllocationRequest.Builder explain = ExplainAllocationRequest.newBuilder();
        JsonObject body = request.json();
        if (body.has("index") || body.has("shard") || body.has("primary")) {
            explain.setIndex(body.required("index").asString())
                    .setShard(body.required("shard").asInt())
                    .setPrimary(body.required("primary").asBoolean());
        }
        body.finish();
        return api -> {
            ExplainAllocationResponse response =
                    ClusterGrpc.newBlockingStub(api).explainAllocation(explain.build());
            return RestResponse.ok(json -> write(json, response));
        };
    }

    private static void write(JsonGenerator json, ExplainAllocationResponse response) throws IOException {
        ShardCopy copy = response.getCopy();
        json.writeStringField("index", response.getIndex());
        json.writeNumberField("shard", copy.getShard());
        json.writeBooleanField("primary", copy.getPrimary());
        json.writeStringField("current_state", ClusterWords.of(copy.getState()).toLowerCase(Locale.ROOT));
        if (copy.getState() == CopyState.COPY_STATE_UNASSIGNED) {
            json.writeObjectFieldStart("unassigned_info");
            json.writeStringField("reason", ClusterWords.of(copy.getUnassignedReason()));
            json.writeEndObject();
            boolean possible = response.getDecisionsList().stream()
                    .anyMatch(node -> node.getObstacle().isEmpty());
            boolean kept = copy.getUnassignedReason() == UnassignedReason.UNASSIGNED_REASON_NODE_LEFT;
            json.writeStringField("can_allocate", !possible ? "no" : kept ? "allocation_delayed" : "yes");
            json.writeStringField("allocate_explanation", copy.getExplanation());
        } else {
            json.writeObjectFieldStart("current_node");
            json.writeStringField("id", copy.getNodeId());
            json.writeStringField("name", copy.getNodeName());
            json.writeEndObject();
            JsonOutput.writeUnlessEmpty(json, "explanation", copy.getExplanation());
        }
        json.writeArrayFieldStart("node_allocation_decisions");
        for (NodeDecision decision : response.getDecisionsList()) {
            writeDecision(json, decision);
        }
        json.writeEndArray();
    }

    private static void writeDecision(JsonGenerator json, NodeDecision decision) throws IOException {
        json.writeStartObject();
        json.writeStringField("node_id", decision.getNodeId());
        json.writeStringField("node_name", decision.getNodeName());
        json.writeStringField("node_decision", decision.getObstacle().isEmpty() ? "yes" : "no");
        json.writeArrayFieldStart("deciders");
        if (!decision.getObstacle().isEmpty()) {
            json.writeStartObject();
            json.writeStringField("decider", "allocator");
            json.writeStringField("decision", "NO");
            json.writeStringField("explanation", decision.getObstacle());
            json.writeEndObject();
        }
        json.writeEndArray();
        json.writeEndObject();
    }
}
