package dev.kindred.engine.joins;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.links.SegmentChildren;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.jspecify.annotations.Nullable;

/**
 * The children of some slots in one segment.
 *
 * <p>There are two ways to find them: test the slot of each document in turn, or look each slot up and sort what is
 * found. The first costs nothing for documents that the caller skips, as it does when a sort or a total has seen enough,
 * and that cannot be known beforehand. So this starts by testing, and changes to look-ups once it has spent a part of
 * their cost and the rest of the segment promises to cost more.
 */
final class ChildrenOfSlots extends ScoredIterator {
    /** What looking a slot up costs, in documents tested against a dense set and against a sparse one. */
    private static final int DENSE_TESTS_PER_LOOKUP = 12;

    private static final int SPARSE_TESTS_PER_LOOKUP = 2;

    private static final int DECISIONS_PER_LOOKUP_COST = 4;

    /** Past one child in this many documents, listing and sorting them is slower than testing, and takes memory. */
    private static final int MIN_DOCS_PER_LISTED_CHILD = 8;

    private final LeafReaderContext leaf;
    private final int maxDoc;
    private final List<ChildSide> sides;
    private final SegmentChildren[] segments;
    private final MatchedSlots slots;
    private final long cost;
    private final SearchAccount account;
    private final long lookupCost;
    private long tested;
    private long nextDecision;
    private int slot;
    private @Nullable ScoredIterator listed;

    ChildrenOfSlots(
            LeafReaderContext leaf, List<ChildSide> sides, MatchedSlots slots, long cost, SearchAccount account) {
        this.leaf = leaf;
        this.maxDoc = leaf.reader().maxDoc();
        this.sides = sides;
        this.segments = new SegmentChildren[sides.size()];
        Arrays.setAll(segments, index -> sides.get(index).in(leaf));
        this.slots = slots;
        this.cost = cost;
        this.account = account;
        this.lookupCost = (long) slots.size() * (slots.isDense() ? DENSE_TESTS_PER_LOOKUP : SPARSE_TESTS_PER_LOOKUP);
        this.nextDecision = lookupCost / DECISIONS_PER_LOOKUP_COST + 1;
    }

    /** Counts without visiting the children, or returns -1 if visiting them is faster. */
    int countWithDeleted() {
        if (lookupCost > maxDoc) {
            return -1;
        }
        int count = 0;
        for (SegmentChildren segment : segments) {
            SegmentChildren.Cursor cursor = segment.cursor();
            for (int index = 0; index < slots.size(); index++) {
                count += cursor.seek(slots.pairs().key(index));
            }
        }
        return count;
    }

    @Override
    public int nextDoc() throws IOException {
        doc = listed == null ? find(doc + 1) : listed.nextDoc();
        return doc;
    }

    @Override
    public int advance(int target) throws IOException {
        doc = find(target);
        return doc;
    }

    private int find(int target) throws IOException {
        int next = target;
        while (listed == null) {
            if (next >= maxDoc) {
                return NO_MORE_DOCS;
            }
            int end = next + (int) Math.min(maxDoc - next, Math.max(1, nextDecision - tested));
            int found = test(next, end);
            tested += found - next + 1;
            if (found < end) {
                return found;
            }
            next = end;
            decide(next);
        }
        return listed.advance(next);
    }

    @Override
    float score() {
        return listed == null ? slots.score(slot) : listed.score();
    }

    @Override
    public long cost() {
        return cost;
    }

    /** The first document of a range that is a child of one of the slots, or the end of the range. */
    private int test(int from, int end) {
        for (int candidate = from; candidate < end; candidate++) {
            for (SegmentChildren segment : segments) {
                int parentSlot = segment.parentSlot(candidate);
                if (slots.contains(parentSlot)) {
                    slot = parentSlot;
                    return candidate;
                }
            }
        }
        return end;
    }

    private void decide(int position) {
        double testsToCome = (double) tested / position * (maxDoc - position);
        if (testsToCome <= lookupCost) {
            nextDecision = tested + lookupCost / DECISIONS_PER_LOOKUP_COST + 1;
            return;
        }
        account.checkCancelled();
        nextDecision = Long.MAX_VALUE;
        Pairs children = new Pairs(account);
        for (ChildSide side : sides) {
            if (!side.addChildren(leaf, slots.pairs(), children, maxDoc / MIN_DOCS_PER_LISTED_CHILD)) {
                children.release();
                return;
            }
        }
        listed = ScoredDocs.sorting(children).iterator(leaf);
    }
}
