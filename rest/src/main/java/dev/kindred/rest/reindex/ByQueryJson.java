package dev.kindred.rest.reindex;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ByQueryScope;
import dev.kindred.proto.v1.RefreshPolicy;
import dev.kindred.rest.documents.WriteParameters;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.QueryJson;
import dev.kindred.rest.query.SortJson;
import dev.kindred.rest.query.TargetJson;
import java.time.Duration;
import java.util.Map;

/** Reads the options that all by-query requests share: which documents, in what batches and how fast. */
final class ByQueryJson {
    private static final Map<String, Boolean> PROCEEDS = Map.of("abort", false, "proceed", true);

    private ByQueryJson() {}

    /** For work on the indices that the path names. */
    static ByQueryScope.Builder ofPath(RestRequest request, JsonObject body) {
        ByQueryScope.Builder scope = readCommon(request, body).setTarget(TargetJson.fromUrl(request));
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
        json.read("slice", TargetJson::readSlice, scope::setSlice);
    }

    private static ByQueryScope.Builder readCommon(RestRequest request, JsonObject body) {
        if (!request.optionalFlag("wait_for_completion").orElse(true)) {
            throw KindredException.unsupported("[wait_for_completion=false]: there are no background tasks");
        }
        ByQueryScope.Builder scope = ByQueryScope.newBuilder()
                .setRefresh(WriteParameters.readUntimed(request) != RefreshPolicy.REFRESH_LATER)
                .setRequiredCopies(WriteParameters.requiredCopies(request));
        request.parameter("timeout")
                .map(JsonValue::asDuration)
                .filter(Duration::isPositive)
                .ifPresent(timeout -> scope.setBatchTimeoutMillis(timeout.toMillis()));
        request.parameter("slices").ifPresent(ByQueryJson::requireOneSlice);
        body.optional("max_docs", "size").map(JsonValue::asLong).ifPresent(scope::setMaxDocs);
        request.read("max_docs", JsonValue::asLong, scope::setMaxDocs);
        body.read("conflicts", value -> value.asChoice(PROCEEDS), scope::setProceedOnConflict);
        request.read("conflicts", value -> value.asChoice(PROCEEDS), scope::setProceedOnConflict);
        request.read("scroll", value -> value.asDuration().toMillis(), scope::setKeepAliveMillis);
        request.read("requests_per_second", ByQueryJson::readRate, scope::setDocumentsPerSecond);
        return scope;
    }

    /** "auto" leaves the number to the server, which takes one. */
    private static void requireOneSlice(JsonValue slices) {
        if (!slices.asString().equals("auto") && slices.asInt() != 1) {
            throw KindredException.unsupported("[slices=" + slices.asString()
                    + "]; use [auto], or send several requests that each have a [slice]");
        }
    }

    private static float readRate(JsonValue value) {
        float rate = value.asFloat();
        if (rate <= 0 && rate != -1) {
            throw value.expected("above 0, or -1 for no limit");
        }
        return Math.max(0, rate);
    }
}
