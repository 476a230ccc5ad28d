package dev.kindred.coordinator.documents;

import dev.kindred.proto.errors.KindredException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where the documents that some writes depend on live, as of one batched look-up. A child with a routing asks only the
 * shard that it names, and the others only if its parent is not there.
 */
final class DocumentLocations {
    private final DocumentLocator shards;

    private final LaterWrites later;

    private final Set<Key> askedEverywhere = new HashSet<>();
    private final Set<Key> ancestorsAdded = new HashSet<>();
    private final Map<Key, List<LocatedDocument>> byKey = new HashMap<>();

    private @Nullable KindredException failure;

    private DocumentLocations(DocumentLocator shards, LaterWrites later) {
        this.shards = shards;
        this.later = later;
    }

    static DocumentLocations lookUp(List<PendingWrite> writes, DocumentLocator shards, LaterWrites later) {
        DocumentLocations found = new DocumentLocations(shards, later);

        boolean onlyRoots = true;
        for (PendingWrite write : writes) {
            if (!write.isSought(shards.index())) {
                continue;
            }
            if (!write.hasFreshId()) {
                found.askedEverywhere.add(write.key());
            }
            if (!write.isRouted()) {
                found.addAncestors(write);
            }
            onlyRoots &= write.indexesRoot();
        }
        found.askNamedShards(writes).forEach(found::addAncestors);
        found.askEveryShard(onlyRoots);
        return found;
    }

    /** Why some shard did not answer, or null if all did. A document that was not found may be on that shard. */
    @Nullable
    KindredException failure() {
        return failure;
    }

    /** Whether the key was sought on every shard. */
    boolean isComplete(Key key) {
        return askedEverywhere.contains(key);
    }

    List<LocatedDocument> of(Key key) {
        return byKey.getOrDefault(key, List.of());
    }

    @Nullable
    LocatedDocument on(int shard, Key key) {
        for (LocatedDocument document : of(key)) {
            if (document.shard() == shard) {
                return document;
            }
        }
        return null;
    }

    /**
     * Looks for the parents of routed writes on the shards that they name, and returns the writes still in doubt. A
     * parent that every shard will be asked for anyway is left to that look-up.
     */
    private List<PendingWrite> askNamedShards(List<PendingWrite> writes) {
        if (shards.index().allowsMisrouted()) {
            return List.of();
        }
        Map<Integer, Set<Key>> asked = new HashMap<>();
        Map<Key, Integer> sent = new HashMap<>();
        List<PendingWrite> children = new ArrayList<>();
        for (PendingWrite write : writes) {
            if (!write.isRouted()) {
                continue;
            }
            Integer shard = namedShard(write);
            List<Key> parents = write.parentKeys();
            if (write.request().hasUpdate() && !parents.isEmpty()) {
                asked.computeIfAbsent(shard, added -> new HashSet<>()).add(write.key());
            }
            for (Key parent : parents) {
                if (!shard.equals(sent.get(parent))) {
                    children.add(write);
                    if (!askedEverywhere.contains(parent)) {
                        asked.computeIfAbsent(shard, added -> new HashSet<>()).add(parent);
                    }
                }
            }
            if (write.request().hasIndex()) {
                sent.put(write.key(), shard);
            }
        }
        add(shards.tryLocate(asked).documents());
        children.removeIf(child ->
                child.parentKeys().stream().allMatch(parent -> on(namedShard(child), parent) != null));
        return children;
    }

    /**
     * @param optional whether all the writes can be placed without the answers; then a shard with no leader is skipped
     */
    private void askEveryShard(boolean optional) {
        List<Key> keys = List.copyOf(askedEverywhere);
        Map<Integer, List<Key>> asked = new HashMap<>();
        for (int shard = 0; shard < shards.index().shardCount() && !keys.isEmpty(); shard++) {
            if (!optional || shards.hasLeader(shard)) {
                asked.put(shard, keys);
            }
        }
        DocumentLocator.Located located = shards.tryLocate(asked);
        failure = located.failure();
        byKey.keySet().removeIf(askedEverywhere::contains);
        add(located.documents());
    }

    /** A parent that comes later in the bulk is placed by its own parent, so that one is needed too. */
    private void addAncestors(PendingWrite write) {
        for (Key parent : write.parentKeys()) {
            Key ancestor = parent;
            while (ancestor != null && ancestorsAdded.add(ancestor)) {
                askedEverywhere.add(ancestor);
                PendingWrite coming = later.next(ancestor);
                ancestor = coming == null ? null : coming.whole().parent();
            }
        }
    }

    private int namedShard(PendingWrite write) {
        return shards.index().shardOf(write.address().getRouting());
    }

    private void add(List<LocatedDocument> found) {
        for (LocatedDocument document : found) {
            byKey.computeIfAbsent(document.key(), added -> new ArrayList<>(1)).add(document);
        }
    }
}
