package dev.kindred.engine.fetch;

import dev.kindred.engine.sort.HitOrder;
import dev.kindred.engine.sort.KnownMatches;
import dev.kindred.proto.internal.Ranking;
import dev.kindred.proto.searches.SearchDefaults;
import dev.kindred.proto.v1.FetchOptions;
import dev.kindred.proto.v1.Sort;
import java.io.IOException;
import java.util.List;

/** Ranks and fetches the best documents of each bucket of a {@code top_hits} aggregation. */
public final class TopHits {
    private final HitOrder order;
    private final HitFetcher fetcher;
    private final int window;

    /** Refuses options that do not fit the mapping, or that reach past the index's window for inner hits. */
    public TopHits(ShardScope scope, List<Sort> sorts, FetchOptions fetch, int from, int size, boolean trackScores) {
        SearchDefaults.checkInnerPage("[top_hits]", from, size, scope.index().maxInnerResultWindow());
        this.order = HitOrder.ofInnerHits(scope.compiler(), sorts, trackScores);
        this.fetcher = new HitFetcher(scope, fetch, scope.mainQuery());
        this.window = size == 0 ? 0 : from + size;
    }

    public boolean needsScores() {
        return order.needsScores();
    }

    /** Starts one bucket, whose documents may be nested objects. */
    public KnownMatches newBucket() {
        return new KnownMatches(order, window);
    }

    /** The best {@code from + size} documents of a bucket, each with its hit. */
    public Ranking fetch(KnownMatches bucket) throws IOException {
        Ranking.Builder ranking = bucket.ranking();
        fetcher.fetchInto(ranking, 0);
        return ranking.build();
    }
}
