package dev.kindred.engine.search;

import dev.kindred.engine.aggregations.ShardAggregations;
import dev.kindred.engine.budget.Cancellation;
import dev.kindred.engine.fetch.ShardScope;
import dev.kindred.engine.joins.Joins;
import dev.kindred.engine.joins.hasparent.MatchingChildren;
import dev.kindred.engine.query.TopChildrenPlan;
import dev.kindred.engine.sort.BestHits;
import dev.kindred.engine.sort.BestOfGroups;
import dev.kindred.engine.sort.GroupKeys;
import dev.kindred.engine.sort.HitCounter;
import dev.kindred.engine.sort.HitOrder;
import dev.kindred.engine.sort.RankingCollector;
import dev.kindred.proto.internal.RankedDocument;
import dev.kindred.proto.internal.Ranking;
import dev.kindred.proto.internal.ShardQueryResponse;
import dev.kindred.proto.internal.TopChildrenProgress;
import dev.kindred.proto.searches.SearchDefaults;
import dev.kindred.proto.v1.HitTotal;
import dev.kindred.proto.v1.SearchRequest;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.lucene.search.Collector;
import org.apache.lucene.search.FieldDoc;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.MultiCollector;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/** Ranks, counts and aggregates the matches of a search on one shard. */
final class QueryPhase {
    private final ShardSearch search;
    private final SearchRequest request;
    private final ShardScope scope;
    private final HitOrder order;
    private final @Nullable FieldDoc after;
    private final @Nullable GroupKeys groups;
    private final int window;
    private final ShardQueryResponse.Builder response = ShardQueryResponse.newBuilder();

    /** Ends the phase with what it has found, whereas cancellation fails it. */
    private static final class OutOfTime extends RuntimeException {
        OutOfTime() {
            super(null, null, false, false);
        }
    }

    /** @param lastScrolled where a scroll goes on from */
    QueryPhase(ShardSearch search, @Nullable RankedDocument lastScrolled) {
        this.search = search;
        this.request = search.request();
        this.scope = search.scope();
        this.order = HitOrder.ofSearch(scope.compiler(), request, search.plan().getShardPosition());
        this.after = lastScrolled != null
                ? order.after(lastScrolled)
                : request.getSearchAfterCount() > 0 ? order.after(request.getSearchAfterList()) : null;
        this.groups = request.hasCollapse()
                ? new GroupKeys(
                        scope.compiler().context(), request.getCollapse().getField())
                : null;
        this.window = Math.min(
                SearchDefaults.window(request),
                scope.searcher().getIndexReader().maxDoc());
    }

    ShardQueryResponse.Builder run() throws IOException {
        Cancellation cancellation = scope.account().cancellation();
        long startNanos = System.nanoTime();
        Query hits = search.hits();
        if (request.hasTimeoutMillis()) {
            scope.account().continueUnder(withTimeout(cancellation, startNanos));
        }
        try {
            collect(hits);
        } catch (OutOfTime e) {
            scope.account().continueUnder(cancellation);
            giveUp();
        }
        scope.account().continueUnder(cancellation);
        if (!scope.mainQuery().topChildren().isEmpty()) {
            reportChildren();
        }
        if (request.getProfile()) {
            response.setProfile(QueryInspection.profile(scope, hits, System.nanoTime() - startNanos));
        }
        return response.setFetchNeedsQuery(search.fetcher().needsQuery());
    }

    private void collect(Query hits) throws IOException {
        if (request.getAggregationsCount() == 0) {
            if (!rankLoneJoin(hits)) {
                rank(hits, null);
            }
            return;
        }
        Query everything = search.restrict(scope.compiler().nested().onlyRoots(MatchAllDocsQuery.INSTANCE));
        ShardAggregations aggregations =
                aggregations(everything, scope.mainQuery().scopes());
        if (request.hasPostFilter()) {
            rank(hits, null);
            scan(search.matches(), aggregations.collector());
        } else {
            rank(hits, aggregations.collector());
        }
        response.addAllAggregations(aggregations.finish());
    }

    /** A join that is the whole query can find its best hits without visiting every match in order. */
    private boolean rankLoneJoin(Query query) throws IOException {
        if (groups != null || MatchLimiter.isNeededBy(request)) {
            return false;
        }
        MatchingChildren children =
                window == 0 ? null : Joins.ofLoneHasParent(scope.searcher(), query, order.needsScores());
        if (children != null) {
            response.setRanking(new HasParentRanking(scope, order, window, after).rank(children, countUpTo()));
            return true;
        }
        if (!order.isByScoreAlone() || after != null) {
            return false;
        }
        TopDocs top = Joins.topHits(scope.searcher(), query, window, countUpTo());
        if (top != null) {
            response.setRanking(order.toRanking(top.scoreDocs).setTotal(BestHits.totalOf(top.totalHits)));
        }
        return top != null;
    }

