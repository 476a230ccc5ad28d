package dev.kindred.engine.links;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import dev.kindred.engine.keys.KeyFilter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/**
 * Finds the slot of a parent's id in the terms of a reader. Only live documents are used, since the slot of a
 * deleted one may have been given to another family. Not thread-safe.
 */
final class SlotFinder {
    private final Links links;
    private final String relation;
    private final List<Link> childLinks;
    private final List<Segment> segments = new ArrayList<>();

    SlotFinder(Links links, String relation) throws IOException {
        this.links = links;
        this.relation = relation;
        this.childLinks = links.linksFrom(relation);
        // Recent families are the ones most often written to, and recent segments come last.
        String field = LinkFields.key(relation);
        for (LinkedSegment segment : links.segments().reversed()) {
            Terms keys = segment.leaf().reader().terms(field);
            if (keys != null) {
                segments.add(new Segment(segment.leaf(), keys, segment.links().keyFilter(relation)));
            }
        }
    }

    boolean reads(Links candidate) {
        return links == candidate;
    }

    /** Returns the slot, or {@link Links#NONE} if neither that parent nor a child of it is live. */
    int find(BytesRef id) throws IOException {
        long hash = KeyFilter.hash(id);
        for (Segment segment : segments) {
            int slot = segment.filter.mayContain(hash) ? segment.find(id) : Links.NONE;
            if (slot != Links.NONE) {
                return slot;
            }
        }
        return Links.NONE;
    }

    private final class Segment {
        private final LeafReaderContext leaf;
        private final Terms terms;
        private final KeyFilter filter;
        private @Nullable TermsEnum keys;
        private @Nullable PostingsEnum family;

        Segment(LeafReaderContext leaf, Terms terms, KeyFilter filter) {
            this.leaf = leaf;
            this.terms = terms;
            this.filter = filter;
        }

        int find(BytesRef id) throws IOException {
            if (keys == null) {
                keys = terms.iterator();
            }
            if (!keys.seekExact(id)) {
                filter.missed(terms);
                return Links.NONE;
            }
            PostingsEnum members = keys.postings(family, PostingsEnum.NONE);
            family = members;
            Bits live = leaf.reader().getLiveDocs();
            for (int doc = members.nextDoc(); doc != NO_MORE_DOCS; doc = members.nextDoc()) {
                if (live == null || live.get(doc)) {
                    return slotOfMember(doc);
                }
            }
            return Links.NONE;
        }

        private int slotOfMember(int doc) throws IOException {
            for (Link link : childLinks) {
                int slot = links.children(leaf, link).parents().slot(doc);
                if (slot != Links.NONE) {
                    return slot;
                }
            }
            NumericDocValues slots = links.ownSlots(leaf, relation);
            if (!slots.advanceExact(doc)) {
                throw new CorruptIndexException("a document of [" + relation + "] has no slot", leaf.toString());
            }
            return (int) slots.longValue();
        }
    }
}
