package dev.kindred.coordinator.search;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.RankedDocument;
import dev.kindred.proto.internal.ScrollSummary;
import dev.kindred.proto.internal.SearchContextId;
import dev.kindred.proto.internal.ShardFetchRequest;
import dev.kindred.proto.internal.ShardQueryRequest;
import dev.kindred.proto.searches.SearchDefaults;
import dev.kindred.proto.v1.Hits;
import dev.kindred.proto.v1.ScrollRequest;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.SearchResponse;
import dev.kindred.proto.v1.SearchResponseOrBuilder;
import java.time.Duration;
import java.util.List;

/** The pages of a scroll after the first. Each shard's pin holds the search and how far it has come. */
final class Scrolls {
    private Scrolls() {}

    static String idOf(SearchedShards shards, SearchRequest search, SearchResponseOrBuilder firstPage) {
        SearchContextId.Builder id = ContextIds.of(shards);
        ScrollSummary.Builder summary = id.getScrollBuilder()
                .setSize(SearchDefaults.size(search))
                .setTotal(firstPage.getHits().getTotal())
                .setNamedTypes(firstPage.getNamedTypes());
        if (firstPage.getHits().hasMaxScore()) {
            summary.setMaxScore(firstPage.getHits().getMaxScore());
        }
        return ContextIds.encode(id);
    }

    static SearchResponse nextPage(SearchCall call, ScrollRequest request) {
        long startNanos = System.nanoTime();
        SearchContextId id = ContextIds.decodeScroll(request.getScrollId());
        long keepAliveMillis =
                request.hasKeepAliveMillis() ? SearchRules.checkKeepAlive("scroll", request.getKeepAliveMillis()) : 0;
        SearchedShards shards = call.shardsOf(id, keepAliveMillis, false);
        ScrollSummary summary = id.getScroll();

        Hits.Builder hits = Hits.newBuilder().setTotal(summary.getTotal());
        if (summary.hasMaxScore()) {
            hits.setMaxScore(summary.getMaxScore());
        }
        fetch(call, shards, rank(call, shards), summary.getSize()).forEach(document -> hits.addHits(document.getHit()));
        return SearchResponse.newBuilder()
                .setScrollId(request.getScrollId())
                .setNamedTypes(summary.getNamedTypes())
                .setShards(shards.counts())
                .setHits(hits)
                .setTookMillis(Duration.ofNanos(System.nanoTime() - startNanos).toMillis())
                .build();
    }

    /** The query phase advances no shard's scroll position, so the caller may try again if this fails. */
    private static List<ShardResult> rank(SearchCall call, SearchedShards shards) {
        return shards
                .call(
                        shards.all(),
                        (shard, stub) -> call.memory()
                                .holdAnswer(stub.query(ShardQueryRequest.newBuilder()
                                        .setView(shard.view())
                                        .build())))
                .stream()
                .map(answer -> new ShardResult(answer.shard(), 0, answer.value()))
                .toList();
    }

    private static List<RankedDocument> fetch(
            SearchCall call, SearchedShards shards, List<ShardResult> ranked, int size) {
        try {
            return new PageFetch(shards, call.memory(), ranked, 0, Math.max(size, 0))
                    .fetch(result -> ShardFetchRequest.newBuilder(), shard -> {});
        } catch (KindredException e) {
            // Some shards may have advanced. Another page would silently skip their hits, so the scroll ends.
            shards.releasePins();
            throw e;
        }
    }
}
