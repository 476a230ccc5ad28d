package dev.kindred.engine.joins.hasparent;

import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.TotalHits;
import org.apache.lucene.search.Weight;
import org.apache.lucene.util.Bits;

/** The matches of a has_parent, which can be counted or tested without iterating over them. The join runs only once. */
public final class MatchingChildren {
    private final HasParentWeight weight;
    private final List<LeafReaderContext> leaves;

    private MatchingChildren(HasParentWeight weight, List<LeafReaderContext> leaves) {
        this.weight = weight;
        this.leaves = leaves;
    }

    public static MatchingChildren of(IndexSearcher searcher, HasParentQuery query, boolean scored, float boost)
            throws IOException {
        ScoreMode scoreMode = scored ? ScoreMode.TOP_SCORES : ScoreMode.TOP_DOCS;
        return new MatchingChildren(new HasParentWeight(query, searcher, scoreMode, boost), searcher.getLeafContexts());
    }

    /** For a collector of the best hits, which may make it skip. */
    public Weight weight() {
        return weight;
    }

    public long estimate() throws IOException {
        long matches = 0;
        for (LeafReaderContext leaf : leaves) {
            matches += weight.estimateMatches(leaf);
        }
        return matches;
    }

    /** Counts without visiting them, and stops once past a limit. */
    public TotalHits countUpTo(int limit) throws IOException {
        long count = 0;
        for (LeafReaderContext leaf : leaves) {
            count += weight.estimateMatches(leaf) == 0
                    ? 0
                    : weight.childrenIn(leaf).countUpTo(limit - count);
            if (count > limit) {
                return new TotalHits(count, TotalHits.Relation.GREATER_THAN_OR_EQUAL_TO);
            }
        }
        return new TotalHits(count, TotalHits.Relation.EQUAL_TO);
    }

    /** Which of a segment's live documents match, to be asked in any order. */
    public Bits in(LeafReaderContext leaf) throws IOException {
        ChildrenOfSlots children = weight.childrenIn(leaf);
        return new Bits() {
            @Override
            public boolean get(int doc) {
                return children.contains(doc);
            }

            @Override
            public int length() {
                return leaf.reader().maxDoc();
            }
        };
    }
}
