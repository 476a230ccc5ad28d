package dev.kindred.coordinator.search;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.MultiSearchRequest;
import dev.kindred.proto.v1.MultiSearchResponse;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.SearchResponse;
import dev.kindred.runtime.threads.Outcome;
import dev.kindred.runtime.threads.Scatter;
import java.time.Duration;
import java.util.concurrent.Semaphore;

/** Runs the searches of a multi-search, a few at a time so that they cannot fill the shards' queues. */
final class MultiSearches {
    private static final int MAX_SEARCHES = 10_000;
    private static final int MAX_CONCURRENT_SEARCHES = 8;

    private MultiSearches() {}

    static MultiSearchResponse run(SearchCall call, MultiSearchRequest request) {
        long startNanos = System.nanoTime();
        if (request.getSearchesCount() > MAX_SEARCHES) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "a multi-search may hold at most " + MAX_SEARCHES + " searches");
        }
        int asked = request.getMaxConcurrentSearches();
        if (asked < 0) {
            throw KindredException.illegalArgument("[max_concurrent_searches] cannot be negative");
        }
        Semaphore turns =
                new Semaphore(asked == 0 ? MAX_CONCURRENT_SEARCHES : Math.min(asked, MAX_CONCURRENT_SEARCHES));
        MultiSearchResponse.Builder response = MultiSearchResponse.newBuilder();
        for (Outcome<SearchResponse> outcome :
                Scatter.each(request.getSearchesList(), search -> inTurn(turns, call, search))) {
            switch (outcome) {
                case Outcome.Success<SearchResponse> success ->
                    response.addResultsBuilder().setResponse(success.value());
                case Outcome.Failed<SearchResponse> failed ->
                    response.addResultsBuilder().setFailure(failed.failure().failure());
            }
        }
        return response.setTookMillis(
                        Duration.ofNanos(System.nanoTime() - startNanos).toMillis())
                .build();
    }

    private static SearchResponse inTurn(Semaphore turns, SearchCall call, SearchRequest search) {
        turns.acquireUninterruptibly();
        try {
            return Searches.search(call, search);
        } finally {
            turns.release();
        }
    }
}
