package dev.kindred.engine.sort;

import dev.kindred.proto.internal.Ranking;
import dev.kindred.proto.v1.HitTotal;
import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.FieldDoc;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TopDocsCollector;
import org.apache.lucene.search.TopFieldCollectorManager;
import org.apache.lucene.search.TopScoreDocCollectorManager;
import org.apache.lucene.search.TotalHits;
import org.jspecify.annotations.Nullable;

/** Keeps the best matches in an order. Once enough are counted, Lucene skips those that cannot compete. */
public final class BestHits implements RankingCollector {
    private final HitOrder order;
    private final TopDocsCollector<?> best;
    private final MaxScore maxScore;

    /**
     * @param size at least 1; a slot is set aside for each
     * @param after keep only what sorts after this
     * @param countUpTo the total is exact up to this number
     */
    public BestHits(HitOrder order, int size, @Nullable FieldDoc after, int countUpTo) {
        order.reserveFor(size);
        this.order = order;
        this.maxScore = new MaxScore(order);
        int threshold = order.tracksMaxScore() ? Integer.MAX_VALUE : countUpTo;
        this.best = order.isByScoreAlone()
                ? new TopScoreDocCollectorManager(size, after, threshold).newCollector()
                : new TopFieldCollectorManager(new Sort(order.sortFields()), size, after, threshold).newCollector();
    }

    @Override
    public ScoreMode scoreMode() {
        return order.tracksMaxScore() ? ScoreMode.COMPLETE : best.scoreMode();
    }

    @Override
    public LeafCollector getLeafCollector(LeafReaderContext leaf) throws IOException {
        return maxScore.watch(best.getLeafCollector(leaf));
    }

    @Override
    public Ranking.Builder ranking() {
        TopDocs top = best.topDocs();
        return maxScore.addTo(order.toRanking(top.scoreDocs)).setTotal(totalOf(top.totalHits));
    }

    public static HitTotal totalOf(TotalHits total) {
        return HitTotal.newBuilder()
                .setValue(total.value())
                .setLowerBound(total.relation() == TotalHits.Relation.GREATER_THAN_OR_EQUAL_TO)
                .build();
    }
}
