package dev.kindred.coordinator.search;

import static java.util.Objects.requireNonNull;

import dev.kindred.coordinator.hits.Rankings;
import dev.kindred.coordinator.memory.AnswerMemory;
import dev.kindred.proto.internal.RankedDocument;
import dev.kindred.proto.internal.ShardFetchRequest;
import dev.kindred.proto.internal.ShardFetchResponse;
import dev.kindred.proto.v1.Hit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/** Picks the page from the shards' rankings, and fetches its documents from the searchers that ranked them. */
final class PageFetch {
    private final SearchedShards shards;
    private final AnswerMemory.Lease memory;
    private final List<ShardResult> results;
    private final List<Rankings.Placed> page;

    PageFetch(SearchedShards shards, AnswerMemory.Lease memory, List<ShardResult> results, int from, int size) {
        this.shards = shards;
        this.memory = memory;
        this.results = results;
        List<Rankings.Placed> best = Rankings.best(ShardResult.rankings(results), size == 0 ? 0 : from + size);
        this.page = best.subList(Math.min(from, best.size()), best.size());
    }

    /**
     * The documents of the page, with their hits. Those of a shard that fails are left out, where that is allowed.
     *
     * @param request starts the request to a shard
     * @param fetched told of each shard that has answered
     */
    List<RankedDocument> fetch(
            Function<ShardResult, ShardFetchRequest.Builder> request, Consumer<SearchedShard> fetched) {
        Map<SearchedShard, ShardFetchRequest.Builder> requests = new LinkedHashMap<>();
        for (Rankings.Placed placed : page) {
            if (!placed.document().hasHit()) {
                ShardResult result = results.get(placed.source());
                requests.computeIfAbsent(result.shard(), shard -> request.apply(result))
                        .addDocuments(placed.document());
            }
        }
        Map<SearchedShard, Iterator<Hit>> hits = new HashMap<>();
        if (!requests.isEmpty()) {
            for (SearchedShards.Answer<ShardFetchResponse> answer : call(requests)) {
                fetched.accept(answer.shard());
                hits.put(answer.shard(), answer.value().getHitsList().iterator());
            }
        }
        List<RankedDocument> documents = new ArrayList<>(page.size());
        for (Rankings.Placed placed : page) {
            Iterator<Hit> ofShard = hits.get(results.get(placed.source()).shard());
            if (placed.document().hasHit()) {
                documents.add(placed.document());
            } else if (ofShard != null) {
                documents.add(
                        placed.document().toBuilder().setHit(ofShard.next()).build());
            }
        }
        return documents;
    }

    private List<SearchedShards.Answer<ShardFetchResponse>> call(
            Map<SearchedShard, ShardFetchRequest.Builder> requests) {
        return shards.call(
                List.copyOf(requests.keySet()),
                (shard, stub) -> memory.holdAnswer(stub.fetch(requireNonNull(requests.get(shard))
                        .setView(shard.view())
                        .setMaxBytes(memory.roomForHitsBytes())
                        .build())));
    }
}
