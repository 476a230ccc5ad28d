package dev.kindred.rest.search;

import dev.kindred.proto.v1.ClosePointInTimeRequest;
import dev.kindred.proto.v1.ClosedPointInTime;
import dev.kindred.proto.v1.OpenPointInTimeRequest;
import dev.kindred.proto.v1.OpenPointInTimeResponse;
import dev.kindred.proto.v1.SearchGrpc;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.rest.dialect.RequestDialect;
import dev.kindred.rest.http.Hint;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonOutput;
import dev.kindred.rest.query.TargetJson;

/** Points in time as Elasticsearch has them: under {@code _pit}, and with a tiebreaker that nobody need ask for. */
final class ElasticsearchPit {
    private static final String TIEBREAKER = "_shard_doc";

    private ElasticsearchPit() {}

    static void addTo(Router router) {
        router.add("POST", ElasticsearchPit::open, "/{index}/_pit");
        router.add("DELETE", ElasticsearchPit::close, "/_pit");
    }

    /**
     * Elasticsearch ends the sort of a point in time with {@code _shard_doc}. Its applications page with no unique sort
     * of their own, and would otherwise skip the hits that tie with the last of a page.
     */
    static void addTiebreaker(SearchRequest.Builder search) {
        int sorts = search.getSortCount();
        if (RequestDialect.current().dialect().isElasticsearch()
                && search.hasPointInTime()
                && !search.hasCollapse()
                && sorts > 0
                && !search.getSort(sorts - 1).getField().equals(TIEBREAKER)
                && (search.getSearchAfterCount() == 0 || search.getSearchAfterCount() == sorts + 1)) {
            search.addSortBuilder().setField(TIEBREAKER);
        }
    }

    private static Route.Call open(RestRequest request) {
        OpenPointInTimeRequest.Builder open = OpenPointInTimeRequest.newBuilder()
                .setTarget(TargetJson.fromUrl(request))
                .setAllowPartialResults(request.flag("allow_partial_search_results"));
        request.read("keep_alive", SearchBody::millis, open::setKeepAliveMillis);
        request.accept(Hint.MAX_CONCURRENT_SHARD_REQUESTS);
        request.json().finish();
        return api -> {
            OpenPointInTimeResponse response = SearchGrpc.newBlockingStub(api).openPointInTime(open.build());
            return RestResponse.ok(json -> {
                json.writeStringField("id", response.getId());
                JsonOutput.writeShards(json, response.getShards(), true);
            });
        };
    }

    private static Route.Call close(RestRequest request) {
        JsonObject body = request.json();
        ClosePointInTimeRequest close = ClosePointInTimeRequest.newBuilder()
                .addIds(body.required("id").asString())
                .build();
        body.finish();
        return api -> {
            ClosedPointInTime closed =
                    SearchGrpc.newBlockingStub(api).closePointInTime(close).getPointsInTime(0);
            return RestResponse.object(closed.getFreed() > 0 ? 200 : 404, json -> {
                json.writeBooleanField("succeeded", closed.getSucceeded());
                json.writeNumberField("num_freed", closed.getFreed());
            });
        };
    }
}
