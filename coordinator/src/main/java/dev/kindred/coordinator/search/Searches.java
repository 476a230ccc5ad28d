package dev.kindred.coordinator.search;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.searches.SearchDefaults;
import dev.kindred.proto.v1.CountRequest;
import dev.kindred.proto.v1.CountResponse;
import dev.kindred.proto.v1.PointInTime;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.SearchResponse;
import dev.kindred.routing.catalog.IndexMetadata;
import java.time.Duration;
import java.util.List;

/** Runs a search from its request to its response, and sees that no pin outlives its use. */
final class Searches {
    /** A copy that fails between two phases takes the pinned searcher with it, so the search starts again. */
    private static final int MAX_ATTEMPTS = 3;

    private Searches() {}

    static SearchResponse search(SearchCall call, SearchRequest request) {
        return run(call, request, request.hasScrollKeepAliveMillis());
    }

    static CountResponse count(SearchCall call, CountRequest count) {
        SearchRequest.Builder search = SearchRequest.newBuilder()
                .setTarget(count.getTarget())
                .setQuery(count.getQuery())
                .setTerminateAfter(count.getTerminateAfter())
                .setSize(0)
                .setTrackTotalHits(SearchDefaults.COUNT_ALL);
        if (count.hasMinScore()) {
            search.setMinScore(count.getMinScore());
        }
        SearchResponse found = run(call, search.build(), true);
        CountResponse.Builder response = CountResponse.newBuilder()
                .setCount(found.getHits().getTotal().getValue())
                .setShards(found.getShards());
        if (found.hasTerminatedEarly()) {
            response.setTerminatedEarly(found.getTerminatedEarly());
        }
        return response.build();
    }

    private static SearchResponse run(SearchCall call, SearchRequest request, boolean everyChild) {
        long startNanos = System.nanoTime();
        SearchRules.check(request);
        SearchRequest search = call.withKeys(request);
        for (int attempt = 1; ; attempt++) {
            ShardPlans plans = new ShardPlans(call, search);
            SearchedShards shards = shardsOf(call, search).narrowedTo(plans::covers);
            List<IndexMetadata> indices = shards.indices();
            indices.forEach(index -> SearchRules.checkWindow(search, index));
            try {
                SearchResponse.Builder response = attempt(call, search, plans, shards, everyChild);
                Duration took = Duration.ofNanos(System.nanoTime() - startNanos);
                SlowLog.record(indices, request, took, response);
                return response.setTookMillis(took.toMillis()).build();
            } catch (KindredException e) {
                if (!shards.lostPin() || search.hasPointInTime() || attempt == MAX_ATTEMPTS) {
                    throw e;
                }
            }
        }
    }

    private static SearchResponse.Builder attempt(
            SearchCall call, SearchRequest search, ShardPlans plans, SearchedShards shards, boolean everyChild) {
        boolean keepPins = search.hasPointInTime();
        try {
            SearchResponse.Builder response = new SearchPhases(call, search, plans, shards)
                    .run(everyChild)
                    .setNamedTypes(search.getTarget().getTypesCount() > 0)
                    .setPointInTimeId(search.getPointInTime().getId());
            if (search.hasScrollKeepAliveMillis()) {
                response.setScrollId(Scrolls.idOf(shards, search, response));
                keepPins = true;
            }
            return response;
        } finally {
            if (!keepPins) {
                shards.releasePins();
            }
        }
    }

    private static SearchedShards shardsOf(SearchCall call, SearchRequest search) {
        boolean allowPartial = search.getAllowPartialResults();
        if (search.hasPointInTime()) {
            PointInTime point = search.getPointInTime();
            return call.shardsOf(ContextIds.decodePointInTime(point.getId()), point.getKeepAliveMillis(), allowPartial);
        }
        return search.hasScrollKeepAliveMillis()
                ? call.shardsOf(search.getTarget(), search.getScrollKeepAliveMillis(), allowPartial)
                : call.shardsOf(search.getTarget(), allowPartial);
    }
}
