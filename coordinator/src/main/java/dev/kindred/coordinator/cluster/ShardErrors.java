package dev.kindred.coordinator.cluster;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.ShardAllocation;
import org.jspecify.annotations.Nullable;

/** The failures of a call that found no copy to serve it. */
final class ShardErrors {
    private ShardErrors() {}

    /** The allocation of a shard whose index may have been deleted since the request began. */
    static ShardAllocation require(ClusterState state, ShardId id) {
        return state.shard(id)
                .orElseThrow(() ->
                        new KindredException(ErrorCode.INDEX_NOT_FOUND, "the index was deleted during the request"));
    }

    /** Whether the node asked could not serve the shard, although it or another may soon. */
    static boolean isTransient(KindredException failure) {
        return failure.code() == ErrorCode.NOT_LEADER
                || failure.code() == ErrorCode.NODE_UNAVAILABLE
                || failure.code() == ErrorCode.SHARD_UNAVAILABLE;
    }

    static KindredException unavailable(
            ClusterState state, ShardId id, String problem, @Nullable KindredException last) {
        String index = state.catalog()
                .findByUuid(id.indexUuid())
                .map(IndexMetadata::name)
                .orElse(id.indexUuid());
        String reason =
                "shard [" + index + "][" + id.shard() + "] " + problem + (last == null ? "" : ": " + last.reason());
        return new KindredException(ErrorCode.SHARD_UNAVAILABLE, reason, last).inIndex(index);
    }
}
