package dev.kindred.engine.links;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.BitSetIterator;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.FixedBitSet;

/** Derives the links of a reader from those of the one before it, reading only the segments that differ. */
final class LinksUpdate {
    private final SegmentCache cache;
    private final Map<String, ParentTable.Editor> editors = new HashMap<>();
    private final BitSet usedBlocks = new BitSet();

    private LinksUpdate(SegmentCache cache) {
        this.cache = cache;
        usedBlocks.set(0);
    }

    /** The reader of the previous links must still be open. */
    static Links between(Links previous, IndexReader reader, SegmentCache cache) throws IOException {
        return new LinksUpdate(cache).apply(previous, reader);
    }

    private Links apply(Links previous, IndexReader reader) throws IOException {
        previous.parentTables().forEach((relation, table) -> editors.put(relation, table.edit()));
        // Remove before adding: a parent that was updated or merged comes back in the same slot.
        Map<IndexReader.CacheKey, LinkedSegment> kept = removeDepartedParents(previous, reader);
        List<LinkedSegment> segments = new ArrayList<>();
        for (LeafReaderContext leaf : reader.leaves()) {
            LinkedSegment segment = kept.get(SegmentCache.keyOf(leaf.reader()));
            segments.add(segment == null ? addSegment(leaf) : segment);
        }
        int[] blockStarts = blockStarts(segments);
        Map<String, ParentTable> tables = new HashMap<>();
        editors.forEach((relation, editor) -> tables.put(relation, editor.finish(blockStarts)));
        return new Links(segments, tables);
    }

    /** Returns the segments that both readers have, as the new one sees them. */
    private Map<IndexReader.CacheKey, LinkedSegment> removeDepartedParents(Links previous, IndexReader reader)
            throws IOException {
        Map<IndexReader.CacheKey, LeafReaderContext> leaves = new HashMap<>();
        reader.leaves().forEach(leaf -> leaves.put(SegmentCache.keyOf(leaf.reader()), leaf));
        Map<IndexReader.CacheKey, LinkedSegment> kept = new HashMap<>();
        for (LinkedSegment before : previous.segments()) {
            IndexReader.CacheKey key = SegmentCache.keyOf(before.leaf().reader());
            LeafReaderContext leaf = leaves.get(key);
            if (leaf == null) {
                putLiveParents(before, doc -> 0);
                continue;
            }
            LinkedSegment after = new LinkedSegment(leaf, before.links(), before.blocks());
            if (leaf.reader().numDocs() != before.leaf().reader().numDocs()) {
                removeDeletedParents(before, after);
            }
            for (int block : after.blocks()) {
                usedBlocks.set(block);
            }
            kept.put(key, after);
        }
        return kept;
    }

    private void removeDeletedParents(LinkedSegment before, LinkedSegment after) throws IOException {
        if (after.links().parentCounts().isEmpty()) {
            return;
        }
        FixedBitSet deleted = before.copyLiveDocs();
        deleted.andNot(after.copyLiveDocs());
        for (String relation : after.links().parentCounts().keySet()) {
            ParentTable.Editor editor = editor(relation);
            NumericDocValues slots = after.ownSlots(relation);
            DocIdSetIterator docs = new BitSetIterator(deleted, 0);
            for (int doc = docs.nextDoc(); doc != NO_MORE_DOCS; doc = docs.nextDoc()) {
                if (slots.advanceExact(doc)) {
                    editor.put((int) slots.longValue(), 0);
                }
            }
        }
    }

    private LinkedSegment addSegment(LeafReaderContext leaf) throws IOException {
        int[] blocks = new int[(leaf.reader().maxDoc() >>> ParentTable.BLOCK_BITS) + 1];
        for (int index = 0, block = 0; index < blocks.length; index++) {
            block = usedBlocks.nextClearBit(block);
            usedBlocks.set(block);
            blocks[index] = block;
        }
        LinkedSegment segment = new LinkedSegment(leaf, cache.get(leaf.reader()), blocks);
        putLiveParents(segment, segment::address);
        return segment;
    }

    private void putLiveParents(LinkedSegment segment, IntUnaryOperator addressOfDoc) throws IOException {
        Bits live = segment.leaf().reader().getLiveDocs();
        for (String relation : segment.links().parentCounts().keySet()) {
            ParentTable.Editor editor = editor(relation);
            NumericDocValues slots = segment.ownSlots(relation);
            for (int doc = slots.nextDoc(); doc != NO_MORE_DOCS; doc = slots.nextDoc()) {
                if (live == null || live.get(doc)) {
                    editor.put((int) slots.longValue(), addressOfDoc.applyAsInt(doc));
                }
            }
        }
    }

    private ParentTable.Editor editor(String relation) {
        return editors.computeIfAbsent(relation, added -> ParentTable.EMPTY.edit());
    }

    private int[] blockStarts(List<LinkedSegment> segments) {
        int[] starts = new int[usedBlocks.length()];
        starts[0] = Links.NONE;
        for (LinkedSegment segment : segments) {
            for (int index = 0; index < segment.blocks().length; index++) {
                starts[segment.blocks()[index]] = segment.leaf().docBase + (index << ParentTable.BLOCK_BITS);
            }
        }
        return starts;
    }
}
