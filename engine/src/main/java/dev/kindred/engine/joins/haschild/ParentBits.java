package dev.kindred.engine.joins.haschild;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.joins.matches.MatchSink;
import dev.kindred.engine.joins.matches.ScoredIterator;
import dev.kindred.engine.joins.plan.ChildSide;
import dev.kindred.engine.joins.plan.JoinContext;
import dev.kindred.engine.links.Links;
import dev.kindred.engine.links.ParentTable;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.util.FixedBitSet;

/** Matching parents as a bit set, for a join with many matches that needs neither scores nor counts of children. */
final class ParentBits implements MatchedParents, MatchSink {
    /** The bit set is used if at least one document in this many matches; with fewer, a list is cheaper. */
    private static final int MAX_DOCS_PER_MATCH = 256;

    private final ParentTable parents;
    private final FixedBitSet bits;

    ParentBits(ChildSide side, SearchAccount account) {
        account.reserve(side.links().maxDoc() / Byte.SIZE, JoinContext.PARENTS_PURPOSE);
        this.parents = side.parents();
        this.bits = new FixedBitSet(side.links().maxDoc());
    }

    static boolean suits(ChildRule rule, long expectedChildren, ChildSide side) {
        return !rule.needsScores()
                && !rule.needsCounts()
                && expectedChildren > side.links().maxDoc() / MAX_DOCS_PER_MATCH;
    }

    @Override
    public void accept(Batch children) {
        for (int index = 0; index < children.size; index++) {
            int parent = parents.doc(children.slots[index]);
            if (parent != Links.NONE) {
                bits.set(parent);
            }
        }
    }

    @Override
    public int count(LeafReaderContext leaf) {
        return bits.cardinality(leaf.docBase, leaf.docBase + leaf.reader().maxDoc());
    }

    @Override
    public float maxScore(LeafReaderContext leaf) {
        return 1;
    }

    @Override
    public ScoredIterator iterator(LeafReaderContext leaf) {
        int docBase = leaf.docBase;
        int maxDoc = leaf.reader().maxDoc();
        int count = count(leaf);
        return new ScoredIterator() {
            @Override
            public int nextDoc() {
                return advance(doc + 1);
            }

            @Override
            public int advance(int target) {
                int next = target < maxDoc ? bits.nextSetBit(docBase + target, docBase + maxDoc) : NO_MORE_DOCS;
                doc = next == NO_MORE_DOCS ? next : next - docBase;
                return doc;
            }

            @Override
            public float score() {
                return 1;
            }

            @Override
            public long cost() {
                return count;
            }
        };
    }
}
