package dev.kindred.rest.reindex;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ByQueryScope;
import dev.kindred.proto.v1.RefreshPolicy;
import dev.kindred.rest.documents.WriteParameters;
import dev.kindred.rest.http.Hint;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.QueryJson;
import dev.kindred.rest.query.SortJson;
import dev.kindred.rest.query.TargetJson;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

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
        request.accept(Hint.REQUEST_CACHE, Hint.STATS);
        request.acceptOnly("search_type", "query_then_fetch");
        request.acceptOnly("version_type", "internal");
        // No hits are returned for this to add versions to.
        request.optionalFlag("version");
        for (String name : List.of("version", "seq_no_primary_term")) {
            body.optional(name).ifPresent(JsonValue::asBoolean);
        }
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
        request.accept(Hint.SLICES);
        readMaxDocs(request, body, scope);
        body.read("conflicts", value -> value.asChoice(PROCEEDS), scope::setProceedOnConflict);
        request.read("conflicts", value -> value.asChoice(PROCEEDS), scope::setProceedOnConflict);
        request.read("scroll", value -> value.asDuration().toMillis(), scope::setKeepAliveMillis);
        request.read("requests_per_second", ByQueryJson::readRate, scope::setDocumentsPerSecond);
        return scope;
    }

    /** The limit has four spellings. Letting one win over another could change more documents than was meant. */
    private static void readMaxDocs(RestRequest request, JsonObject body, ByQueryScope.Builder scope) {
        List<Long> limits = Stream.of("max_docs", "size")
                .flatMap(name -> Stream.concat(body.optional(name).stream(), request.parameter(name).stream()))
                .map(JsonValue::asLong)
                .distinct()
                .toList();
        if (limits.size() > 1) {
            throw KindredException.illegalArgument("[max_docs] is given different values: " + limits);
        }
        limits.forEach(scope::setMaxDocs);
    }

    private static float readRate(JsonValue value) {
        float rate = value.asFloat();
        if (rate <= 0 && rate != -1) {
            throw value.expected("above 0, or -1 for no limit");
        }
        return Math.max(0, rate);
    }
}
