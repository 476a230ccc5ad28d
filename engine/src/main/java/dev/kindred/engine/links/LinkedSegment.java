package dev.kindred.engine.links;

import java.io.IOException;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.FixedBitSet;

/**
 * A segment as one reader sees it.
 *
 * @param blocks the blocks of {@link ParentTable} addresses that its documents have, in order
 */
record LinkedSegment(LeafReaderContext leaf, SegmentLinks links, int[] blocks) {
    int address(int doc) {
        return (blocks[doc >>> ParentTable.BLOCK_BITS] << ParentTable.BLOCK_BITS) | (doc & ParentTable.BLOCK_MASK);
    }

    NumericDocValues ownSlots(String relation) throws IOException {
        return DocValues.getNumeric(leaf.reader(), LinkFields.ownSlot(relation));
    }

    FixedBitSet copyLiveDocs() {
        FixedBitSet live = new FixedBitSet(leaf.reader().maxDoc());
        live.set(0, live.length());
        Bits liveDocs = leaf.reader().getLiveDocs();
        if (liveDocs != null) {
            liveDocs.applyMask(live, 0);
        }
        return live;
    }
}
