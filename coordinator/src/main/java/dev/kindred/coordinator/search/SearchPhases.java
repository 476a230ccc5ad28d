package dev.kindred.coordinator.search;

import static java.util.Objects.requireNonNull;

import dev.kindred.coordinator.aggregations.AggregationMerger;
import dev.kindred.coordinator.hits.Rankings;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.RankedDocument;
import dev.kindred.proto.internal.Ranking;
import dev.kindred.proto.internal.ScoringStatistics;
import dev.kindred.proto.internal.ShardFetchRequest;
import dev.kindred.proto.internal.ShardQueryRequest;
import dev.kindred.proto.internal.ShardQueryResponse;
import dev.kindred.proto.searches.SearchDefaults;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.HitTotal;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.SearchResponse;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.schema.mapping.IndexSchema;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** One attempt at one search: statistics if they are wanted, the query, further {@code top_children} rounds, the fetch. */
final class SearchPhases {
    private final SearchCall call;
    private final SearchRequest search;
    private final ShardPlans plans;
    private final SearchedShards shards;
    private final long startNanos = System.nanoTime();
    private final Map<SearchedShard, ShardResult> results = new LinkedHashMap<>();
    private @Nullable AggregationMerger aggregations;
    private int rounds;
    private boolean outOfTime;

    /** @param search with its look-ups resolved */
    SearchPhases(SearchCall call, SearchRequest search, ShardPlans plans, SearchedShards shards) {
        this.call = call;
        this.search = search;
        this.plans = plans;
        this.shards = shards;
    }

    /** @param everyChild make {@code top_children} take all children at once */
    SearchResponse.Builder run(boolean everyChild) {
        aggregations = search.getAggregationsCount() == 0 ? null : aggregationMerger();
        if (search.getGlobalStatistics() && shards.all().size() > 1) {
            gatherStatistics();
        }
        query(shards.live(), shard -> everyChild ? 0 : 1);
        takeMoreChildren();
        List<ShardResult> answered = answered();
        SearchResponse.Builder response = summarize(answered);
        if (aggregations != null) {
            response.addAllAggregations(aggregations.merge(answered.stream()
                    .map(result -> result.answer().getAggregationsList())
                    .toList()));
        }
        List<RankedDocument> page = fetch(answered);
        if (search.hasCollapse()) {
            page = new CollapsedHits(call, search).addTo(page);
        }
        Ranking ranking = summarizeRankings(answered).addAllDocuments(page).build();
        return response.setHits(Rankings.page(ranking, 0, page.size())).setShards(shards.counts());
    }

    private AggregationMerger aggregationMerger() {
        List<IndexSchema> schemas =
                shards.indices().stream().map(IndexMetadata::schema).toList();
        AggregationMerger merger = new AggregationMerger(
                search.getAggregationsList(), schemas, call.nowEpochMillis(), call.featureLevel(), call.memory());
        plans.limitAggregations(merger.bytesPerShard(Math.max(1, shards.all().size())));
        return merger;
    }

    private void gatherStatistics() {
        List<ScoringStatistics> statistics = new ArrayList<>();
        shards.call(shards.live(), (shard, stub) -> {
                    ScoringStatistics answer = stub.statistics(request(shard, 1).build());
                    shard.setPinned(true);
                    return call.memory().holdAnswer(answer);
                })
                .forEach(answer -> statistics.add(answer.value()));
        plans.scoreBy(statistics);
    }

    private void query(List<SearchedShard> some, ToIntFunction<SearchedShard> roundOf) {
        rounds++;
        boolean alone = shards.all().size() == 1;
        List<SearchedShards.Answer<ShardResult>> answers = shards.call(some, (shard, stub) -> {
            int round = roundOf.applyAsInt(shard);
            ShardQueryResponse answer = stub.query(request(shard, round)
                    .setAlone(alone)
                    .setMaxBytes(call.memory().roomForHitsBytes())
                    .build());
            shard.setPinned(answer.getPinned());
            if (aggregations != null) {
                aggregations.admit(answer.getAggregationsList());
            }
            return new ShardResult(shard, round, call.memory().holdAnswer(answer));
        });
        answers.forEach(answer -> results.put(answer.shard(), answer.value()));
    }

    private void takeMoreChildren() {
        while (true) {
            List<ShardResult> unfinished = TopChildrenRounds.unfinished(search, answered());
            if (unfinished.isEmpty()) {
                return;
            }
            if (search.hasTimeoutMillis()
                    && Duration.ofNanos(System.nanoTime() - startNanos).toMillis() >= search.getTimeoutMillis()) {
                outOfTime = true;
                return;
            }
            query(
                    unfinished.stream().map(ShardResult::shard).toList(),
                    shard -> requireNonNull(results.get(shard)).round() + 1);
        }
    }

    private List<RankedDocument> fetch(List<ShardResult> answered) {
        boolean keepsPins = search.hasScrollKeepAliveMillis() || search.hasPointInTime();
        return new PageFetch(shards, call.memory(), answered, search.getFrom(), SearchDefaults.size(search))
                .fetch(
                        result -> ShardFetchRequest.newBuilder()
                                .setPlan(plans.forFetch(
                                        result.shard(),
                                        result.round(),
                                        result.answer().getFetchNeedsQuery())),
                        shard -> shard.setPinned(keepsPins));
    }

    private ShardQueryRequest.Builder request(SearchedShard shard, int round) {
        return ShardQueryRequest.newBuilder().setView(shard.view()).setPlan(plans.forQuery(shard, round));
    }

    private List<ShardResult> answered() {
        return results.values().stream()
                .filter(result -> result.shard().failure() == null)
                .toList();
    }

    private SearchResponse.Builder summarize(List<ShardResult> answered) {
        SearchResponse.Builder response = SearchResponse.newBuilder().setTimedOut(outOfTime);
        for (ShardResult result : answered) {
            ShardQueryResponse answer = result.answer();
            response.setTimedOut(response.getTimedOut() || answer.getTimedOut());
            if (search.getTerminateAfter() > 0) {
                response.setTerminatedEarly(response.getTerminatedEarly() || answer.getTerminatedEarly());
            }
            if (answer.hasTopChildren()) {
                response.setTopChildrenRounds(rounds);
            }
            if (answer.hasProfile()) {
                response.addProfiles(answer.getProfile());
            }
        }
        // A scroll goes on from its last hit, so it would never come back to those that a timeout passed over.
        boolean mustBeWhole = search.hasScrollKeepAliveMillis()
                || (search.hasAllowPartialResults() && !search.getAllowPartialResults());
        if (response.getTimedOut() && mustBeWhole) {
            throw new KindredException(
                    ErrorCode.TIMED_OUT, "the search ran past its [timeout], and cannot give partial results");
        }
        return response;
    }

    private Ranking.Builder summarizeRankings(List<ShardResult> answered) {
        Ranking.Builder summary = Rankings.summarize(ShardResult.rankings(answered));
        int countUpTo = SearchDefaults.countUpTo(search);
        if (countUpTo == SearchDefaults.COUNT_NONE) {
            return summary.clearTotal();
        }
        HitTotal.Builder total = summary.getTotalBuilder();
        if (countUpTo != SearchDefaults.COUNT_ALL && total.getValue() > countUpTo) {
            total.setValue(countUpTo).setLowerBound(true);
        }
        return answered.isEmpty() ? summary.setMaxScore(0) : summary;
    }
}
