package dev.kindred.engine.links;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import java.io.IOException;
import org.apache.lucene.index.NumericDocValues;

/**
 * From the documents of one segment to the slots that they carry in one field. Immutable, and numbered within the
 * segment. All the fields of a segment share one array of codes, since no document is in two: each field has a range
 * of codes to itself, and zero stands for none.
 */
public final class SegmentSlots {
    static final SegmentSlots EMPTY = new SegmentSlots(new SlotRange(0, 0, 0), new PackedArray(0, 0), 1);

    private final SlotRange range;
    private final int lowestSlot;
    private final int slotSpan;
    private final PackedArray codes;
    private final long firstCode;

    private SegmentSlots(SlotRange range, PackedArray codes, long firstCode) {
        this.range = range;
        this.lowestSlot = range.lowest();
        this.slotSpan = range.span();
        this.codes = codes;
        this.firstCode = firstCode;
    }

    /** Writes stored slots into the shared array, as the codes from one up. */
    static SegmentSlots read(NumericDocValues stored, SlotRange range, PackedArray codes, long firstCode)
            throws IOException {
        for (int doc = stored.nextDoc(); doc != NO_MORE_DOCS; doc = stored.nextDoc()) {
            codes.set(doc, firstCode + stored.longValue() - range.lowest());
        }
        return new SegmentSlots(range, codes, firstCode);
    }

    /** A document's slot, or {@link Links#NONE} if it has none in this field. */
    public int slot(int doc) {
        if (slotSpan == 0) {
            return Links.NONE;
        }
        long offset = codes.get(doc) - firstCode;
        return (int) ((offset + lowestSlot) | ~maskIfWithin(offset, slotSpan));
    }

    /** {@link #slot} for the first documents of an array. */
    public void slots(int[] docs, int count, int[] slots) {
        for (int index = 0; index < count; index++) {
            slots[index] = slot(docs[index]);
        }
    }

    /**
     * Tests up to 64 documents in a row, and returns a bit for each that says whether its slot is in a set.
     *
     * @param slots a bit for each slot, in at least one word
     */
    public long test(int firstDoc, int count, long[] slots) {
        long span = Math.min(slotSpan, (long) slots.length * Long.SIZE - lowestSlot);
        if (span <= 0) {
            return 0;
        }
        long matches = 0;
        for (int index = 0; index < count; index++) {
            long offset = codes.get(firstDoc + index) - firstCode;
            long hasSlot = maskIfWithin(offset, span);
            int slot = (int) ((offset + lowestSlot) & hasSlot);
            matches |= ((slots[slot >>> 6] >>> slot) & hasSlot & 1) << index;
        }
        return matches;
    }

    SlotRange range() {
        return range;
    }

    /** All ones if an offset lies within a span, else zero. A branch would be mispredicted wherever relations mix. */
    private static long maskIfWithin(long offset, long span) {
        return ((offset - span) & ~offset) >> 63;
    }
}
