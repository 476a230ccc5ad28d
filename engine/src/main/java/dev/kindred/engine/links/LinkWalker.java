package dev.kindred.engine.links;

import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.ReaderUtil;
import org.apache.lucene.search.AbstractDocIdSetIterator;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/**
 * Steps from one document to its parent or its children. Documents go in and come out by reader-wide number, and only
 * live ones come out. A document of another relation simply has no parent and no children. Not thread-safe.
 */
public final class LinkWalker {
    private final Links links;
    private final String parentRelation;
    private final ParentTable parents;
    private final List<LeafReaderContext> leaves;
    private final int[] docBases;
    private final SegmentChildren[] children;
    private final @Nullable SegmentSlots[] rootSlots;
    private final @Nullable NumericDocValues[] ownSlots;

    LinkWalker(Links links, Link link) {
        this.links = links;
        this.parentRelation = link.parent();
        this.parents = links.parents(link.parent());
        this.leaves = links.leaves();
        this.docBases = new int[leaves.size()];
        this.children = new SegmentChildren[leaves.size()];
        this.rootSlots = new SegmentSlots[leaves.size()];
        this.ownSlots = new NumericDocValues[leaves.size()];
        for (LeafReaderContext leaf : leaves) {
            docBases[leaf.ord] = leaf.docBase;
            children[leaf.ord] = links.children(leaf, link);
            rootSlots[leaf.ord] = links.rootSlots(leaf, link.parent());
        }
    }

    /** The parent of a live document, or {@link Links#NONE}. Takes a few array reads, in any order of documents. */
    public int parentOf(int childDoc) {
        return parents.doc(parentSlotOf(childDoc));
    }

    /** {@link #parentOf} for the first documents of an array, in place. */
    public void replaceByParents(int[] docs, int count) {
        for (int from = 0, to = 0; from < count; from = to) {
            LeafReaderContext leaf = leaves.get(ReaderUtil.subIndex(docs[from], docBases));
            SegmentSlots segment = children[leaf.ord].parents();
            int maxDoc = leaf.reader().maxDoc();
            for (; to < count && Integer.compareUnsigned(docs[to] - leaf.docBase, maxDoc) < 0; to++) {
                docs[to] = segment.slot(docs[to] - leaf.docBase);
            }
        }
        for (int index = 0; index < count; index++) {
            docs[index] = parents.doc(docs[index]);
        }
    }

    /** The slot of a live document's parent, which may be missing, or {@link Links#NONE} if it is no child. */
    public int parentSlotOf(int childDoc) {
        int leaf = ReaderUtil.subIndex(childDoc, docBases);
        return children[leaf].parents().slot(childDoc - docBases[leaf]);
    }

    /** A live parent's own slot, or {@link Links#NONE}. Cheapest when documents come in order. */
    public int slotOf(int parentDoc) throws IOException {
        int leaf = ReaderUtil.subIndex(parentDoc, docBases);
        int doc = parentDoc - docBases[leaf];
        SegmentSlots onHeap = rootSlots[leaf];
        if (onHeap != null) {
            return onHeap.slot(doc);
        }
        NumericDocValues slots = ownSlots[leaf];
        if (slots == null || slots.docID() > doc) {
            slots = links.ownSlots(leaves.get(leaf), parentRelation);
            ownSlots[leaf] = slots;
        }
        return slots.advanceExact(doc) ? (int) slots.longValue() : Links.NONE;
    }

    /** The children of a live document, in order. Costs one look-up in each segment and holds no list of them. */
    public DocIdSetIterator childrenOf(int parentDoc) throws IOException {
        return childrenOfSlot(slotOf(parentDoc));
    }

    /** Receives a child, with the position of its parent among those asked about. */
    @FunctionalInterface
    public interface ChildVisitor {
        void visit(int position, int childDoc);
    }

    /** Visits the children of the first documents of an array, in no order. Faster than asking for each in turn. */
    public void forEachChild(int[] parentDocs, int count, ChildVisitor visitor) throws IOException {
        int[] slots = new int[count];
        for (int position = 0; position < count; position++) {
            slots[position] = slotOf(parentDocs[position]);
        }
        for (LeafReaderContext leaf : leaves) {
            SegmentChildren.Cursor cursor = children[leaf.ord].cursor();
            Bits live = leaf.reader().getLiveDocs();
            for (int position = 0; position < count; position++) {
                for (int left = cursor.seek(slots[position]); left > 0; left--) {
                    int child = cursor.nextDoc();
                    if (live == null || live.get(child)) {
                        visitor.visit(position, leaf.docBase + child);
                    }
                }
            }
        }
    }

    DocIdSetIterator childrenOfSlot(int slot) {
        return slot == Links.NONE || children.length == 0 ? DocIdSetIterator.empty() : new Children(slot);
    }

    private final class Children extends AbstractDocIdSetIterator {
        private final int slot;
        private int leaf;
        private SegmentChildren.Cursor cursor = children[0].cursor();

        Children(int slot) {
            this.slot = slot;
            cursor.seek(slot);
        }

        @Override
        public int nextDoc() {
            doc = nextLiveChild();
            return doc;
        }

        private int nextLiveChild() {
            while (true) {
                int child = cursor.nextDoc();
                if (child != NO_MORE_DOCS) {
                    Bits live = leaves.get(leaf).reader().getLiveDocs();
                    if (live == null || live.get(child)) {
                        return docBases[leaf] + child;
                    }
                } else if (leaf + 1 < children.length) {
                    cursor = children[++leaf].cursor();
                    cursor.seek(slot);
                } else {
                    return NO_MORE_DOCS;
                }
            }
        }

        @Override
        public int advance(int target) throws IOException {
            return slowAdvance(target);
        }

        @Override
        public long cost() {
            long cost = 0;
            for (SegmentChildren segment : children) {
                cost += segment.cursor().seek(slot);
            }
            return cost;
        }
    }
}
