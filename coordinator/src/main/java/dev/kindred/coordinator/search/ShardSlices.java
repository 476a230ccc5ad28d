package dev.kindred.coordinator.search;

import dev.kindred.proto.v1.Slice;
import java.util.Optional;

/**
 * Distributes the slices of a scroll over an index's shards, so that each shard is cut into as few parts as possible.
 */
final class ShardSlices {
    private ShardSlices() {}

    /** The part of a shard that belongs to a slice, if any does. A part with {@code max} 1 is the whole shard. */
    static Optional<Slice> partOf(Slice slice, int shard, int shardCount) {
        if (slice.getMax() <= shardCount) {
            return shard % slice.getMax() == slice.getId()
                    ? Optional.of(slice.toBuilder().setId(0).setMax(1).build())
                    : Optional.empty();
        }
        if (slice.getId() % shardCount != shard) {
            return Optional.empty();
        }
        int parts = Math.ceilDiv(slice.getMax() - shard, shardCount);
        return Optional.of(slice.toBuilder()
                .setId(slice.getId() / shardCount)
                .setMax(parts)
                .build());
    }
}
