package dev.kindred.engine.aggregations.execution;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Arrays;
import java.util.Collection;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.Collector;
import org.apache.lucene.search.CollectorManager;
import org.apache.lucene.search.DocIdStream;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.Scorable;
import org.apache.lucene.search.ScoreMode;
import org.jspecify.annotations.Nullable;

/** Notes the documents that a query matches, and their scores if an aggregator has asked for those. */
public final class Matches implements Collector {
    private static final int BATCH_DOCS = 256;

    private final Workspace workspace;
    private final DocumentSet docs;
    private final int[] batch = new int[BATCH_DOCS];
    private boolean keepsScores;
    /** A document in the high half, and the bits of its score in the low half. */
    private long[] scores = new long[0];

    private int scoreCount;

    public Matches(Workspace workspace) {
        this.workspace = workspace;
        this.docs = new DocumentSet(workspace);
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
                docs.add(segment, doc, doc + 1);
                if (keepsScores) {
                    addScore(docBase + doc, requireNonNull(scorer).score());
                }
            }

            @Override
            public void collectRange(int from, int to) throws IOException {
                if (keepsScores) {
                    LeafCollector.super.collectRange(from, to);
                } else {
                    docs.add(segment, from, to);
                }
            }

            @Override
            public void collect(DocIdStream stream) throws IOException {
                if (keepsScores) {
                    LeafCollector.super.collect(stream);
                    return;
                }
                for (int count = stream.intoArray(batch); count > 0; count = stream.intoArray(batch)) {
                    for (int i = 0; i < count; i++) {
                        docs.add(segment, batch[i], batch[i] + 1);
                    }
                }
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
        return new Buckets(1, docs.size(), docs);
    }

    /** The score of a match, numbered within the shard. A nested object has that of its document, which follows it. */
    public float scoreOf(int doc) {
        int found = Arrays.binarySearch(scores, 0, scoreCount, (long) doc << Integer.SIZE);
        return Float.intBitsToFloat((int) scores[found >= 0 ? found : -found - 1]);
    }

    private void addScore(int doc, float score) {
        if (scoreCount == scores.length) {
            scores = workspace.grow(scores, scoreCount);
        }
        scores[scoreCount++] = (long) doc << Integer.SIZE | Integer.toUnsignedLong(Float.floatToIntBits(score));
    }
}
