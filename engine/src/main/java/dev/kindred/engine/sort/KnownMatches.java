package dev.kindred.engine.sort;

import dev.kindred.proto.internal.Ranking;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.ReaderUtil;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.search.Scorable;
import org.jspecify.annotations.Nullable;

/** Ranks documents that are already known to match, such as the children of one hit. */
public final class KnownMatches {
    private final List<LeafReaderContext> leaves;
    private final RankingCollector collector;
    private final KnownScore score = new KnownScore();
    private @Nullable LeafCollector leafCollector;
    private int docBase;
    private int endDoc;

    /** @param size how many of the best to keep; it may be 0 */
    public KnownMatches(HitOrder order, int size) {
        this.leaves = order.leaves();
        this.collector =
                size == 0 ? new HitCounter(Integer.MAX_VALUE) : new BestHits(order, size, null, Integer.MAX_VALUE);
    }

    /** Documents come by reader-wide number, in ascending order. */
    public void add(int doc, float docScore) throws IOException {
        if (leafCollector == null || doc >= endDoc) {
            LeafReaderContext leaf = leaves.get(ReaderUtil.subIndex(doc, leaves));
            docBase = leaf.docBase;
            endDoc = docBase + leaf.reader().maxDoc();
            leafCollector = collector.getLeafCollector(leaf);
            leafCollector.setScorer(score);
        }
        score.value = docScore;
        leafCollector.collect(doc - docBase);
    }

    public Ranking.Builder ranking() {
        return collector.ranking();
    }

    private static final class KnownScore extends Scorable {
        private float value;

        @Override
        public float score() {
            return value;
        }
    }
}
