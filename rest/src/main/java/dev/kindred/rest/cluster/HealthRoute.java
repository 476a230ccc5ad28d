package dev.kindred.rest.cluster;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.collect.ImmutableMap;
import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.ClusterHealthRequest;
import dev.kindred.proto.v1.ClusterHealthResponse;
import dev.kindred.proto.v1.HealthCounts;
import dev.kindred.proto.v1.IndexHealth;
import dev.kindred.rest.dialect.Dialect;
import dev.kindred.rest.dialect.RequestDialect;
import dev.kindred.rest.http.Hint;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.json.JsonOutput;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.List;

/** {@code _cluster/health}. */
final class HealthRoute {
    private static final int REQUEST_TIMEOUT = 408;

    private enum Level {
        CLUSTER,
        INDICES,
        SHARDS
    }

    private HealthRoute() {}

    static Route.Call prepare(RestRequest request) {
        ClusterHealthRequest.Builder health = ClusterHealthRequest.newBuilder()
                .setIndices(request.indices())
                .setLocal(request.flag("local"))
                .setWaitForNoRelocatingShards(request.flag("wait_for_no_relocating_shards"))
                .setWaitForNoInitializingShards(request.flag("wait_for_no_initializing_shards"));
        request.read("wait_for_status", ClusterWords::status, health::setWaitForStatus);
        request.read("wait_for_nodes", JsonValue::asString, health::setWaitForNodes);
        request.read("wait_for_active_shards", JsonValue::asString, health::setWaitForActiveShards);
        for (String name : List.of("master_timeout", "cluster_manager_timeout", "timeout")) {
            request.read(name, JsonValue::asDuration, timeout -> health.setTimeoutMillis(timeout.toMillis()));
        }
        request.accept(Hint.WAIT_FOR_EVENTS);
        request.acceptOnly("ensure_node_weighed_in", "false");
        Level level = request.parameter("level")
                .map(value -> value.asChoice(
                        ImmutableMap.of("cluster", Level.CLUSTER, "indices", Level.INDICES, "shards", Level.SHARDS)))
                .orElse(Level.CLUSTER);
        return api -> {
            ClusterHealthResponse response = ClusterGrpc.newBlockingStub(api).health(health.build());
            return RestResponse.object(
                    response.getTimedOut() ? REQUEST_TIMEOUT : 200, json -> write(json, response, level));
        };
    }

    private static void write(JsonGenerator json, ClusterHealthResponse health, Level level) throws IOException {
        HealthCounts counts = health.getCounts();
        json.writeStringField("cluster_name", health.getClusterName());
        json.writeStringField("status", ClusterWords.of(counts.getStatus()));
        json.writeBooleanField("timed_out", health.getTimedOut());
        json.writeNumberField("number_of_nodes", health.getNodes());
        json.writeNumberField("number_of_data_nodes", health.getDataNodes());
        json.writeBooleanField("discovered_master", health.getHasMaster());
        json.writeBooleanField("discovered_cluster_manager", health.getHasMaster());
        json.writeNumberField("active_primary_shards", counts.getActivePrimaries());
        writeCopies(
                json,
                counts,
                health.getIndicesList().stream()
                        .mapToInt(IndexHealth::getShardsCount)
                        .sum());
        json.writeNumberField("delayed_unassigned_shards", counts.getDelayed());
        json.writeNumberField("number_of_pending_tasks", 0);
        json.writeNumberField("number_of_in_flight_fetch", 0);
        json.writeNumberField("task_max_waiting_in_queue_millis", 0);
        json.writeNumberField("active_shards_percent_as_number", ClusterWords.activePercent(counts));
        if (health.getWarningsCount() > 0) {
            JsonOutput.writeStringsField(json, "warnings", health.getWarningsList());
        }
        if (level != Level.CLUSTER) {
            json.writeObjectFieldStart("indices");
            for (IndexHealth index : health.getIndicesList()) {
                writeIndex(json, index, level);
            }
            json.writeEndObject();
        }
    }

    private static void writeIndex(JsonGenerator json, IndexHealth index, Level level) throws IOException {
        json.writeObjectFieldStart(index.getIndex());
        json.writeStringField("status", ClusterWords.of(index.getCounts().getStatus()));
        json.writeNumberField("number_of_shards", index.getShardsCount());
        json.writeNumberField("number_of_replicas", index.getReplicas());
        json.writeNumberField("active_primary_shards", index.getCounts().getActivePrimaries());
        writeCopies(json, index.getCounts(), index.getShardsCount());
        if (level == Level.SHARDS) {
            json.writeObjectFieldStart("shards");
            for (int number = 0; number < index.getShardsCount(); number++) {
                HealthCounts shard = index.getShards(number);
                json.writeObjectFieldStart(Integer.toString(number));
                json.writeStringField("status", ClusterWords.of(shard.getStatus()));
                json.writeBooleanField("primary_active", shard.getActivePrimaries() > 0);
                writeCopies(json, shard, 1);
                json.writeEndObject();
            }
            json.writeEndObject();
        }
        json.writeEndObject();
    }

    private static void writeCopies(JsonGenerator json, HealthCounts counts, int shards) throws IOException {
        json.writeNumberField("active_shards", counts.getActive());
        json.writeNumberField("relocating_shards", counts.getRelocating());
        json.writeNumberField("initializing_shards", counts.getInitializing());
        json.writeNumberField("unassigned_shards", counts.getUnassigned());
        if (RequestDialect.current().dialect() == Dialect.ELASTICSEARCH_8) {
            json.writeNumberField("unassigned_primary_shards", shards - counts.getActivePrimaries());
        }
    }
}
