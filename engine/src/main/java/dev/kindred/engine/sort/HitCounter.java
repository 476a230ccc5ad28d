package dev.kindred.engine.sort;

import dev.kindred.proto.internal.Ranking;
import dev.kindred.proto.v1.HitTotal;
import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.CollectionTerminatedException;
import org.apache.lucene.search.DocIdStream;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.search.Scorable;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/** Counts matches and keeps none. It stops once it is past a limit, and reads a count off the index where it can. */
public final class HitCounter implements RankingCollector {
    private final long countUpTo;
    private @Nullable Weight weight;
    private long count;

    public HitCounter(int countUpTo) {
        this.countUpTo = countUpTo;
    }

    @Override
    public ScoreMode scoreMode() {
        return ScoreMode.COMPLETE_NO_SCORES;
    }

    @Override
    public void setWeight(Weight queryWeight) {
        weight = queryWeight;
    }

    @Override
    public LeafCollector getLeafCollector(LeafReaderContext leaf) throws IOException {
        add(0);
        int known = weight == null ? -1 : weight.count(leaf);
        if (known >= 0) {
            add(known);
            throw new CollectionTerminatedException();
        }
        return new LeafCollector() {
            @Override
            public void setScorer(Scorable scorer) {}

            @Override
            public void collect(int doc) {
                add(1);
            }

            @Override
            public void collect(DocIdStream docs) throws IOException {
                add(docs.count());
            }
        };
    }

    @Override
    public Ranking.Builder ranking() {
        return Ranking.newBuilder()
                .setTotal(HitTotal.newBuilder().setValue(count).setLowerBound(count > countUpTo));
    }

    private void add(int matches) {
        count += matches;
        if (count > countUpTo) {
            throw new CollectionTerminatedException();
        }
    }
}
