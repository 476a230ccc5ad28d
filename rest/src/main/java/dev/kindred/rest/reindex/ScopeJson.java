package dev.kindred.rest.reindex;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ByQueryScope;
import dev.kindred.proto.v1.RefreshPolicy;
import dev.kindred.proto.v1.SearchTarget;
import dev.kindred.rest.documents.WriteParameters;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.QueryJson;
import dev.kindred.rest.query.SortJson;
import java.util.Map;

/** Reads which documents a piece of by-query work takes, and at what pace. */
final class ScopeJson {
    private static final Map<String, Boolean> PROCEEDS = Map.of("abort", false, "proceed", true);

    private ScopeJson() {}

    /** For work on the indices that the path names. */
    static ByQueryScope.Builder ofPath(RestRequest request, JsonObject body) {
        ByQueryScope.Builder scope = readCommon(request, body);
        SearchTarget.Builder target =
                scope.getTargetBuilder().setIndices(request.indices()).addAllTypes(request.pathList("type"));
        request.read("routing", JsonValue::asCommaSeparated, target::addAllRouting);
        request.read("preference", JsonValue::asString, target::setPreference);
        readSelection(body, scope);
        QueryJson.fromParameters(request).ifPresent(scope::setQuery);
        request.read("sort", SortJson::readParameter, scope::addAllSort);
        request.read("scroll_size", JsonValue::asInt, scope::setBatchSize);
        return scope;
    }

    /** For a reindex, whose {@code source} names the indices. */
    static ByQueryScope.Builder ofSource(RestRequest request, JsonObject body, JsonObject source) {
        ByQueryScope.Builder scope = readCommon(request, body);
        scope.getTargetBuilder()
                .getIndicesBuilder()
                .addAllNames(source.required("index").asCommaSeparated());
        source.read("type", JsonValue::asCommaSeparated, scope.getTargetBuilder()::addAllTypes);
        source.read("size", JsonValue::asInt, scope::setBatchSize);
        readSelection(source, scope);
        return scope;
    }

    private static void readSelection(JsonObject json, ByQueryScope.Builder scope) {
        json.read("query", QueryJson::read, scope::setQuery);
        json.read("sort", SortJson::read, scope::addAllSort);
        json.optional("slice").map(JsonValue::asObject).ifPresent(slice -> {
            scope.getSliceBuilder()
                    .setId(slice.required("id").asInt())
                    .setMax(slice.required("max").asInt());
            slice.read("field", JsonValue::asString, scope.getSliceBuilder()::setField);
            slice.finish();
        });
    }

    private static ByQueryScope.Builder readCommon(RestRequest request, JsonObject body) {
        if (!request.optionalFlag("wait_for_completion").orElse(true)) {
            throw KindredException.unsupported("[wait_for_completion=false]: there are no background tasks");
        }
        ByQueryScope.Builder scope = ByQueryScope.newBuilder()
                .setRefresh(WriteParameters.readUntimed(request) != RefreshPolicy.REFRESH_LATER)
                .setRequiredCopies(WriteParameters.requiredCopies(request));
        // The timeout is for each write's wait for its shard, which has its own limit, and not for the whole work.
        request.parameter("timeout").ifPresent(JsonValue::asDuration);
        // Slicing changes only the speed, and each batch already goes to its shards side by side.
        request.parameter("slices")
                .filter(slices -> !slices.asString().equals("auto"))
                .ifPresent(JsonValue::asInt);
        body.optional("max_docs", "size").map(JsonValue::asLong).ifPresent(scope::setMaxDocs);
        request.read("max_docs", JsonValue::asLong, scope::setMaxDocs);
        body.read("conflicts", value -> value.asChoice(PROCEEDS), scope::setProceedOnConflict);
        request.read("conflicts", value -> value.asChoice(PROCEEDS), scope::setProceedOnConflict);
        request.read("scroll", value -> value.asDuration().toMillis(), scope::setKeepAliveMillis);
        request.read("requests_per_second", ScopeJson::readRate, scope::setDocumentsPerSecond);
        return scope;
    }

    private static float readRate(JsonValue value) {
        float rate = value.asFloat();
        if (rate <= 0 && rate != -1) {
            throw value.expected("above 0, or -1 for no limit");
        }
        return Math.max(0, rate);
    }
}
