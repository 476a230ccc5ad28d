package dev.kindred.routing.state;

import com.google.common.base.Ascii;
import dev.kindred.proto.internal.ShardRef;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.catalog.ShardId;

/** A Raft group of shards. It is named after the shard that it was founded for, which a shared group may outlive. */
public record GroupId(ShardId firstShard) implements Comparable<GroupId> {
    /** Begins the name of a shared group, in logs, metrics and listings. */
    public static final String SHARED_PREFIX = "shared-";

    private static final int LABEL_UUID_CHARS = 8;

    public static GroupId of(ShardRef ref) {
        return new GroupId(ShardId.of(ref));
    }

    public ShardRef toRef() {
        return firstShard.toRef();
    }

    /**
     * The name that people see: {@code INDEX/SHARD} for a group of one shard. A shared group's never changes, and has the
     * start of its folder's name.
     */
    public String label(boolean shared, Catalog catalog) {
        String uuid = firstShard.indexUuid();
        return shared
                ? SHARED_PREFIX + Ascii.truncate(uuid, LABEL_UUID_CHARS, "") + "-" + firstShard.shard()
                : catalog.findByUuid(uuid)
                        .map(index -> index.name() + "/" + firstShard.shard())
                        .orElse(uuid + "-" + firstShard.shard());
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
