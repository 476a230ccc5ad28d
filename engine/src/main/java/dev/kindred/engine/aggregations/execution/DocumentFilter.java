package dev.kindred.engine.aggregations.execution;

import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.ReaderUtil;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.ScorerSupplier;
import org.apache.lucene.search.TwoPhaseIterator;
import org.apache.lucene.search.Weight;

/** Tests documents against a query, advancing only to those that are asked about. */
public final class DocumentFilter {
    private final Weight weight;

    /** Takes documents that never go back. */
    @FunctionalInterface
    public interface Test {
        boolean matches(int doc) throws IOException;
    }

    public DocumentFilter(Query query, Workspace workspace) throws IOException {
        IndexSearcher searcher = workspace.context().searcher();
        this.weight = searcher.createWeight(searcher.rewrite(query), ScoreMode.COMPLETE_NO_SCORES, 1);
    }

    /** The members whose document matches. There are about {@code size}, by which a join chooses its side. */
    public Members keep(Members members, long size) {
        return members.split((segment, out) -> {
            Test test = open(segment, size);
            return (doc, bucket) -> {
                if (test.matches(doc)) {
                    out.accept(doc, bucket);
                }
            };
        });
    }

    public Test open(LeafReaderContext segment, long shardSize) throws IOException {
        ScorerSupplier supplier = weight.scorerSupplier(segment);
        if (supplier == null) {
            return doc -> false;
        }
        double share = (double) segment.reader().maxDoc()
                / Math.max(1, ReaderUtil.getTopLevelContext(segment).reader().maxDoc());
        Scorer scorer = supplier.get(1 + (long) ((double) shardSize * share));
        TwoPhaseIterator twoPhase = scorer.twoPhaseIterator();
        DocIdSetIterator candidates = twoPhase == null ? scorer.iterator() : twoPhase.approximation();
        return new Test() {
            private int lastDoc = -1;
            private boolean lastMatched;

            @Override
            public boolean matches(int doc) throws IOException {
                if (doc != lastDoc) {
                    lastDoc = doc;
                    int candidate = candidates.docID() < doc ? candidates.advance(doc) : candidates.docID();
                    lastMatched = candidate == doc && (twoPhase == null || twoPhase.matches());
                }
                return lastMatched;
            }
        };
    }
}
