package dev.kindred.engine.joins.plan;

import dev.kindred.engine.budget.JoinWork;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.joins.matches.Pairs;
import dev.kindred.engine.joins.matches.ScoredDocs;
import dev.kindred.engine.joins.matches.SlotReader;
import dev.kindred.engine.links.Link;
import dev.kindred.engine.links.LinkWalker;
import dev.kindred.engine.links.Links;
import dev.kindred.engine.links.ParentTable;
import dev.kindred.engine.links.SegmentSlots;
import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.search.DocIdSetIterator;
import org.jspecify.annotations.Nullable;

/** The parents of a relation, whichever of its links their children are on. */
public record ParentSide(Links links, String relation) implements JoinSide {
    public ParentTable parents() {
        return links.parents(relation);
    }

    @Override
    public JoinWork.Side kind() {
        return JoinWork.Side.PARENTS;
    }

    @Override
    public int count(LeafReaderContext leaf) {
        return links.parentCount(leaf, relation);
    }

    @Override
    public DocIdSetIterator docs(LeafReaderContext leaf) throws IOException {
        return links.ownSlots(leaf, relation);
    }

    @Override
    public SlotReader slots(LeafReaderContext leaf) throws IOException {
        SegmentSlots onHeap = links.rootSlots(leaf, relation);
        if (onHeap != null) {
            return onHeap::slots;
        }
        NumericDocValues stored = links.ownSlots(leaf, relation);
        return (docs, count, slots) -> {
            for (int index = 0; index < count; index++) {
                slots[index] = stored.advanceExact(docs[index]) ? (int) stored.longValue() : Links.NONE;
            }
        };
    }

    @Override
    public int costOfCrossing() {
        return 3;
    }

    @Override
    public @Nullable ScoredDocs linkedTo(ScoredDocs children, long limit, SearchAccount account) {
        Pairs parents = new Pairs(account);
        for (Link link : links.linksFrom(relation)) {
            LinkWalker walker = links.walker(link);
            for (int index = 0; index < children.size(); index++) {
                int parent = walker.parentOf(children.doc(index));
                if (parent != Links.NONE) {
                    parents.add(parent, 0);
                }
            }
        }
        ScoredDocs distinct = ScoredDocs.sortingDistinct(parents);
        if (distinct.size() > limit) {
            distinct.release();
            return null;
        }
        return distinct;
    }
}
