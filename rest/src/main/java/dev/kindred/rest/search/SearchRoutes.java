package dev.kindred.rest.search;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.CountRequest;
import dev.kindred.proto.v1.CountResponse;
import dev.kindred.proto.v1.MultiSearchRequest;
import dev.kindred.proto.v1.MultiSearchResponse;
import dev.kindred.proto.v1.MultiSearchResult;
import dev.kindred.proto.v1.Query;
import dev.kindred.proto.v1.SearchGrpc;
import dev.kindred.proto.v1.SearchResponse;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.FailureJson;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonOutput;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.QueryJson;
import dev.kindred.rest.query.TargetJson;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** {@code _search}, {@code _msearch} and {@code _count}; {@link #addTo} adds the other routes of this package too. */
public final class SearchRoutes {
    private SearchRoutes() {}

    public static void addTo(Router router) {
        router.add("GET POST", SearchRoutes::search, paths("_search"));
        router.add("GET POST", SearchRoutes::multiSearch, paths("_msearch"));
        router.add("GET POST", SearchRoutes::count, paths("_count"));
        ScrollRoutes.addTo(router);
        ElasticsearchPit.addTo(router);
        ExplainRoutes.addTo(router);
    }

    /** An endpoint for all indices, for some, and for some of their types. */
    static String[] paths(String endpoint) {
        return new String[] {"/" + endpoint, "/{index}/" + endpoint, "/{index}/{type}/" + endpoint};
    }

    private static Route.Call search(RestRequest request) {
        SearchJson search = SearchJson.read(request.json(), SearchJson.Style.of(request), builder -> {
            builder.setTarget(TargetJson.fromUrl(request));
            SearchParameters.read(request, builder);
        });
        return api -> {
            SearchResponse response = SearchGrpc.newBlockingStub(api).search(search.request());
            return RestResponse.ok(json -> search.write(json, response));
        };
    }

    private static Route.Call multiSearch(RestRequest request) {
        List<SearchJson> searches = new MultiSearchReader(request).read();
        MultiSearchRequest.Builder multiSearch = MultiSearchRequest.newBuilder();
        searches.forEach(search -> multiSearch.addSearches(search.request()));
        request.read("max_concurrent_searches", JsonValue::asInt, multiSearch::setMaxConcurrentSearches);
        return api -> {
            MultiSearchResponse response = SearchGrpc.newBlockingStub(api).multiSearch(multiSearch.build());
            return RestResponse.ok(json -> {
                json.writeNumberField("took", response.getTookMillis());
                json.writeArrayFieldStart("responses");
                for (int i = 0; i < searches.size(); i++) {
                    writeResult(json, searches.get(i), response.getResults(i));
                }
                json.writeEndArray();
            });
        };
    }

    private static void writeResult(JsonGenerator json, SearchJson search, MultiSearchResult result)
            throws IOException {
        json.writeStartObject();
        if (result.hasFailure()) {
            FailureJson.writeError(json, result.getFailure(), FailureJson.statusOf(result.getFailure()));
        } else {
            search.write(json, result.getResponse());
            json.writeNumberField("status", 200);
        }
        json.writeEndObject();
    }

    private static Route.Call count(RestRequest request) {
        CountRequest.Builder count = CountRequest.newBuilder().setTarget(TargetJson.fromUrl(request));
        queryOf(request).ifPresent(count::setQuery);
        request.read("min_score", JsonValue::asFloat, count::setMinScore);
        request.read("terminate_after", JsonValue::asInt, count::setTerminateAfter);
        return api -> {
            CountResponse response = SearchGrpc.newBlockingStub(api).count(count.build());
            return RestResponse.ok(json -> {
                if (response.hasTerminatedEarly()) {
                    json.writeBooleanField("terminated_early", response.getTerminatedEarly());
                }
                json.writeNumberField("count", response.getCount());
                JsonOutput.writeShards(json, response.getShards(), true);
            });
        };
    }

    /** The query of a request that takes nothing else in its body. */
    static Optional<Query> queryOf(RestRequest request) {
        Optional<Query> fromUrl = QueryJson.fromParameters(request);
        JsonObject body = request.json();
        Optional<Query> fromBody = body.optional("query").map(QueryJson::read);
        body.finish();
        if (fromUrl.isPresent() && fromBody.isPresent()) {
            throw KindredException.illegalArgument("give a query either in the body or as [q], not both");
        }
        return fromBody.or(() -> fromUrl);
    }
}
