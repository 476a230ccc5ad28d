package dev.kindred.routing.state;

import dev.kindred.proto.internal.ShardRef;
import dev.kindred.routing.catalog.ShardId;

/** A Raft group of shards. It is named after the shard that it was founded for, which a shared group may outlive. */
public record GroupId(ShardId firstShard) implements Comparable<GroupId> {
    public static GroupId of(ShardRef ref) {
        return new GroupId(ShardId.of(ref));
    }

    public ShardRef toRef() {
        return firstShard.toRef();
    }

    @Override
    public int compareTo(GroupId other) {
        return firstShard.compareTo(other.firstShard);
    }

    @Override
    public String toString() {
        return firstShard.toString();
    }
}
