package dev.kindred.node.data;

import dev.kindred.engine.shard.Shard;
import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.internal.ShardAdminGrpc;
import dev.kindred.proto.internal.ShardAdminResponse;
import dev.kindred.proto.internal.ShardForceMergeRequest;
import dev.kindred.proto.internal.ShardRef;
import dev.kindred.proto.internal.ShardRefreshResponse;
import dev.kindred.proto.internal.ShardSegments;
import dev.kindred.proto.v1.StorageStats;
import dev.kindred.routing.catalog.ShardId;
import io.grpc.stub.StreamObserver;

/** Refreshes, commits, merges and measures single shards. */
final class ShardAdminService extends ShardAdminGrpc.ShardAdminImplBase {
    private final Copies copies;

    ShardAdminService(Copies copies) {
        this.copies = copies;
    }

    @Override
    public void refresh(ShardRef shard, StreamObserver<ShardRefreshResponse> observer) {
        int serving = copies.require(ShardId.of(shard)).refresh();
        Replies.reply(
                observer, ShardRefreshResponse.newBuilder().setCopies(serving).build());
    }

    @Override
    public void flush(ShardRef shard, StreamObserver<ShardAdminResponse> observer) {
        copies.require(ShardId.of(shard)).flush();
        Replies.reply(observer, ShardAdminResponse.getDefaultInstance());
    }

    @Override
    public void forceMerge(ShardForceMergeRequest request, StreamObserver<ShardAdminResponse> observer) {
        ShardCopy copy = copies.require(ShardId.of(request.getShard()));
        copy.use(shard -> {
            shard.forceMerge(request.getMaxSegments(), request.getOnlyExpungeDeletes());
            return shard;
        });
        copy.flush();
        Replies.reply(observer, ShardAdminResponse.getDefaultInstance());
    }

    @Override
    public void stats(ShardRef shard, StreamObserver<StorageStats> observer) {
        Replies.reply(observer, copies.require(ShardId.of(shard)).use(Shard::stats));
    }

    @Override
    public void segments(ShardRef shard, StreamObserver<ShardSegments> observer) {
        Replies.reply(
                observer,
                ShardSegments.newBuilder()
                        .addAllSegments(copies.require(ShardId.of(shard)).use(Shard::segments))
                        .build());
    }

    @Override
    public void clearCache(ShardRef shard, StreamObserver<ShardAdminResponse> observer) {
        Replies.reply(observer, copies.require(ShardId.of(shard)).use(copy -> {
            copy.clearCache();
            return ShardAdminResponse.getDefaultInstance();
        }));
    }
}
