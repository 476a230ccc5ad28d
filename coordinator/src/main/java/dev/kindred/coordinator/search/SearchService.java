package dev.kindred.coordinator.search;

import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.coordinator.memory.AnswerMemory;
import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.v1.ClearScrollRequest;
import dev.kindred.proto.v1.ClearScrollResponse;
import dev.kindred.proto.v1.ClosePointInTimeRequest;
import dev.kindred.proto.v1.ClosePointInTimeResponse;
import dev.kindred.proto.v1.CountRequest;
import dev.kindred.proto.v1.CountResponse;
import dev.kindred.proto.v1.ExplainRequest;
import dev.kindred.proto.v1.ExplainResponse;
import dev.kindred.proto.v1.FindShardsRequest;
import dev.kindred.proto.v1.FindShardsResponse;
import dev.kindred.proto.v1.MultiSearchRequest;
import dev.kindred.proto.v1.MultiSearchResponse;
import dev.kindred.proto.v1.OpenPointInTimeRequest;
import dev.kindred.proto.v1.OpenPointInTimeResponse;
import dev.kindred.proto.v1.ScrollRequest;
import dev.kindred.proto.v1.SearchGrpc;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.SearchResponse;
import dev.kindred.proto.v1.ValidateQueryRequest;
import dev.kindred.proto.v1.ValidateQueryResponse;
import io.grpc.Channel;
import io.grpc.stub.StreamObserver;
import java.util.function.BiFunction;

/** The public search service. It holds nothing between calls: scrolls and points in time live on the data nodes. */
public final class SearchService extends SearchGrpc.SearchImplBase {
    private final Cluster cluster;
    private final Channel publicApi;
    private final SearchContexts contexts;
    private final AnswerMemory memory;

    /** @param publicApi this node's public services, through which a {@code terms} look-up gets its document */
    public SearchService(Cluster cluster, Channel publicApi, AnswerMemory memory) {
        this.memory = memory;
        this.cluster = cluster;
        this.publicApi = publicApi;
        this.contexts = new SearchContexts(cluster);
    }

    @Override
    public void search(SearchRequest request, StreamObserver<SearchResponse> observer) {
        serve(request, observer, Searches::search);
    }

    @Override
    public void multiSearch(MultiSearchRequest request, StreamObserver<MultiSearchResponse> observer) {
        serve(request, observer, MultiSearches::run);
    }

    @Override
    public void count(CountRequest request, StreamObserver<CountResponse> observer) {
        serve(request, observer, Searches::count);
    }

    @Override
    public void scroll(ScrollRequest request, StreamObserver<SearchResponse> observer) {
        serve(request, observer, Scrolls::nextPage);
    }

    @Override
    public void clearScroll(ClearScrollRequest request, StreamObserver<ClearScrollResponse> observer) {
        Replies.reply(observer, contexts.clear(request));
    }

    @Override
    public void openPointInTime(OpenPointInTimeRequest request, StreamObserver<OpenPointInTimeResponse> observer) {
        serve(request, observer, contexts::open);
    }

    @Override
    public void closePointInTime(ClosePointInTimeRequest request, StreamObserver<ClosePointInTimeResponse> observer) {
        Replies.reply(observer, contexts.close(request));
    }

    @Override
    public void explain(ExplainRequest request, StreamObserver<ExplainResponse> observer) {
        serve(request, observer, QueryChecks::explain);
    }

    @Override
    public void validateQuery(ValidateQueryRequest request, StreamObserver<ValidateQueryResponse> observer) {
        serve(request, observer, QueryChecks::validate);
    }

    @Override
    public void findShards(FindShardsRequest request, StreamObserver<FindShardsResponse> observer) {
        Replies.reply(observer, ShardFinder.find(cluster, request));
    }

    private <Q, R> void serve(Q request, StreamObserver<R> observer, BiFunction<SearchCall, Q, R> work) {
        try (SearchCall call = new SearchCall(cluster, publicApi, memory)) {
            Replies.reply(observer, work.apply(call, request));
        }
    }
}
