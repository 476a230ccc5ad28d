package dev.kindred.engine.search;

import dev.kindred.engine.fetch.ShardScope;
import dev.kindred.engine.joins.hasparent.MatchingChildren;
import dev.kindred.engine.sort.BestHits;
import dev.kindred.engine.sort.HitOrder;
import dev.kindred.proto.internal.Ranking;
import java.io.IOException;
import org.apache.lucene.search.FieldDoc;
import org.jspecify.annotations.Nullable;

/**
 * Ranks a search whose whole query is a has_parent. Links count children without visiting them, so the ranking only has
 * to find the page.
 *
 * @param window at least 1
 */
record HasParentRanking(
        ShardScope scope,
        HitOrder order,
        int window,
        @Nullable FieldDoc after) {

    Ranking.Builder rank(MatchingChildren children, int countUpTo) throws IOException {
        Ranking.Builder ranking = after == null && !order.needsScores()
                ? new LeadingRanking(scope, order, window)
                        .rank(children.estimate(), (leaf, candidates) -> children.in(leaf)::get)
                : null;
        if (ranking == null) {
            BestHits best = new BestHits(order, window, after, 0);
            SegmentScan.run(scope, children.weight(), best);
            ranking = best.ranking();
            if (!ranking.getTotal().getLowerBound() || ranking.getTotal().getValue() > countUpTo) {
                return ranking;
            }
        }
        return ranking.setTotal(BestHits.totalOf(children.countUpTo(countUpTo)));
    }
}
