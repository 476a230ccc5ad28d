package dev.kindred.engine.aggregations.execution;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Arrays;
import java.util.Collection;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.Collector;
import org.apache.lucene.search.CollectorManager;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.Scorable;
import org.apache.lucene.search.ScoreMode;
import org.jspecify.annotations.Nullable;

/** Notes the documents that a query matches, and their scores if an aggregator has asked for those. */
public final class Matches implements Collector {
    private final Workspace workspace;
    private final PairSet docs;
    private boolean keepsScores;
    /** A document in the high half, and the bits of its score in the low half. */
    private long[] scores = new long[0];

    private int size;

    public Matches(Workspace workspace) {
        this.workspace = workspace;
        this.docs = new PairSet(workspace, workspace.maxDoc(), 1);
    }

    /** Must be called before the query runs. */
    public void keepScores() {
        keepsScores = true;
    }

    @Override
    public ScoreMode scoreMode() {
        return keepsScores ? ScoreMode.COMPLETE : ScoreMode.COMPLETE_NO_SCORES;
    }

    @Override
    public LeafCollector getLeafCollector(LeafReaderContext segment) {
        int docBase = segment.docBase;
        return new LeafCollector() {
            private @Nullable Scorable scorer;

            @Override
            public void setScorer(Scorable scorer) {
                this.scorer = scorer;
            }

            @Override
            public void collect(int doc) throws IOException {
                docs.add(docBase + doc, 0);
                if (keepsScores) {
                    addScore(docBase + doc, requireNonNull(scorer).score());
                }
                size++;
            }
        };
    }

    /** Runs a query into this collector. */
    public void collectAll(Query query) throws IOException {
        workspace.context().searcher().search(query, new CollectorManager<Matches, Matches>() {
            @Override
            public Matches newCollector() {
                return Matches.this;
            }

            @Override
            public Matches reduce(Collection<Matches> collectors) {
                return Matches.this;
            }
        });
    }

    public Buckets asOneBucket() {
        return new Buckets(1, size, docs.asMembers());
    }

    /** The score of a match, numbered within the shard. A nested object has that of its document, which follows it. */
    public float scoreOf(int doc) {
        int found = Arrays.binarySearch(scores, 0, size, (long) doc << Integer.SIZE);
        return Float.intBitsToFloat((int) scores[found >= 0 ? found : -found - 1]);
    }

    private void addScore(int doc, float score) {
        if (size == scores.length) {
            scores = workspace.grow(scores, size);
        }
        scores[size] = (long) doc << Integer.SIZE | Integer.toUnsignedLong(Float.floatToIntBits(score));
    }
}
