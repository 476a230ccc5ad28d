package dev.kindred.rest.reindex;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ByQueryResponse;
import dev.kindred.proto.v1.ByQueryScope;
import dev.kindred.proto.v1.DeleteByQueryRequest;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.ReindexDestination;
import dev.kindred.proto.v1.ReindexGrpc;
import dev.kindred.proto.v1.ReindexRequest;
import dev.kindred.proto.v1.ReindexVersioning;
import dev.kindred.proto.v1.UpdateByQueryRequest;
import dev.kindred.proto.v1.WriteResult;
import dev.kindred.rest.dialect.RequestDialect;
import dev.kindred.rest.documents.DocumentRoutes;
import dev.kindred.rest.documents.WriteParameters;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.FailureJson;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonOutput;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.FetchJson;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** {@code _delete_by_query}, {@code _update_by_query} and {@code _reindex}. */
public final class ReindexRoutes {
    private static final Map<String, ReindexVersioning> VERSION_TYPES = Map.of(
            "internal", ReindexVersioning.REINDEX_VERSION_INTERNAL,
            "external", ReindexVersioning.REINDEX_VERSION_EXTERNAL,
            "external_gt", ReindexVersioning.REINDEX_VERSION_EXTERNAL,
            "external_gte", ReindexVersioning.REINDEX_VERSION_EXTERNAL_OR_EQUAL);

    private ReindexRoutes() {}

    public static void addTo(Router router) {
        router.add(
                "POST", ReindexRoutes::deleteByQuery, "/{index}/_delete_by_query", "/{index}/{type}/_delete_by_query");
        router.add(
                "POST", ReindexRoutes::updateByQuery, "/{index}/_update_by_query", "/{index}/{type}/_update_by_query");
        router.add("POST", ReindexRoutes::reindex, "/_reindex");
    }

    private static Route.Call deleteByQuery(RestRequest request) {
        JsonObject body = request.json();
        DeleteByQueryRequest call = DeleteByQueryRequest.newBuilder()
                .setScope(ByQueryJson.ofPath(request, body))
                .build();
        // A delete reads no source, so a filter of it changes nothing.
        body.optional("_source").ifPresent(FetchJson::readSource);
        var unused = FetchJson.sourceFromParameters(request);
        body.finish();
        return api -> render(ReindexGrpc.newBlockingStub(api).deleteByQuery(call), call.getScope(), Set.of());
    }

    private static Route.Call updateByQuery(RestRequest request) {
        JsonObject body = request.json();
        UpdateByQueryRequest.Builder call =
                UpdateByQueryRequest.newBuilder().setScope(ByQueryJson.ofPath(request, body));
        // OpenSearch would write back only the fields that a filter keeps.
        request.acceptOnly("_source", "true");
        body.acceptOnly("_source", true);
        body.read("script", ReindexRoutes::readScript, call::setScript);
        body.finish();
        return api -> render(
                ReindexGrpc.newBlockingStub(api).updateByQuery(call.build()), call.getScope(), Set.of("updated"));
    }

    private static Route.Call reindex(RestRequest request) {
        JsonObject body = request.json();
        JsonObject source = body.required("source").asObject();
        request.acceptOnly("require_alias", "false");
        ReindexRequest.Builder call = ReindexRequest.newBuilder()
                .setScope(ByQueryJson.ofSource(request, body, source))
                .setDestination(readDestination(body.required("dest").asObject()));
        source.read("_source", FetchJson::readSource, call::setSource);
        body.read("script", ReindexRoutes::readScript, call::setScript);
        source.finish();
        body.finish();
        return api -> render(
                ReindexGrpc.newBlockingStub(api).reindex(call.build()), call.getScope(), Set.of("updated", "created"));
    }

    private static ReindexDestination.Builder readDestination(JsonObject json) {
        ReindexDestination.Builder destination =
                ReindexDestination.newBuilder().setIndex(json.required("index").asString());
        json.read("type", JsonValue::asString, destination::setType);
        json.optional("pipeline").ifPresent(WriteParameters::refusePipeline);
        json.read("op_type", DocumentRoutes::isCreate, destination::setCreateOnly);
        json.read("version_type", value -> value.asChoice(VERSION_TYPES), destination::setVersioning);
        json.optional("routing").ifPresent(value -> {
            String routing = value.asString();
            if (routing.startsWith("=") || routing.equals("discard")) {
                destination.setRouting(routing.startsWith("=") ? routing.substring(1) : "");
            } else if (!routing.equals("keep")) {
                throw value.expected("keep, discard or =VALUE");
            }
        });
        json.finish();
        return destination;
    }

    private static String readScript(JsonValue value) {
        if (value.isString()) {
            return value.asString();
        }
        JsonObject script = value.asObject();
        Optional<JsonValue> text = script.optional("source", "inline");
        script.optional("lang")
                .map(JsonValue::asString)
                .filter(lang -> !lang.equals("painless"))
                .ifPresent(lang -> {
                    throw KindredException.unsupported("a [script] in the language [" + lang + "]");
                });
        script.optional("params").ifPresent(params -> params.asObject().finish());
        script.finish();
        return text.orElseThrow(() -> value.invalid("requires [source]")).asString();
    }

    /** @param counts which of "updated" and "created" this kind of work reports */
    private static RestResponse render(ByQueryResponse response, ByQueryScope scope, Set<String> counts) {
        int status = response.getFailuresList().stream()
                .mapToInt(result -> FailureJson.statusOf(result.getFailure()))
                .max()
                .orElse(200);
        return RestResponse.object(status, json -> {
            json.writeNumberField("took", response.getTookMillis());
            json.writeBooleanField(
                    "timed_out",
                    response.getFailuresList().stream()
                            .anyMatch(result -> result.getFailure().getCode() == ErrorCode.TIMED_OUT));
            json.writeNumberField("total", response.getTotal());
            if (counts.contains("updated")) {
                json.writeNumberField("updated", response.getUpdated());
            }
            if (counts.contains("created")) {
                json.writeNumberField("created", response.getCreated());
            }
            json.writeNumberField("deleted", response.getDeleted());
            json.writeNumberField("batches", response.getBatches());
            json.writeNumberField("version_conflicts", response.getVersionConflicts());
            json.writeNumberField("noops", 0);
            json.writeObjectFieldStart("retries");
            json.writeNumberField("bulk", response.getRetries());
            json.writeNumberField("search", 0);
            json.writeEndObject();
            json.writeNumberField("throttled_millis", response.getThrottledMillis());
            json.writeNumberField(
                    "requests_per_second", scope.getDocumentsPerSecond() > 0 ? scope.getDocumentsPerSecond() : -1f);
            json.writeNumberField("throttled_until_millis", 0);
            json.writeArrayFieldStart("failures");
            for (WriteResult result : response.getFailuresList()) {
                writeFailure(json, result);
            }
            json.writeEndArray();
        });
    }

    private static void writeFailure(JsonGenerator json, WriteResult result) throws IOException {
        json.writeStartObject();
        json.writeStringField("index", result.getAddress().getIndex());
        JsonOutput.writeUnlessEmpty(
                json,
                "type",
                RequestDialect.current().shownType(result.getAddress().getType()));
        json.writeStringField("id", result.getAddress().getId());
        FailureJson.writeCause(json, "cause", result.getFailure());
        json.writeNumberField("status", FailureJson.statusOf(result.getFailure()));
        json.writeEndObject();
    }
}
