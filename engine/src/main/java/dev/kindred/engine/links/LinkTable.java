package dev.kindred.engine.links;

import java.io.Closeable;
import java.io.IOException;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.store.AlreadyClosedException;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/**
 * The link table of one shard. It gives each parent id a slot, when the parent or its first child is indexed, and
 * derives the {@link Links} of each new reader from those of the last. Thread-safe.
 *
 * <p>It keeps one invariant: in every reader, two live documents carry the same slot exactly if they name the same
 * parent. A slot is free again once no live document of the newest reader and no write since then carries it. Older
 * readers are unaffected, since they never see the documents that reuse it.
 */
public final class LinkTable implements Closeable {
    private final SegmentCache segments = new SegmentCache();
    private final Map<String, SlotAllocator> allocators = new ConcurrentHashMap<>();
    private final ReentrantLock advancing = new ReentrantLock();

    /** The tickets of the open linkers; also the monitor that guards {@link #nextTicket}. */
    private final NavigableSet<Long> openTickets = new TreeSet<>();

    private long nextTicket;

    /** Read-locked to assign a slot; write-locked to replace the three fields below, which change together. */
    private final ReadWriteLock state = new ReentrantReadWriteLock();

    private @Nullable IndexReader reader;
    private Links links = Links.EMPTY;
    private volatile PendingSlots pending = new PendingSlots();

    /** Loads a merged segment's links on the merging thread, so that the next refresh does not have to. */
    public void warm(LeafReader segment) throws IOException {
        segments.get(segment);
    }

    /** Notes which writes are complete. Call it just before opening a reader, and pass the result to {@link #advance}. */
    public long mark() {
        synchronized (openTickets) {
            return openTickets.isEmpty() ? nextTicket : openTickets.first();
        }
    }

    /**
     * Moves on to a newer reader of the shard's writer, with all deletions applied, and returns its links. The table
     * holds a reference to that reader until the next call. The cost is that of the segments which came or went and
     * the documents which were deleted; writes go on meanwhile.
     */
    public Links advance(IndexReader newReader, long mark) throws IOException {
        advancing.lock();
        try {
            IndexReader oldReader = reader;
            if (oldReader == null) {
                segments.preload(newReader);
            }
            Links newLinks = LinksUpdate.between(links, newReader, segments);
            Map<String, BitSet> liveSlots = liveSlotsWhereWorthReclaiming(newLinks);
            newReader.incRef();
            replace(newReader, newLinks, mark, liveSlots);
            if (oldReader != null) {
                oldReader.decRef();
            }
            return newLinks;
        } finally {
            advancing.unlock();
        }
    }

    /** Starts a batch of writes. The table must have been given its first reader. */
    public Linker linker() {
        synchronized (openTickets) {
            openTickets.add(nextTicket);
            return new Linker(this, nextTicket++);
        }
    }

    /** Whether a parent, or a child of it, may have been indexed since the newest reader was opened. */
    public boolean isPending(String parentRelation, String parentId) {
        return pending.contains(new PendingSlots.Key(parentRelation, new BytesRef(parentId).utf8ToString()));
    }

    /** The heap taken by the ids written since the newest reader was opened. Advancing frees it. */
    public long pendingBytes() {
        return pending.memoryBytes();
    }

    @Override
    public void close() throws IOException {
        advancing.lock();
        try {
            IndexReader oldReader = reader;
            replace(null, Links.EMPTY, Long.MAX_VALUE, Map.of());
            if (oldReader != null) {
                oldReader.decRef();
            }
        } finally {
            advancing.unlock();
        }
    }

    int slotFor(PendingSlots.Key key, BytesRef term, Linker linker, long ticket) throws IOException {
        state.readLock().lock();
        try {
            if (reader == null) {
                throw new AlreadyClosedException("the link table has no reader");
            }
            return pending.use(key, ticket, () -> {
                int slot = linker.finder(links, key.relation()).find(term);
                return slot == Links.NONE ? allocator(key.relation()).allocate() : slot;
            });
        } finally {
            state.readLock().unlock();
        }
    }

    void release(long ticket) {
        synchronized (openTickets) {
            openTickets.remove(ticket);
        }
    }

    private SlotAllocator allocator(String relation) {
        return allocators.computeIfAbsent(relation, added -> new SlotAllocator(links.slotLimit(added)));
    }

    private Map<String, BitSet> liveSlotsWhereWorthReclaiming(Links newLinks) {
        Map<String, BitSet> liveSlots = new HashMap<>();
        allocators.forEach((relation, allocator) -> {
            if (allocator.isWorthReclaiming(newLinks.parents(relation).size(), newLinks.maxDoc())) {
                liveSlots.put(relation, newLinks.liveSlots(relation));
            }
        });
        return liveSlots;
    }

    private void replace(@Nullable IndexReader newReader, Links newLinks, long mark, Map<String, BitSet> liveSlots) {
        state.writeLock().lock();
        try {
            reader = newReader;
            links = newLinks;
            pending = pending.since(mark);
            liveSlots.forEach((relation, carried) -> {
                pending.addSlotsTo(carried, relation);
                allocator(relation).reclaimAllBut(carried);
            });
        } finally {
            state.writeLock().unlock();
        }
    }
}
