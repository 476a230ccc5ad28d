package dev.kindred.rest.search;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ExplainRequest;
import dev.kindred.proto.v1.ExplainResponse;
import dev.kindred.proto.v1.FetchOptions;
import dev.kindred.proto.v1.QueryValidation;
import dev.kindred.proto.v1.SearchGrpc;
import dev.kindred.proto.v1.ValidateQueryRequest;
import dev.kindred.proto.v1.ValidateQueryResponse;
import dev.kindred.rest.hits.HitsJson;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.JsonOutput;
import dev.kindred.rest.query.TargetJson;
import java.io.IOException;

/** {@code _explain} and {@code _validate/query}. */
final class ExplainRoutes {
    private ExplainRoutes() {}

    static void addTo(Router router) {
        router.add("GET POST", ExplainRoutes::explain, "/{index}/_explain/{id}", "/{index}/{type}/{id}/_explain");
        router.add("GET POST", ExplainRoutes::validate, SearchRoutes.paths("_validate/query"));
    }

    private static Route.Call explain(RestRequest request) {
        ExplainRequest.Builder explain = ExplainRequest.newBuilder()
                .setTarget(TargetJson.fromUrl(request))
                .setId(request.path("id"))
                .setQuery(SearchRoutes.queryOf(request)
                        .orElseThrow(() -> KindredException.illegalArgument("[_explain] requires a [query]")));
        // With no routing the document is found by its id, wherever its parent put it.
        request.parameter("parent");
        FetchOptions.Builder fetch = FetchOptions.newBuilder();
        SearchParameters.readFields(request, fetch);
        if (fetch.hasSource()) {
            explain.setFetch(fetch.setSeqNoPrimaryTerm(true));
        }
        return api -> {
            ExplainResponse response = SearchGrpc.newBlockingStub(api).explain(explain.build());
            return RestResponse.object(response.getFound() ? 200 : 404, json -> write(json, response));
        };
    }

    private static void write(JsonGenerator json, ExplainResponse response) throws IOException {
        json.writeStringField("_index", response.getIndex());
        JsonOutput.writeType(json, response.getType());
        json.writeStringField("_id", response.getId());
        json.writeBooleanField("matched", response.getMatched());
        if (response.hasExplanation()) {
            json.writeFieldName("explanation");
            HitsJson.writeExplanation(json, response.getExplanation());
        }
        if (response.hasDocument()) {
            json.writeObjectFieldStart("get");
            json.writeNumberField("_seq_no", response.getDocument().getSeqNo());
            json.writeNumberField("_primary_term", response.getDocument().getPrimaryTerm());
            json.writeBooleanField("found", true);
            HitsJson.writeContent(json, response.getDocument());
            json.writeEndObject();
        }
    }

    private static Route.Call validate(RestRequest request) {
        ValidateQueryRequest.Builder validate = ValidateQueryRequest.newBuilder()
                .setTarget(TargetJson.fromUrl(request))
                .setRewrite(request.flag("rewrite"))
                .setAllShards(request.flag("all_shards"));
        boolean explain = request.flag("explain") || validate.getRewrite();
        try {
            SearchRoutes.queryOf(request).ifPresent(validate::setQuery);
        } catch (KindredException unreadable) {
            return api -> RestResponse.ok(json -> {
                json.writeBooleanField("valid", false);
                if (explain) {
                    json.writeStringField("error", unreadable.reason());
                }
            });
        }
        return api -> {
            ValidateQueryResponse response = SearchGrpc.newBlockingStub(api).validateQuery(validate.build());
            return RestResponse.ok(json -> {
                JsonOutput.writeShards(json, response.getShards(), false);
                json.writeBooleanField("valid", response.getValid());
                if (explain) {
                    writeValidations(json, response, validate.getAllShards());
                }
            });
        };
    }

    private static void writeValidations(JsonGenerator json, ValidateQueryResponse response, boolean byShard)
            throws IOException {
        json.writeArrayFieldStart("explanations");
        for (QueryValidation validation : response.getValidationsList()) {
            json.writeStartObject();
            json.writeStringField("index", validation.getIndex());
            if (byShard) {
                json.writeNumberField("shard", validation.getShard());
            }
            json.writeBooleanField("valid", !validation.hasFailure());
            if (validation.hasFailure()) {
                json.writeStringField("error", validation.getFailure().getReason());
            } else {
                json.writeStringField("explanation", validation.getExplanation());
            }
            json.writeEndObject();
        }
        json.writeEndArray();
    }
}
