package dev.kindred.rest.snapshots;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.proto.v1.CreateSnapshotRequest;
import dev.kindred.proto.v1.DeleteSnapshotsRequest;
import dev.kindred.proto.v1.GetSnapshotsRequest;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.RestoreSnapshotRequest;
import dev.kindred.proto.v1.RestoreSnapshotResponse;
import dev.kindred.proto.v1.SnapshotDescription;
import dev.kindred.proto.v1.SnapshotsGrpc;
import dev.kindred.rest.http.Hint;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.indices.SettingsJson;
import dev.kindred.rest.json.Json;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.util.List;

/** Takes, lists, deletes and restores snapshots. */
public final class SnapshotRoutes {
    private static final String PATH = "/_snapshot/{repository}/{snapshot}";

    private SnapshotRoutes() {}

    public static void addTo(Router router) {
        router.add("PUT POST", SnapshotRoutes::create, PATH);
        router.add("GET", SnapshotRoutes::get, PATH);
        router.add("DELETE", SnapshotRoutes::delete, PATH);
        router.add("POST", SnapshotRoutes::restore, PATH + "/_restore");
    }

    private static Route.Call create(RestRequest request) {
        JsonObject body = request.json();
        CreateSnapshotRequest.Builder create = CreateSnapshotRequest.newBuilder()
                .setRepository(request.path("repository"))
                .setSnapshot(request.path("snapshot"))
                .setIndices(readIndices(body))
                .setWaitForCompletion(readWait(request));
        body.read("include_global_state", JsonValue::asBoolean, include -> create.setOmitTemplates(!include));
        body.read(
                "metadata",
                JsonValue::asObject,
                notes -> notes.rest()
                        .forEach(note ->
                                create.putMetadata(note.name(), note.value().asScalar())));
        body.acceptOnly("partial", false);
        body.finish();
        return api -> {
            SnapshotDescription snapshot = SnapshotsGrpc.newBlockingStub(api).createSnapshot(create.build());
            return answer(create.getWaitForCompletion(), json -> SnapshotJson.write(json, snapshot));
        };
    }

    private static Route.Call get(RestRequest request) {
        request.applyTimeouts();
        boolean verbose = request.optionalFlag("verbose").orElse(true);
        GetSnapshotsRequest get = GetSnapshotsRequest.newBuilder()
                .setRepository(request.path("repository"))
                .addAllNames(request.pathList("snapshot"))
                .setIgnoreUnavailable(request.flag("ignore_unavailable"))
                .build();
        return api -> RestResponse.ok(json -> {
            json.writeArrayFieldStart("snapshots");
            for (SnapshotDescription snapshot :
                    SnapshotsGrpc.newBlockingStub(api).getSnapshots(get).getSnapshotsList()) {
                if (verbose) {
                    SnapshotJson.write(json, snapshot);
                } else {
                    SnapshotJson.writeBrief(json, snapshot);
                }
            }
            json.writeEndArray();
        });
    }

    private static Route.Call delete(RestRequest request) {
        request.applyTimeouts();
        DeleteSnapshotsRequest delete = DeleteSnapshotsRequest.newBuilder()
                .setRepository(request.path("repository"))
                .addAllNames(request.pathList("snapshot"))
                .build();
        return Route.acknowledged(api -> SnapshotsGrpc.newBlockingStub(api).deleteSnapshots(delete));
    }

    private static Route.Call restore(RestRequest request) {
        JsonObject body = request.json();
        RestoreSnapshotRequest.Builder restore = RestoreSnapshotRequest.newBuilder()
                .setRepository(request.path("repository"))
                .setSnapshot(request.path("snapshot"))
                .setIndices(readIndices(body))
                .setWaitForCompletion(readWait(request));
        body.read("rename_pattern", JsonValue::asString, restore::setRenamePattern);
        body.read("rename_replacement", JsonValue::asString, restore::setRenameReplacement);
        body.read("include_aliases", JsonValue::asBoolean, include -> restore.setOmitAliases(!include));
        body.read("include_global_state", JsonValue::asBoolean, restore::setIncludeTemplates);
        body.read(
                "index_settings",
                SettingsJson::read,
                update -> restore.setSettings(update.getSettings()).addAllResetSettings(update.getResetList()));
        body.read("ignore_index_settings", SnapshotRoutes::readResets, restore::addAllResetSettings);
        body.acceptOnly("partial", false);
        body.finish();
        return api -> {
            RestoreSnapshotResponse restored =
                    SnapshotsGrpc.newBlockingStub(api).restoreSnapshot(restore.build());
            return answer(
                    restore.getWaitForCompletion(),
                    json -> SnapshotJson.writeRestored(json, restore.getSnapshot(), restored));
        };
    }

    /** A timeout is about reaching the masters, so it must not cut short the wait for the files. */
    private static boolean readWait(RestRequest request) {
        boolean wait = request.flag("wait_for_completion");
        if (wait) {
            List.of("cluster_manager_timeout", "master_timeout")
                    .forEach(name -> request.read(name, JsonValue::asDuration, unused -> {}));
        } else {
            request.applyTimeouts();
        }
        return wait;
    }

    private static IndexSelector.Builder readIndices(JsonObject body) {
        IndexSelector.Builder indices = IndexSelector.newBuilder();
        body.read(
                "indices",
                JsonValue::asList,
                items -> items.forEach(item -> indices.addAllNames(item.asCommaSeparated())));
        body.read("ignore_unavailable", JsonValue::asBoolean, indices::setIgnoreUnavailable);
        body.read("allow_no_indices", JsonValue::asBoolean, allow -> indices.setRequireMatch(!allow));
        body.read("expand_wildcards", RestRequest::readStates, indices::setExpand);
        body.optional("ignore_throttled").ifPresent(Hint.IGNORE_THROTTLED::check);
        return indices;
    }

    /** To ignore a setting is to give it as null. */
    private static List<String> readResets(JsonValue names) {
        ObjectNode nulls = Json.MAPPER.createObjectNode();
        names.asList().forEach(item -> item.asCommaSeparated().forEach(nulls::putNull));
        return SettingsJson.read(new JsonValue(nulls, names.path())).getResetList();
    }

    private static RestResponse answer(boolean waited, RestResponse.Content snapshot) {
        return RestResponse.ok(json -> {
            if (waited) {
                json.writeFieldName("snapshot");
                snapshot.write(json);
            } else {
                json.writeBooleanField("accepted", true);
            }
        });
    }
}
