package dev.kindred.engine.links;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import java.io.IOException;
import org.apache.lucene.index.NumericDocValues;

/** How many documents of a segment carry a slot in some field, and between which bounds those slots lie. */
record SlotRange(int documents, int lowest, int span) {
    static SlotRange of(NumericDocValues slots) throws IOException {
        int documents = 0;
        int lowest = Integer.MAX_VALUE;
        int highest = 0;
        while (slots.nextDoc() != NO_MORE_DOCS) {
            int slot = (int) slots.longValue();
            lowest = Math.min(lowest, slot);
            highest = Math.max(highest, slot);
            documents++;
        }
        return documents == 0 ? new SlotRange(0, 0, 0) : new SlotRange(documents, lowest, highest - lowest + 1);
    }
}
