package dev.kindred.engine.shard;

import com.google.protobuf.ByteString;
import dev.kindred.proto.internal.Tombstone;
import dev.kindred.proto.internal.TombstoneList;
import java.util.LinkedHashMap;
import org.apache.lucene.util.BytesRef;

/**
 * The versions of recently deleted documents, so that a late write with an older external version is refused, and a
 * document that returns counts on. They expire by the log's clock and count, so every copy holds the same ones.
 */
final class Tombstones {
    static final long LIFETIME_MILLIS = 60_000;
    private static final int MAX_COUNT = 10_000;

    private final LinkedHashMap<BytesRef, Tombstone> byKey = new LinkedHashMap<>();
    private long clockMillis;

    Tombstones(TombstoneList stored) {
        for (Tombstone tombstone : stored.getTombstonesList()) {
            byKey.put(new BytesRef(tombstone.getKey().toByteArray()), tombstone);
        }
    }

    /** Moves to the time of the next batch, backwards too: one coordinator with a wrong clock must not stop it. */
    void advanceTo(long timestampMillis) {
        clockMillis = timestampMillis;
        while (!byKey.isEmpty()
                && Math.abs(clockMillis - byKey.firstEntry().getValue().getDeletedMillis()) > LIFETIME_MILLIS) {
            byKey.pollFirstEntry();
        }
    }

    /** The version at which the key was deleted, or -1. */
    long versionOf(BytesRef key) {
        Tombstone tombstone = byKey.isEmpty() ? null : byKey.get(key);
        return tombstone == null ? -1 : tombstone.getVersion();
    }

    void add(BytesRef key, long version) {
        byKey.putLast(
                key,
                Tombstone.newBuilder()
                        .setKey(ByteString.copyFrom(key.bytes, key.offset, key.length))
                        .setVersion(version)
                        .setDeletedMillis(clockMillis)
                        .build());
        if (byKey.size() > MAX_COUNT) {
            byKey.pollFirstEntry();
        }
    }

    void remove(BytesRef key) {
        if (!byKey.isEmpty()) {
            byKey.remove(key);
        }
    }

    TombstoneList toList() {
        return TombstoneList.newBuilder().addAllTombstones(byKey.values()).build();
    }
}
