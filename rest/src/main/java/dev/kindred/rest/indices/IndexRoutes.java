package dev.kindred.rest.indices;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.collect.Maps;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.CreateIndexRequest;
import dev.kindred.proto.v1.CreateIndexResponse;
import dev.kindred.proto.v1.DeleteIndicesRequest;
import dev.kindred.proto.v1.GetIndicesRequest;
import dev.kindred.proto.v1.IndexDescription;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.IndicesGrpc;
import dev.kindred.proto.v1.UpdateIndexSettingsRequest;
import dev.kindred.rest.documents.WriteParameters;
import dev.kindred.rest.http.Hint;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import io.grpc.Channel;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** Creates, describes and deletes indices, and reads and changes their settings. */
public final class IndexRoutes {
    private IndexRoutes() {}

    public static void addTo(Router router) {
        router.add("PUT", IndexRoutes::create, "/{index}");
        router.add("DELETE", IndexRoutes::delete, "/{index}");
        router.add("HEAD", IndexRoutes::exists, "/{index}");
        router.add("GET", request -> get(request, request.indices()), "/{index}");
        router.add(
                "GET",
                IndexRoutes::getSettings,
                "/_settings",
                "/_settings/{name}",
                "/{index}/_settings",
                "/{index}/_settings/{name}");
        router.add("PUT", IndexRoutes::putSettings, "/_settings", "/{index}/_settings");
    }

    private static Route.Call create(RestRequest request) {
        request.applyTimeouts();
        request.accept(Hint.INCLUDE_TYPE_NAME);

        CreateIndexRequest create = CreateIndexRequest.newBuilder()
                .setIndex(request.path("index"))
                .setRequiredCopies(WriteParameters.requiredCopies(request))
                .setDefinition(DefinitionJson.read(request.json()))
                .build();
        return api -> {
            CreateIndexResponse response = IndicesGrpc.newBlockingStub(api).createIndex(create);
            return RestResponse.ok(json -> {
                json.writeBooleanField("acknowledged", true);
                json.writeBooleanField("shards_acknowledged", response.getShardsReady());
                json.writeStringField("index", response.getIndex());
            });
        };
    }

    private static Route.Call delete(RestRequest request) {
        request.applyTimeouts();
        DeleteIndicesRequest delete =
                DeleteIndicesRequest.newBuilder().setIndices(request.indices()).build();
        return Route.acknowledged(api -> IndicesGrpc.newBlockingStub(api).deleteIndices(delete));
    }

    private static Route.Call exists(RestRequest request) {
        request.readsClusterState();
        request.accept(Hint.INCLUDE_TYPE_NAME);
        // These shape a body, and this answer has none.
        request.optionalFlag("flat_settings");
        request.optionalFlag("include_defaults");
        IndexSelector indices = request.indices();
        return api -> RestResponse.exists(!describe(api, indices).isEmpty());
    }

    /** Describes indices in full. */
    public static Route.Call get(RestRequest request, IndexSelector indices) {
        boolean flat = request.flag("flat_settings");
        return perIndex(request, indices, (json, index) -> {
            DefinitionJson.writeAliasesField(json, index.getDefinition().getAliasesList());
            DefinitionJson.writeMappingsField(json, index.getDefinition().getMapping());
            SettingsJson.writeField(json, SettingsJson.describe(index), flat);
        });
    }

    private static Route.Call getSettings(RestRequest request) {
        boolean flat = request.flag("flat_settings");
        List<String> names = request.pathList("name");
        boolean all = names.isEmpty() || names.contains("_all");
        return perIndex(
                request,
                request.indices(),
                (json, index) -> SettingsJson.writeField(
                        json,
                        Maps.filterKeys(SettingsJson.describe(index), key -> all || Wildcards.matchesAny(names, key)),
                        flat));
    }

    private static Route.Call putSettings(RestRequest request) {
        request.applyTimeouts();
        request.acceptOnly("preserve_existing", "false");
        request.optionalFlag("flat_settings"); // the answer has no settings to shape
        JsonObject body = request.json();
        Optional<JsonValue> wrapped = body.optional("settings");
        wrapped.ifPresent(settings -> body.finish());
        UpdateIndexSettingsRequest update = SettingsJson.read(wrapped.orElse(body.value()))
                .setIndices(request.indices())
                .build();
        return Route.acknowledged(api -> IndicesGrpc.newBlockingStub(api).updateIndexSettings(update));
    }

    private interface IndexContent {
        void write(JsonGenerator json, IndexDescription index) throws IOException;
    }

    private static Route.Call perIndex(RestRequest request, IndexSelector selector, IndexContent content) {
        request.readsClusterState();
        request.accept(Hint.INCLUDE_TYPE_NAME);
        request.acceptOnly("include_defaults", "false");
        return api -> RestResponse.ok(json -> {
            for (IndexDescription index : describe(api, selector)) {
                json.writeObjectFieldStart(index.getName());
                content.write(json, index);
                json.writeEndObject();
            }
        });
    }

    public static List<IndexDescription> describe(Channel api, IndexSelector indices) {
        return IndicesGrpc.newBlockingStub(api)
                .getIndices(GetIndicesRequest.newBuilder().setIndices(indices).build())
                .getIndicesList();
    }
}
