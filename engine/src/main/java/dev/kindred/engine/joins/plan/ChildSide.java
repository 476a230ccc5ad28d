package dev.kindred.engine.joins.plan;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import dev.kindred.engine.budget.JoinWork;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.joins.matches.Pairs;
import dev.kindred.engine.joins.matches.ScoredDocs;
import dev.kindred.engine.joins.matches.SlotReader;
import dev.kindred.engine.links.Link;
import dev.kindred.engine.links.LinkFields;
import dev.kindred.engine.links.LinkWalker;
import dev.kindred.engine.links.Links;
import dev.kindred.engine.links.ParentTable;
import dev.kindred.engine.links.SegmentChildren;
import java.io.IOException;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/** The children of a link. */
public record ChildSide(Links links, Link link) implements JoinSide {
    @Override
    public JoinWork.Side kind() {
        return JoinWork.Side.CHILDREN;
    }

    @Override
    public String relation() {
        return link.child();
    }

    @Override
    public int count(LeafReaderContext leaf) {
        return in(leaf).size();
    }

    @Override
    public DocIdSetIterator docs(LeafReaderContext leaf) throws IOException {
        return DocValues.getNumeric(leaf.reader(), LinkFields.parentSlot(link));
    }

    @Override
    public SlotReader slots(LeafReaderContext leaf) {
        return in(leaf).parents()::slots;
    }

    /** A parent's slot is read, and then looked up in every segment. */
    @Override
    public int costOfCrossing() {
        return 2 + links.leaves().size();
    }

    @Override
    public @Nullable ScoredDocs linkedTo(ScoredDocs parents, long limit, SearchAccount account) throws IOException {
        LinkWalker walker = links.walker(link);
        Pairs slots = new Pairs(account);
        for (int index = 0; index < parents.size(); index++) {
            int slot = walker.slotOf(parents.doc(index));
            if (slot != Links.NONE) {
                slots.add(slot, 0);
            }
        }
        Pairs children = new Pairs(account);
        try {
            for (LeafReaderContext leaf : links.leaves()) {
                account.checkCancelled();
                if (!addChildren(leaf, slots, children, limit)) {
                    children.release();
                    return null;
                }
            }
            return ScoredDocs.sorting(children);
        } finally {
            slots.release();
        }
    }

    /**
     * Adds a segment's live children of some slots to a list, each with the value of its slot.
     *
     * @return false, having added only some, if the list would grow past the limit
     */
    public boolean addChildren(LeafReaderContext leaf, Pairs slots, Pairs children, long limit) {
        SegmentChildren segment = in(leaf);
        SegmentChildren.Cursor cursor = segment.cursor();
        Bits live = leaf.reader().getLiveDocs();
        int end = segment.size() == 0 ? 0 : slots.size();
        for (int index = 0; index < end; index++) {
            if (cursor.seek(slots.key(index)) > limit - children.size()) {
                return false;
            }
            for (int doc = cursor.nextDoc(); doc != NO_MORE_DOCS; doc = cursor.nextDoc()) {
                if (live == null || live.get(doc)) {
                    children.add(leaf.docBase + doc, slots.value(index));
                }
            }
        }
        return true;
    }

    public ParentTable parents() {
        return links.parents(link.parent());
    }

    public SegmentChildren in(LeafReaderContext leaf) {
        return links.children(leaf, link);
    }

    /** A number above every slot that a child carries. */
    public int slotLimit() {
        int limit = 0;
        for (LeafReaderContext leaf : links.leaves()) {
            limit = Math.max(limit, in(leaf).slotLimit());
        }
        return limit;
    }
}
