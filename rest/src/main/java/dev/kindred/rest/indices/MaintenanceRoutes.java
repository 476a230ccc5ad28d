package dev.kindred.rest.indices;

import dev.kindred.proto.v1.ClearCacheRequest;
import dev.kindred.proto.v1.FlushRequest;
import dev.kindred.proto.v1.ForceMergeRequest;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.IndexStatsRequest;
import dev.kindred.proto.v1.IndicesGrpc;
import dev.kindred.proto.v1.RefreshRequest;
import dev.kindred.proto.v1.ShardCounts;
import dev.kindred.rest.http.Hint;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.FailureJson;
import dev.kindred.rest.json.JsonOutput;
import dev.kindred.rest.json.JsonValue;
import java.util.stream.Stream;

/** Refresh, flush, force merge and the clearing of caches. */
public final class MaintenanceRoutes {
    private MaintenanceRoutes() {}

    public static void addTo(Router router) {
        router.add("GET POST", MaintenanceRoutes::refresh, "/_refresh", "/{index}/_refresh");
        router.add("GET POST", MaintenanceRoutes::flush, "/_flush", "/{index}/_flush");
        router.add("POST", MaintenanceRoutes::clearCache, "/_cache/clear", "/{index}/_cache/clear");
        router.add(
                "POST",
                MaintenanceRoutes::forceMerge,
                "/_forcemerge",
                "/{index}/_forcemerge",
                "/_optimize",
                "/{index}/_optimize");
    }

    private static Route.Call refresh(RestRequest request) {
        RefreshRequest refresh =
                RefreshRequest.newBuilder().setIndices(request.indices()).build();
        return api -> render(IndicesGrpc.newBlockingStub(api).refresh(refresh));
    }

    private static Route.Call flush(RestRequest request) {
        request.accept(Hint.FORCE, Hint.WAIT_IF_ONGOING);
        FlushRequest flush =
                FlushRequest.newBuilder().setIndices(request.indices()).build();
        return api -> render(IndicesGrpc.newBlockingStub(api).flush(flush));
    }

    private static Route.Call forceMerge(RestRequest request) {
        ForceMergeRequest.Builder merge = ForceMergeRequest.newBuilder()
                .setIndices(request.indices())
                .setOnlyExpungeDeletes(request.flag("only_expunge_deletes"));
        request.parameter("max_num_segments")
                .map(JsonValue::asInt)
                .filter(count -> count != -1)
                .ifPresent(merge::setMaxSegments);
        request.acceptOnly("wait_for_completion", "true");
        request.acceptOnly("primary_only", "false");
        boolean flush = request.optionalFlag("flush").orElse(true);
        return api -> {
            IndicesGrpc.IndicesBlockingStub indices = IndicesGrpc.newBlockingStub(api);
            ShardCounts merged = indices.forceMerge(merge.build());
            return render(
                    flush && merged.getFailuresCount() == 0
                            ? indices.flush(FlushRequest.newBuilder()
                                    .setIndices(merge.getIndices())
                                    .build())
                            : merged);
        };
    }

    /** Filters are all that is cached, so a request that names only other caches has nothing to clear. */
    private static Route.Call clearCache(RestRequest request) {
        IndexSelector indices = request.indices();
        boolean namesOthers = Stream.of("fielddata", "request", "file")
                                .filter(request::flag)
                                .toList()
                                .size()
                        + request.parameter("fields").stream().count()
                > 0;
        if (request.optionalFlag("query").orElse(!namesOthers)) {
            return api -> render(IndicesGrpc.newBlockingStub(api)
                    .clearCache(
                            ClearCacheRequest.newBuilder().setIndices(indices).build()));
        }
        return api -> render(IndicesGrpc.newBlockingStub(api)
                .getIndexStats(
                        IndexStatsRequest.newBuilder().setIndices(indices).build())
                .getShards());
    }

    private static RestResponse render(ShardCounts shards) {
        int status = shards.getFailuresCount() == 0
                ? 200
                : FailureJson.statusOf(shards.getFailures(0).getFailure());
        return RestResponse.object(status, json -> JsonOutput.writeShards(json, shards, false));
    }
}
