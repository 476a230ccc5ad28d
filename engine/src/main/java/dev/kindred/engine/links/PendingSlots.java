package dev.kindred.engine.links;

import java.io.IOException;
import java.util.BitSet;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import org.apache.lucene.util.IOSupplier;

/**
 * The slots that writes have used and that the newest reader may not show yet. These are the only parent ids on the
 * heap. Reading and adding are thread-safe.
 */
final class PendingSlots {
    private static final int ENTRY_BYTES = 130;

    private final Map<Key, Use> uses = new ConcurrentHashMap<>();
    private final LongAdder bytes = new LongAdder();

    record Key(String relation, String id) {}

    /** A slot, and the newest {@link Linker} that used it. */
    private record Use(int slot, long ticket) {}

    /** Returns the slot of a key, asking the source if it has none. Concurrent callers agree on the slot. */
    int use(Key key, long ticket, IOSupplier<Integer> source) throws IOException {
        Use known = uses.get(key);
        if (known != null && known.ticket() >= ticket) {
            return known.slot();
        }
        // If two threads race here, one new slot stays unused until it is reclaimed. That is cheaper than a lock.
        Use use = new Use(known == null ? source.get() : known.slot(), ticket);
        if (known == null) {
            bytes.add(bytesOf(key));
        }
        return uses.merge(key, use, (first, next) -> new Use(first.slot(), Math.max(first.ticket(), ticket)))
                .slot();
    }

    boolean contains(Key key) {
        return uses.containsKey(key);
    }

    /** The entries that a linker with this ticket or a later one has used. */
    PendingSlots since(long ticket) {
        PendingSlots rest = new PendingSlots();
        uses.forEach((key, use) -> {
            if (use.ticket() >= ticket) {
                rest.uses.put(key, use);
                rest.bytes.add(bytesOf(key));
            }
        });
        return rest;
    }

    void addSlotsTo(BitSet slots, String relation) {
        uses.forEach((key, use) -> {
            if (key.relation().equals(relation)) {
                slots.set(use.slot());
            }
        });
    }

    long memoryBytes() {
        return bytes.sum();
    }

    private static long bytesOf(Key key) {
        return ENTRY_BYTES + (long) Character.BYTES * key.id().length();
    }
}
