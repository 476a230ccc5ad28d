package dev.kindred.engine.sort;

import static java.util.Objects.requireNonNull;

import dev.kindred.proto.internal.Ranking;
import java.io.IOException;
import org.apache.lucene.search.FilterLeafCollector;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.search.Scorable;
import org.apache.lucene.search.ScoreCachingWrappingScorer;
import org.jspecify.annotations.Nullable;

/** Finds the best score of all matches, for {@code track_scores} under a sort that does not put it first. */
final class MaxScore {
    private final boolean wanted;
    private float max = Float.NEGATIVE_INFINITY;

    MaxScore(HitOrder order) {
        this.wanted = order.tracksMaxScore();
    }

    LeafCollector watch(LeafCollector collector) {
        if (!wanted) {
            return collector;
        }
        return ScoreCachingWrappingScorer.wrap(new FilterLeafCollector(collector) {
            private @Nullable Scorable scorer;

            @Override
            public void setScorer(Scorable next) throws IOException {
                scorer = next;
                super.setScorer(next);
            }

            @Override
            public void collect(int doc) throws IOException {
                max = Math.max(max, requireNonNull(scorer).score());
                super.collect(doc);
            }
        });
    }

    Ranking.Builder addTo(Ranking.Builder ranking) {
        return max == Float.NEGATIVE_INFINITY ? ranking : ranking.setMaxScore(max);
    }
}