    private void rank(Query query, @Nullable Collector aggregations) throws IOException {
        CountedQuery counted = MatchLimiter.isNeededBy(request)
                ? CountedQuery.unknown(query)
                : CountedQuery.of(query, scope.searcher());
        int toCount = counted.count().isPresent() ? 0 : countUpTo();
        RankingCollector ranking = rankingCollector(toCount);
        Ranking.Builder page = null;
        try {
            if (aggregations == null && mayRankLeadingValues()) {
                // One weight serves all passes, so that a join runs once.
                Weight weight = SegmentScan.weightOf(scope.searcher(), counted.query(), ranking.scoreMode());
                page = new LeadingRanking(scope, order, window).rank(weight);
                ranking = page == null ? ranking : new HitCounter(toCount);
                SegmentScan.run(scope, weight, ranking);
            } else {
                scan(counted.query(), MultiCollector.wrap(ranking, aggregations));
            }
        } finally {
            // After a timeout too, for the hits found so far.
            response.setRanking(
                    page == null
                            ? ranking.ranking()
                            : page.setTotal(ranking.ranking().getTotal()));
            counted.count()
                    .ifPresent(count -> response.getRankingBuilder()
                            .setTotal(HitTotal.newBuilder().setValue(count)));
        }
    }

    private boolean mayRankLeadingValues() {
        return window > 0
                && after == null
                && groups == null
                && !order.needsScores()
                && order.leadsWithIndexedNumber()
                && !MatchLimiter.isNeededBy(request);
    }

    private RankingCollector rankingCollector(int countUpTo) {
        // A collector that stops counting would hide whether terminate_after was reached.
        int threshold = request.getTerminateAfter() > 0 ? Integer.MAX_VALUE : countUpTo;
        if (window == 0) {
            return new HitCounter(threshold);
        }
        return groups == null
                ? new BestHits(order, window, after, threshold)
                : new BestOfGroups(order, groups, window, after);
    }

    private void scan(Query query, Collector collector) throws IOException {
        if (!MatchLimiter.isNeededBy(request)) {
            SegmentScan.run(scope, query, collector);
            return;
        }
        MatchLimiter limiter = new MatchLimiter(collector, request);
        SegmentScan.run(scope, query, limiter);
        response.setTerminatedEarly(response.getTerminatedEarly() || limiter.terminatedEarly());
    }

    private int countUpTo() {
        return Math.max(
                0, request.getTrackTotalHits() == SearchDefaults.COUNT_NONE ? 0 : SearchDefaults.countUpTo(request));
    }

    private ShardAggregations aggregations(Query everything, Map<String, Query> scopes) {
        return new ShardAggregations(
                request.getAggregationsList(),
                scope,
                everything,
                scopes,
                search.plan().getAggregationBytes());
    }

    /** Aggregations do most of their work after the matches are known, so a shard that is out of time adds nothing to them. */
    private void giveUp() throws IOException {
        response.setTimedOut(true).getRankingBuilder().getTotalBuilder().setLowerBound(true);
        if (request.getAggregationsCount() > 0) {
            Map<String, Query> scopes = new HashMap<>();
            scope.mainQuery().scopes().keySet().forEach(name -> scopes.put(name, MatchNoDocsQuery.INSTANCE));
            response.addAllAggregations(
                    aggregations(MatchNoDocsQuery.INSTANCE, scopes).finish());
        }
    }

    private void reportChildren() throws IOException {
        TopChildrenProgress.Builder progress = response.getTopChildrenBuilder();
        float boost = search.plan().hasBoost() ? search.plan().getBoost() : 1;
        for (TopChildrenPlan topChildren : scope.mainQuery().topChildren()) {
            if (!response.getTimedOut() && topChildren.moreChildren(scope.searcher())) {
                progress.setMoreChildren(true);
                response.getRankingBuilder().getTotalBuilder().setLowerBound(true);
                if (topChildren.byBestChild()) {
                    progress.setLastScore(
                            Math.max(progress.getLastScore(), boost * topChildren.lastScore(scope.searcher())));
                }
            }
        }
    }

    private Cancellation withTimeout(Cancellation cancellation, long startNanos) {
        long timeoutNanos = TimeUnit.MILLISECONDS.toNanos(request.getTimeoutMillis());
        return () -> {
            cancellation.check();
            if (System.nanoTime() - startNanos > timeoutNanos) {
                throw new OutOfTime();
            }
        };
    }
}
