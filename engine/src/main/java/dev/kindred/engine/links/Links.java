package dev.kindred.engine.links;

import java.io.IOException;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/**
 * The link table as one reader sees it. Immutable, thread-safe, and valid for as long as that reader is open.
 *
 * <p>Slots are numbered for each parent relation, and mean something only within one {@code Links}: another copy of the
 * shard, or a later reader, may number the same families differently.
 */
public final class Links {
    /** No slot, or no document. */
    public static final int NONE = -1;

    static final Links EMPTY = new Links(List.of(), Map.of());

    private final List<LinkedSegment> segments;
    private final List<LeafReaderContext> leaves;
    private final Map<String, ParentTable> parentTables;
    private final Map<String, Set<Link>> linksByParent = new HashMap<>();

    Links(List<LinkedSegment> segments, Map<String, ParentTable> parentTables) {
        this.segments = segments;
        this.leaves = segments.stream().map(LinkedSegment::leaf).toList();
        this.parentTables = parentTables;
        for (LinkedSegment segment : segments) {
            for (Link link : segment.links().children().keySet()) {
                linksByParent
                        .computeIfAbsent(link.parent(), parent -> new LinkedHashSet<>())
                        .add(link);
            }
        }
    }

    /** A new cursor for stepping between the parents and children of a link. */
    public LinkWalker walker(Link link) {
        return new LinkWalker(this, link);
    }

    /** The live children of the parent with an id, whether or not that parent exists, by reader-wide number. */
    public DocIdSetIterator childrenOf(Link link, String parentId) throws IOException {
        return walker(link).childrenOfSlot(new SlotFinder(this, link.parent()).find(new BytesRef(parentId)));
    }

    /** The live parents of a relation. */
    public ParentTable parents(String relation) {
        return parentTables.getOrDefault(relation, ParentTable.EMPTY);
    }

    /** The number of a relation's parents in a segment, deleted ones included. */
    public int parentCount(LeafReaderContext leaf, String relation) {
        return segments.get(leaf.ord).links().parentCounts().getOrDefault(relation, 0);
    }

    /** The documents of a parent relation in a segment, deleted ones included, with their slots as the values. */
    public NumericDocValues ownSlots(LeafReaderContext leaf, String relation) throws IOException {
        return segments.get(leaf.ord).ownSlots(relation);
    }

    /** The same slots from the heap, or null if the relation's documents are children too. */
    public @Nullable SegmentSlots rootSlots(LeafReaderContext leaf, String relation) {
        return segments.get(leaf.ord).links().rootSlots().get(relation);
    }

    public SegmentChildren children(LeafReaderContext leaf, Link link) {
        return segments.get(leaf.ord).links().children().getOrDefault(link, SegmentChildren.EMPTY);
    }

    /** The links of a parent relation that have had children. */
    public List<Link> linksFrom(String parentRelation) {
        return List.copyOf(linksByParent.getOrDefault(parentRelation, Set.of()));
    }

    /** The segments of the reader. */
    public List<LeafReaderContext> leaves() {
        return leaves;
    }

    /** The number of documents in the reader, deleted ones included. */
    public int maxDoc() {
        return leaves.isEmpty()
                ? 0
                : leaves.getLast().docBase + leaves.getLast().reader().maxDoc();
    }

    /** The heap that this view holds, most of which it shares with the views before and after it. */
    public long memoryBytes() {
        long bytes = 0;
        for (LinkedSegment segment : segments) {
            bytes += segment.links().memoryBytes();
        }
        for (ParentTable table : parentTables.values()) {
            bytes += table.memoryBytes();
        }
        return bytes;
    }

    /** The slots of a relation that a live parent or a live child carries. Reads every child. */
    BitSet liveSlots(String relation) {
        BitSet slots = new BitSet();
        ParentTable parents = parents(relation);
        for (int slot = 0; slot < parents.slotLimit(); slot++) {
            if (parents.doc(slot) != NONE) {
                slots.set(slot);
            }
        }
        for (Link link : linksFrom(relation)) {
            for (LeafReaderContext leaf : leaves) {
                addSlotsOfLiveChildren(children(leaf, link), leaf.reader(), slots);
            }
        }
        return slots;
    }

    /** A number above every slot of a relation that a live document carries. */
    int slotLimit(String relation) {
        ParentTable parents = parents(relation);
        int limit = parents.slotLimit();
        while (limit > 0 && parents.doc(limit - 1) == NONE) {
            limit--;
        }
        for (Link link : linksFrom(relation)) {
            for (LeafReaderContext leaf : leaves) {
                limit = Math.max(limit, children(leaf, link).slotLimit());
            }
        }
        return limit;
    }

    List<LinkedSegment> segments() {
        return segments;
    }

    Map<String, ParentTable> parentTables() {
        return parentTables;
    }

    private static void addSlotsOfLiveChildren(SegmentChildren children, LeafReader segment, BitSet slots) {
        Bits live = segment.getLiveDocs();
        int end = children.size() == 0 ? 0 : segment.maxDoc();
        for (int doc = 0; doc < end; doc++) {
            int slot = children.parents().slot(doc);
            if (slot != NONE && (live == null || live.get(doc))) {
                slots.set(slot);
            }
        }
    }
}
