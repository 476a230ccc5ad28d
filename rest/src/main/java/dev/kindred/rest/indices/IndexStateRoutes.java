package dev.kindred.rest.indices;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.collect.ImmutableMap;
import dev.kindred.proto.v1.IndexDescription;
import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.IndexStateRequest;
import dev.kindred.proto.v1.IndicesGrpc;
import dev.kindred.proto.v1.UpdateIndexSettingsRequest;
import dev.kindred.rest.documents.WriteParameters;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** Closes, opens and blocks indices. */
public final class IndexStateRoutes {
    private static final Map<String, IndexSettings> BLOCKS = Map.of(
            "read", IndexSettings.newBuilder().setBlockReads(true).build(),
            "write", IndexSettings.newBuilder().setBlockWrites(true).build(),
            "read_only", IndexSettings.newBuilder().setReadOnly(true).build(),
            "metadata", IndexSettings.newBuilder().setBlockMetadata(true).build());

    private IndexStateRoutes() {}

    public static void addTo(Router router) {
        router.add("POST", IndexStateRoutes::close, "/{index}/_close");
        router.add("POST", IndexStateRoutes::open, "/{index}/_open");
        router.add("PUT", IndexStateRoutes::block, "/{index}/_block/{block}");
    }

    private static Route.Call close(RestRequest request) {
        IndexStateRequest close = read(request, "open");
        return api -> {
            List<String> closed =
                    IndicesGrpc.newBlockingStub(api).closeIndices(close).getIndicesList();
            return RestResponse.ok(json -> {
                acknowledge(json);
                json.writeObjectFieldStart("indices");
                for (String index : closed) {
                    json.writeObjectField(index, Map.of("closed", true));
                }
                json.writeEndObject();
            });
        };
    }

    private static Route.Call open(RestRequest request) {
        IndexStateRequest open = read(request, "closed");
        return api -> {
            var unused = IndicesGrpc.newBlockingStub(api).openIndices(open);
            return RestResponse.ok(IndexStateRoutes::acknowledge);
        };
    }

    private static Route.Call block(RestRequest request) {
        request.applyTimeouts();
        UpdateIndexSettingsRequest update = UpdateIndexSettingsRequest.newBuilder()
                .setIndices(request.indices("open"))
                .setSettings(JsonValue.ofText(request.path("block"), "block").asChoice(BLOCKS))
                .build();
        return api -> {
            List<IndexDescription> indices = IndexRoutes.describe(api, update.getIndices());
            var unused = IndicesGrpc.newBlockingStub(api).updateIndexSettings(update);
            return RestResponse.ok(json -> {
                acknowledge(json);
                json.writeArrayFieldStart("indices");
                for (IndexDescription index : indices) {
                    json.writeObject(ImmutableMap.of("name", index.getName(), "blocked", true));
                }
                json.writeEndArray();
            });
        };
    }

    private static IndexStateRequest read(RestRequest request, String defaultStates) {
        request.applyTimeouts();
        request.acceptOnly("wait_for_completion", "true");
        // The shards of a closed index keep running, so none has to start.
        WriteParameters.requiredCopies(request);
        return IndexStateRequest.newBuilder()
                .setIndices(request.indices(defaultStates))
                .build();
    }

    private static void acknowledge(JsonGenerator json) throws IOException {
        json.writeBooleanField("acknowledged", true);
        json.writeBooleanField("shards_acknowledged", true);
    }
}
