package dev.kindred.rest.cluster;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Splitter;
import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.ClusterSettingsResponse;
import dev.kindred.proto.v1.GetClusterSettingsRequest;
import dev.kindred.proto.v1.UpdateClusterSettingsRequest;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.json.Json;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** {@code _cluster/settings}. Every setting is kept across restarts, so a transient one is a persistent one. */
final class ClusterSettingsRoutes {
    private ClusterSettingsRoutes() {}

    static Route.Call get(RestRequest request) {
        boolean flat = request.flag("flat_settings");
        boolean defaults = request.flag("include_defaults");
        request.applyTimeouts();
        return api -> {
            ClusterSettingsResponse response =
                    ClusterGrpc.newBlockingStub(api).getSettings(GetClusterSettingsRequest.getDefaultInstance());
            return RestResponse.ok(json -> {
                write(json, "persistent", response.getSettingsMap(), flat);
                write(json, "transient", Map.of(), flat);
                if (defaults) {
                    write(json, "defaults", response.getDefaultsMap(), flat);
                }
            });
        };
    }

    static Route.Call put(RestRequest request) {
        boolean flat = request.flag("flat_settings");
        request.applyTimeouts();
        JsonObject body = request.json();
        UpdateClusterSettingsRequest persistent = read(body, "persistent");
        UpdateClusterSettingsRequest passing = read(body, "transient");
        body.finish();
        return api -> {
            ClusterGrpc.newBlockingStub(api)
                    .updateSettings(persistent.toBuilder().mergeFrom(passing).build());
            return RestResponse.ok(json -> {
                json.writeBooleanField("acknowledged", true);
                write(json, "persistent", persistent.getSetMap(), flat);
                write(json, "transient", passing.getSetMap(), flat);
            });
        };
    }

    private static UpdateClusterSettingsRequest read(JsonObject body, String section) {
        UpdateClusterSettingsRequest.Builder update = UpdateClusterSettingsRequest.newBuilder();
        body.read(section, JsonValue::asObject, settings -> flatten("", settings, update));
        return update.build();
    }

    private static void flatten(String prefix, JsonObject settings, UpdateClusterSettingsRequest.Builder update) {
        for (JsonObject.Member member : settings.rest()) {
            String key = prefix + member.name();
            if (member.value().isObject()) {
                flatten(key + ".", member.value().asObject(), update);
            } else if (member.value().isNull()) {
                update.addReset(key);
            } else {
                update.putSet(key, member.value().asString());
            }
        }
    }

    private static void write(JsonGenerator json, String section, Map<String, String> settings, boolean flat)
            throws IOException {
        ObjectNode root = Json.MAPPER.createObjectNode();
        new TreeMap<>(settings).forEach((key, value) -> {
            List<String> path = flat ? List.of(key) : Splitter.on('.').splitToList(key);
            ObjectNode parent = root;
            for (String step : path.subList(0, path.size() - 1)) {
                parent = parent.withObjectProperty(step);
            }
            parent.put(path.getLast(), value);
        });
        json.writeFieldName(section);
        Json.MAPPER.writeTree(json, root);
    }
}
