package dev.kindred.coordinator.documents;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The writes of a bulk that may create a document and have not been sent yet, by key. */
final class LaterWrites {
    private final Map<Key, ArrayDeque<PendingWrite>> byKey = new HashMap<>();

    /** @param parents the keys that some write of the bulk names as its parent; no others are asked for */
    LaterWrites(List<PendingWrite> writes, Set<Key> parents) {
        for (PendingWrite write : writes) {
            if (write.mayCreate() && parents.contains(write.key())) {
                byKey.computeIfAbsent(write.key(), added -> new ArrayDeque<>(1)).add(write);
            }
        }
    }

    /** The first unfinished write of a key. */
    @Nullable
    PendingWrite next(Key key) {
        ArrayDeque<PendingWrite> writes = byKey.get(key);
        while (writes != null && !writes.isEmpty() && writes.getFirst().isDone()) {
            writes.removeFirst();
        }
        return writes == null ? null : writes.peekFirst();
    }
}
