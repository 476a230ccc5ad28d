package dev.kindred.node.data;

import dev.kindred.engine.shard.PinnedCommit;
import dev.kindred.engine.shard.ShardSearcher;
import dev.kindred.routing.catalog.ShardId;
import java.util.function.Consumer;

/** The shard copies on this node, for those who read them. */
public interface LocalShards {
    String nodeId();

    /**
     * A searcher that shows every write whose refresh was acknowledged before this call. The caller closes it.
     *
     * <p>A shard's only copy answers at once. One of several first needs a lease, which takes a round trip if it has
     * not been searched in the last second.
     *
     * @param minIndexVersion the searcher's metadata is of this version of the index, or a later one
     * @throws KindredException {@code SHARD_UNAVAILABLE} if there is no copy here that can promise that
     */
    ShardSearcher acquire(ShardId shard, long minIndexVersion);

    /**
     * Commits every write acknowledged before this call, and holds the commit's files until the caller closes it.
     *
     * @throws KindredException {@code NOT_LEADER} unless this node leads the shard
     */
    PinnedCommit pinLatest(ShardId shard);

    /** Has a copy's files checked soon, after a read failed in a way that damage could explain. */
    void suspect(ShardId shard);

    /** Calls a listener whenever a copy is about to close, so that it can let go of the copy's searchers. */
    void onClosed(Consumer<ShardId> listener);
}
