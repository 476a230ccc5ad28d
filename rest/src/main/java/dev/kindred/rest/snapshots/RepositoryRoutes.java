package dev.kindred.rest.snapshots;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.DeleteRepositoryRequest;
import dev.kindred.proto.v1.GetRepositoriesRequest;
import dev.kindred.proto.v1.PutRepositoryRequest;
import dev.kindred.proto.v1.SnapshotRepository;
import dev.kindred.proto.v1.SnapshotsGrpc;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;

/** Registers, lists and forgets repositories. */
public final class RepositoryRoutes {
    private static final String SHARED_FOLDER = "fs";

    private RepositoryRoutes() {}

    public static void addTo(Router router) {
        router.add("PUT POST", RepositoryRoutes::put, "/_snapshot/{repository}");
        router.add("GET", RepositoryRoutes::get, "/_snapshot", "/_snapshot/{repository}");
        router.add("DELETE", RepositoryRoutes::delete, "/_snapshot/{repository}");
    }

    private static Route.Call put(RestRequest request) {
        request.applyTimeouts();
        JsonObject body = request.json();
        String type = body.required("type").asString();
        if (!type.equals(SHARED_FOLDER)) {
            throw KindredException.unsupported("the repository type [" + type + "]; use [fs]");
        }
        PutRepositoryRequest put = PutRepositoryRequest.newBuilder()
                .setRepository(
                        readSettings(body.required("settings").asObject()).setName(request.path("repository")))
                .setSkipVerification(!request.optionalFlag("verify").orElse(true))
                .build();
        body.finish();
        return Route.acknowledged(api -> SnapshotsGrpc.newBlockingStub(api).putRepository(put));
    }

    private static SnapshotRepository.Builder readSettings(JsonObject settings) {
        SnapshotRepository.Builder repository = SnapshotRepository.newBuilder()
                .setLocation(settings.required("location").asString());
        settings.read("readonly", JsonValue::asBoolean, repository::setReadOnly);
        settings.acceptOnly("compress", false);
        settings.finish();
        return repository;
    }

    private static Route.Call get(RestRequest request) {
        request.readsClusterState();
        GetRepositoriesRequest get = GetRepositoriesRequest.newBuilder()
                .addAllNames(request.pathList("repository"))
                .build();
        return api -> RestResponse.ok(json -> {
            for (SnapshotRepository repository :
                    SnapshotsGrpc.newBlockingStub(api).getRepositories(get).getRepositoriesList()) {
                json.writeObjectFieldStart(repository.getName());
                json.writeStringField("type", SHARED_FOLDER);
                json.writeObjectFieldStart("settings");
                json.writeStringField("location", repository.getLocation());
                if (repository.getReadOnly()) {
                    json.writeStringField("readonly", "true");
                }
                json.writeEndObject();
                json.writeEndObject();
            }
        });
    }

    private static Route.Call delete(RestRequest request) {
        request.applyTimeouts();
        DeleteRepositoryRequest delete = DeleteRepositoryRequest.newBuilder()
                .setName(request.path("repository"))
                .build();
        return Route.acknowledged(api -> SnapshotsGrpc.newBlockingStub(api).deleteRepository(delete));
    }
}
