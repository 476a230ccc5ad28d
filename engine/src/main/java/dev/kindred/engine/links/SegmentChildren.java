package dev.kindred.engine.links;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.FixedBitSet;

/**
 * The children of one link in one segment: from a child to its parent's slot, and from a slot to its children. Immutable
 * and shared by all searchers, so it knows nothing of deletions; the slot of a deleted child may belong to another
 * family by now. Documents are numbered within the segment.
 *
 * <p>Children are kept sorted by slot. The high bits of a slot choose a bucket of a few entries, and an entry holds the
 * low bits above the document, so a look-up reads about two cache lines. Most slots have no child in a small segment;
 * a filter that takes a few bits for each child rules out nearly all of those first.
 */
public final class SegmentChildren {
    static final SegmentChildren EMPTY = new SegmentChildren(SegmentSlots.EMPTY, 0);

    private static final int CHILDREN_PER_BUCKET = 2;

    /** Counting the entries below a bound has no branch to mispredict, so in a small bucket it beats bisecting. */
    private static final int MAX_SCANNED_ENTRIES = 12;

    /** A bucket has up to 2 to the power of this many bits in the filter. */
    private static final int FILTER_BITS = 4;

    private final int size;
    private final int lowestSlot;
    private final int slotSpan;
    private final SegmentSlots parents;
    private final int lowBits;
    private final int docBits;
    private final int buckets;
    private final PackedArray bucketStarts;
    private final PackedArray entries;

    /** A bit for each run of slots, set if a child has one of them. */
    private final FixedBitSet filter;

    private final int filterShift;

    SegmentChildren(SegmentSlots parents, int maxDoc) {
        SlotRange range = parents.range();
        this.size = range.documents();
        this.lowestSlot = range.lowest();
        this.slotSpan = range.span();
        this.parents = parents;
        this.lowBits = PackedArray.bitsFor(slotSpan / Math.max(1, size / CHILDREN_PER_BUCKET));
        this.docBits = PackedArray.bitsFor(maxDoc);
        this.buckets = (slotSpan >>> lowBits) + 1;
        this.bucketStarts = new PackedArray(buckets + 1, size);
        this.entries = new PackedArray(size, (1L << (lowBits + docBits)) - 1);
        this.filterShift = Math.max(0, lowBits - FILTER_BITS);
        this.filter = new FixedBitSet((slotSpan >>> filterShift) + 1);
        fillBuckets(fillFilter(maxDoc), maxDoc);
    }

    /** The number of children, deleted ones included. */
    public int size() {
        return size;
    }

    /** The slots of their parents. */
    public SegmentSlots parents() {
        return parents;
    }

    public Cursor cursor() {
        return new Cursor();
    }

    /** Every slot that a child carries is below this. */
    public int slotLimit() {
        return lowestSlot + slotSpan;
    }

    long memoryBytes() {
        return bucketStarts.memoryBytes() + entries.memoryBytes() + filter.ramBytesUsed();
    }

    /** Returns the size of each bucket. */
    private int[] fillFilter(int maxDoc) {
        int[] sizes = new int[buckets];
        for (int doc = 0; doc < maxDoc; doc++) {
            int slot = parents.slot(doc);
            if (slot != Links.NONE) {
                sizes[(slot - lowestSlot) >>> lowBits]++;
                filter.set((slot - lowestSlot) >>> filterShift);
            }
        }
        return sizes;
    }

    private void fillBuckets(int[] sizes, int maxDoc) {
        int[] nextEntry = sizes;
        for (int bucket = 0, start = 0; bucket < buckets; bucket++) {
            int end = start + sizes[bucket];
            nextEntry[bucket] = start;
            bucketStarts.set(bucket + 1, end);
            start = end;
        }
        for (int doc = 0; doc < maxDoc; doc++) {
            int slot = parents.slot(doc);
            if (slot != Links.NONE) {
                int offset = slot - lowestSlot;
                entries.set(nextEntry[offset >>> lowBits]++, firstEntryOf(offset) | doc);
            }
        }
        for (int bucket = 0; bucket < buckets; bucket++) {
            int start = bucket == 0 ? 0 : nextEntry[bucket - 1];
            if (!isSorted(start, nextEntry[bucket])) {
                entries.sort(start, nextEntry[bucket]);
            }
        }
    }

    private boolean isSorted(int from, int to) {
        for (int index = from + 1; index < to; index++) {
            if (entries.get(index - 1) > entries.get(index)) {
                return false;
            }
        }
        return true;
    }

    private long firstEntryOf(int offset) {
        return (offset & ((1L << lowBits) - 1)) << docBits;
    }

    /** The first index in a sorted range whose entry is at least the target, or the end of the range. */
    private int ceiling(int from, int to, long target) {
        int low = from;
        int high = to;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (entries.get(middle) < target) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** Lists the children of one slot after another, in document order. Not thread-safe. */
    public final class Cursor {
        private int next;
        private int end;

        private Cursor() {}

        /** Moves to the children of a slot, and returns how many there are, deleted ones included. */
        public int seek(int slot) {
            int offset = slot - lowestSlot;
            if (offset < 0 || offset >= slotSpan || !filter.get(offset >>> filterShift)) {
                next = end;
                return 0;
            }
            int bucket = offset >>> lowBits;
            int from = (int) bucketStarts.get(bucket);
            int to = (int) bucketStarts.get(bucket + 1);
            long first = firstEntryOf(offset);
            long limit = first + (1L << docBits);
            if (to - from > MAX_SCANNED_ENTRIES) {
                next = ceiling(from, to, first);
                end = ceiling(next, to, limit);
                return end - next;
            }
            next = from;
            end = from;
            for (int index = from; index < to; index++) {
                long entry = entries.get(index);
                next += (int) ((entry - first) >>> (Long.SIZE - 1));
                end += (int) ((entry - limit) >>> (Long.SIZE - 1));
            }
            return end - next;
        }

        /** The next child, or {@link DocIdSetIterator#NO_MORE_DOCS}. */
        public int nextDoc() {
            return next == end ? NO_MORE_DOCS : (int) (entries.get(next++) & ((1L << docBits) - 1));
        }
    }
}
