package dev.kindred.routing.catalog;

import dev.kindred.proto.internal.ShardRef;
import java.util.Comparator;

/** One shard of one index. An index that is deleted and created again has another UUID, so other shards. */
public record ShardId(String indexUuid, int shard) implements Comparable<ShardId> {
    private static final Comparator<ShardId> ORDER =
            Comparator.comparing(ShardId::indexUuid).thenComparingInt(ShardId::shard);

    public static ShardId of(ShardRef ref) {
        return new ShardId(ref.getIndexUuid(), ref.getShard());
    }

    public ShardRef toRef() {
        return ShardRef.newBuilder().setIndexUuid(indexUuid).setShard(shard).build();
    }

    @Override
    public int compareTo(ShardId other) {
        return ORDER.compare(this, other);
    }

    @Override
    public String toString() {
        return indexUuid + "/" + shard;
    }
}
