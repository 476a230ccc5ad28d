package dev.kindred.engine.joins.hasparent;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.joins.matches.Pairs;
import dev.kindred.engine.joins.matches.ScoredDocs;
import dev.kindred.engine.joins.matches.ScoredIterator;
import dev.kindred.engine.joins.plan.ChildSide;
import dev.kindred.engine.links.Links;
import dev.kindred.engine.links.SegmentChildren;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/**
 * The children of some slots in one segment.
 *
 * <p>There are two ways to find them: test each document's slot in turn, or look up each slot's children and sort them.
 * Testing costs nothing for documents that the caller skips, as a sort or a capped total does, but how many it will skip
 * is not known beforehand. So unless the slots are very few, this starts by testing. At intervals it estimates the cost
 * of testing the rest of the segment, and changes to look-ups if those are cheaper.
 */
final class ChildrenOfSlots extends ScoredIterator {
    // Costs are counted in tests of one document.
    private static final int TESTS_PER_LOOKUP = 2;
    private static final int TESTS_PER_LISTED_CHILD = 24;
    private static final int TESTS_PER_COUNTED_SLOT = 16;

    private static final int DECISIONS_PER_LOOKUP_COST = 8;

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

    /** The first of the 64 documents that were tested last. {@link #windowMatches} has a bit for each of them. */
    private int windowStart = -Long.SIZE;

    private long windowMatches;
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
        this.lookupCost = lookups(segments, slots) * TESTS_PER_LOOKUP + cost * TESTS_PER_LISTED_CHILD;
        this.nextDecision = slots.isDense() ? lookupCost / DECISIONS_PER_LOOKUP_COST + 1 : 0;
    }

    /** The number of live children, or -1 if testing the documents finds it faster. */
    int count() {
        return slots.isDense() && lookups(segments, slots) * TESTS_PER_COUNTED_SLOT > maxDoc ? -1 : countUpTo(maxDoc);
    }

    /** Counts the live children by their slots, and stops once past a limit. */
    int countUpTo(long limit) {
        account.checkCancelled();
        Bits live = leaf.reader().getLiveDocs();
        Pairs list = slots.list();
        int count = 0;
        for (SegmentChildren segment : segments) {
            SegmentChildren.Cursor cursor = segment.cursor();
            for (int index = 0, end = list.ceiling(0, list.size(), segment.slotLimit());
                    index < end && count <= limit;
                    index++) {
                int children = cursor.seek(list.key(index));
                count += children;
                for (int child = 0; live != null && child < children; child++) {
                    count -= live.get(cursor.nextDoc()) ? 0 : 1;
                }
            }
        }
        return count;
    }

    /** Whether a document is a child of one of the slots. It does not move the iterator. */
    boolean contains(int target) {
        boolean found = false;
        for (SegmentChildren segment : segments) {
            found |= segment.parents().test(target, 1, slots.bits()) != 0;
        }
        return found;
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

    @Override
    public float score() {
        if (listed != null) {
            return listed.score();
        }
        int slot = Links.NONE;
        for (SegmentChildren segment : segments) {
            slot = Math.max(slot, segment.parents().slot(doc));
        }
        return slots.score(slot);
    }

    @Override
    public long cost() {
        return cost;
    }

    private int find(int target) throws IOException {
        int next = target;
        while (listed == null) {
            if (next >= maxDoc) {
                return NO_MORE_DOCS;
            } else if (next < windowStart + Long.SIZE) {
                long remaining = windowMatches >>> (next - windowStart);
                if (remaining != 0) {
                    return next + Long.numberOfTrailingZeros(remaining);
                }
                next = windowStart + Long.SIZE;
            } else if (tested < nextDecision) {
                testWindow(next);
            } else {
                decide(next);
            }
        }
        return listed.advance(next);
    }

    /** Slots above a segment's highest need no look-up there, and are not counted. */
    private static long lookups(SegmentChildren[] segments, MatchedSlots slots) {
        long lookups = 0;
        for (SegmentChildren segment : segments) {
            lookups += slots.estimateBelow(segment.slotLimit());
        }
        return lookups;
    }

    private void testWindow(int start) {
        windowStart = start;
        windowMatches = 0;
        for (SegmentChildren segment : segments) {
            windowMatches |= segment.parents().test(start, Math.min(Long.SIZE, maxDoc - start), slots.bits());
        }
        tested += Long.SIZE;
    }

    private void decide(int position) {
        if (slots.isDense() && (double) tested / position * (maxDoc - position) <= lookupCost) {
            nextDecision = tested + lookupCost / DECISIONS_PER_LOOKUP_COST + 1;
            return;
        }
        account.checkCancelled();
        nextDecision = Long.MAX_VALUE;
        Pairs children = new Pairs(account);
        int limit = Math.max(slots.size(), maxDoc / MIN_DOCS_PER_LISTED_CHILD);
        for (ChildSide side : sides) {
            if (!side.addChildren(leaf, slots.list(), children, limit)) {
                children.release();
                return;
            }
        }
        listed = ScoredDocs.sorting(children).iterator(leaf);
    }
}
