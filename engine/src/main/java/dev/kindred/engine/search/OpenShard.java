package dev.kindred.engine.search;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.proto.internal.PinResponse;
import dev.kindred.proto.internal.Ranking;
import dev.kindred.proto.internal.ScoringStatistics;
import dev.kindred.proto.internal.ShardExplainRequest;
import dev.kindred.proto.internal.ShardFetchRequest;
import dev.kindred.proto.internal.ShardFetchResponse;
import dev.kindred.proto.internal.ShardPlan;
import dev.kindred.proto.internal.ShardQueryRequest;
import dev.kindred.proto.internal.ShardQueryResponse;
import dev.kindred.proto.internal.ShardTermsRequest;
import dev.kindred.proto.internal.ShardValidateRequest;
import dev.kindred.proto.searches.SearchDefaults;
import dev.kindred.proto.v1.ExplainResponse;
import dev.kindred.proto.v1.Hit;
import dev.kindred.proto.v1.PackedTerms;
import dev.kindred.proto.v1.QueryValidation;
import dev.kindred.proto.v1.SearchRequest;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A shard opened for one call, with the search phases that can run on it. Each phase pins the searcher or releases the
 * pin, as later phases need.
 */
public final class OpenShard implements AutoCloseable {
    private final Pins pins;
    private final SearchView searchView;
    private final @Nullable Pin pin;

    OpenShard(Pins pins, SearchView searchView, @Nullable Pin pin) {
        this.pins = pins;
        this.searchView = searchView;
        this.pin = pin;
    }

    public String indexName() {
        return searchView.searcher().metadata().name();
    }

    public PinResponse pinPointInTime(SearchAccount account) {
        pin(Pin.Kind.POINT_IN_TIME, null, account);
        return PinResponse.getDefaultInstance();
    }

    public ScoringStatistics statistics(ShardPlan plan, SearchAccount account) throws IOException {
        ScoringStatistics statistics = SharedStatistics.neededBy(searchView, plan, account);
        if (pin == null) {
            pin(Pin.Kind.SEARCH, null, account);
        }
        return statistics;
    }

    public ShardQueryResponse query(ShardQueryRequest request, SearchAccount account) throws IOException {
        ShardPlan plan = request.hasPlan() ? request.getPlan() : scrollPlan();
        SearchRequest search = plan.getSearch();
        long startNanos = System.nanoTime();
        ShardSearch compiled = new ShardSearch(searchView, plan, account, request.getMaxBytes());
        ShardQueryResponse.Builder response = new QueryPhase(compiled, pin == null ? null : pin.lastScrolled()).run();
        searchView.searcher().activity().queried(search.getStatsGroupsList(), startNanos);
        Ranking.Builder ranking = response.getRankingBuilder();
        boolean moreRounds = response.getTopChildren().getMoreChildren();

        if (search.hasScrollKeepAliveMillis()) {
            if (request.hasPlan()) {
                pinScroll(plan, account);
            }
            return response.setPinned(true).build();
        }
        boolean fetchLater = moreRounds || (!request.getAlone() && ranking.getDocumentsCount() > 0);
        if (!fetchLater) {
            compiled.fetcher().fetchInto(ranking, search.getFrom());
        } else if (pin == null) {
            pin(Pin.Kind.SEARCH, null, account);
        }
        return response.setPinned(fetchLater || pin != null).build();
    }

    public ShardFetchResponse fetch(ShardFetchRequest request, SearchAccount account) throws IOException {
        if (pin == null) {
            throw Pins.notFound();
        }
        ShardPlan plan = request.hasPlan() ? request.getPlan() : scrollPlan();
        List<Hit> hits = new ShardSearch(searchView, plan, account, request.getMaxBytes())
                .fetcher()
                .fetch(request.getDocumentsList());
        switch (pin.kind()) {
            case SEARCH -> pins.remove(searchView.view());
            case SCROLL -> pin.scrolledTo(request.getDocumentsList().getLast());
            case POINT_IN_TIME -> {}
        }
        return ShardFetchResponse.newBuilder().addAllHits(hits).build();
    }

    public PackedTerms terms(ShardTermsRequest request, SearchAccount account) throws IOException {
        return LookupKeyCollector.gather(searchView, request, account);
    }

    public ExplainResponse explain(ShardExplainRequest request, SearchAccount account) throws IOException {
        return QueryInspection.explain(searchView, request, account);
    }

    public QueryValidation validate(ShardValidateRequest request, SearchAccount account) throws IOException {
        return QueryInspection.validate(searchView, request, account);
    }

    @Override
    public void close() {
        if (pin != null) {
            pins.leave(pin);
        }
        searchView.close();
    }

    private ShardPlan scrollPlan() {
        ShardPlan plan = pin == null ? null : pin.scrollPlan();
        if (plan == null) {
            throw Pins.notFound();
        }
        return plan;
    }

    /** Only the first page counts, aggregates and can time out. */
    private void pinScroll(ShardPlan first, SearchAccount account) {
        ShardPlan.Builder later = first.toBuilder();
        later.getSearchBuilder()
                .clearAggregations()
                .clearProfile()
                .clearTimeoutMillis()
                .setTrackTotalHits(SearchDefaults.COUNT_NONE);
        pin(Pin.Kind.SCROLL, later.build(), account);
    }

    private void pin(Pin.Kind kind, @Nullable ShardPlan scrollPlan, SearchAccount account) {
        // A coordinator that has cancelled will never release the pin, which would then stay until it expires.
        account.checkCancelled();
        pins.put(kind, searchView, scrollPlan);
    }
}
