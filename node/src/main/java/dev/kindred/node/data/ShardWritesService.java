package dev.kindred.node.data;

import dev.kindred.engine.shard.ReturnedSources;
import dev.kindred.engine.shard.Shard;
import dev.kindred.node.raft.Waits;
import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ShardReadRequest;
import dev.kindred.proto.internal.ShardReadResponse;
import dev.kindred.proto.internal.ShardWriteRequest;
import dev.kindred.proto.internal.ShardWriteResponse;
import dev.kindred.proto.internal.ShardWritesGrpc;
import dev.kindred.proto.internal.WriteBatchResult;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.ShardId;
import io.grpc.stub.StreamObserver;
import java.util.List;

/** Writes to the shards that this node leads, and linearizable reads from them. */
final class ShardWritesService extends ShardWritesGrpc.ShardWritesImplBase {
    private final Copies copies;
    private final DiskGuard disk;
    private final WriteBudget budget;

    ShardWritesService(Copies copies, DiskGuard disk, WriteBudget budget) {
        this.copies = copies;
        this.disk = disk;
        this.budget = budget;
    }

    @Override
    public void write(ShardWriteRequest request, StreamObserver<ShardWriteResponse> observer) {
        ShardCopy copy = copies.require(ShardId.of(request.getShard()));
        if (!copy.group().isLeader()) {
            throw new KindredException(
                    ErrorCode.NOT_LEADER, copy.group().failure().orElse("the copy does not lead its shard"));
        }
        ShardWriteResponse.Builder response = ShardWriteResponse.newBuilder();
        try (ReturnedSources sources = copy.use(shard -> shard.awaitSources(request.getBatch()))) {
            if (request.getBatch().getWritesCount() > 0) {
                response.setResult(sources.complete(write(copy, request)));
            } else if (request.getRefresh()) {
                copy.refresh();
            }
            Replies.reply(observer, response.setCopies(copy.group().majority()).build());
        }
    }

    @Override
    public void read(ShardReadRequest request, StreamObserver<ShardReadResponse> observer) {
        ShardCopy copy = copies.require(ShardId.of(request.getShard()));
        // The search that follows may go to any copy.
        if (request.getRefresh()) {
            copy.refresh();
        }
        Replies.reply(observer, copy.read(request));
    }

    private WriteBatchResult write(ShardCopy copy, ShardWriteRequest request) {
        disk.check(request.getBatch());
        DocumentCeiling.check(copy.use(Shard::heldDocuments), request.getBatch());
        ShardMachine.Applied applied =
                Waits.await(budget.admit(request.getBatch().getSerializedSize(), () -> copy.propose(request)));
        if (request.getRefresh()) {
            copy.publish(applied.logIndex(), List.of());
        }
        return applied.result();
    }
}
