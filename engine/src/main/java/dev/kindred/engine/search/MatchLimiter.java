package dev.kindred.engine.search;

import static java.util.Objects.requireNonNull;

import dev.kindred.proto.v1.SearchRequest;
import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.CollectionTerminatedException;
import org.apache.lucene.search.Collector;
import org.apache.lucene.search.FilterLeafCollector;
import org.apache.lucene.search.FilterScorable;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.search.Scorable;
import org.apache.lucene.search.ScoreCachingWrappingScorer;
import org.apache.lucene.search.ScoreMode;
import org.jspecify.annotations.Nullable;

/** Lets matches through to a collector: those that reach {@code min_score}, and no more than {@code terminate_after}. */
final class MatchLimiter implements Collector {
    private final Collector collector;
    private final SearchRequest search;
    private final long limit;
    private long passed;
    private boolean terminatedEarly;

    MatchLimiter(Collector collector, SearchRequest search) {
        this.collector = collector;
        this.search = search;
        this.limit = search.getTerminateAfter() > 0 ? search.getTerminateAfter() : Long.MAX_VALUE;
    }

    static boolean isNeededBy(SearchRequest search) {
        return search.hasMinScore() || search.getTerminateAfter() > 0;
    }

    boolean terminatedEarly() {
        return terminatedEarly;
    }

    /** Always exhaustive: what a collector skips could not be counted towards the limit. */
    @Override
    public ScoreMode scoreMode() {
        return search.hasMinScore() || collector.scoreMode().needsScores()
                ? ScoreMode.COMPLETE
                : ScoreMode.COMPLETE_NO_SCORES;
    }

    @Override
    public LeafCollector getLeafCollector(LeafReaderContext leaf) throws IOException {
        if (terminatedEarly) {
            throw new CollectionTerminatedException();
        }
        return ScoreCachingWrappingScorer.wrap(new SegmentGate(collector.getLeafCollector(leaf)));
    }

    private final class SegmentGate extends FilterLeafCollector {
        private @Nullable Scorable scorer;

        SegmentGate(LeafCollector collector) {
            super(collector);
        }

        @Override
        public void setScorer(Scorable next) throws IOException {
            scorer = next;
            // FilterScorable ignores setMinCompetitiveScore, so the collector cannot make the scorer skip.
            super.setScorer(new FilterScorable(next));
        }

        @Override
        public void collect(int doc) throws IOException {
            if (search.hasMinScore() && requireNonNull(scorer).score() < search.getMinScore()) {
                return;
            }
            if (passed == limit) {
                terminatedEarly = true;
                throw new CollectionTerminatedException();
            }
            passed++;
            super.collect(doc);
        }
    }
}
