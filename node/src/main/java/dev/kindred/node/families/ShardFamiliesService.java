package dev.kindred.node.families;

import dev.kindred.engine.budget.MemoryBudget;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.families.FamilyReader;
import dev.kindred.engine.families.KeyLister;
import dev.kindred.engine.shard.ShardSearcher;
import dev.kindred.node.data.LocalShards;
import dev.kindred.node.search.CallCancellation;
import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ShardFamiliesGrpc;
import dev.kindred.proto.internal.ShardFamilyRequest;
import dev.kindred.proto.internal.ShardFamilyResponse;
import dev.kindred.proto.internal.ShardKeysRequest;
import dev.kindred.proto.internal.ShardKeysResponse;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.ShardId;
import io.grpc.stub.StreamObserver;
import java.io.IOException;

/** The internal ShardFamilies service. Each call reads one searcher, and holds nothing afterwards. */
public final class ShardFamiliesService extends ShardFamiliesGrpc.ShardFamiliesImplBase {
    private final LocalShards shards;
    private final MemoryBudget budget;

    @FunctionalInterface
    private interface Reading<T> {
        T of(ShardSearcher shard, SearchAccount account) throws IOException;
    }

    public ShardFamiliesService(LocalShards shards, MemoryBudget budget) {
        this.shards = shards;
        this.budget = budget;
    }

    @Override
    public void readFamily(ShardFamilyRequest request, StreamObserver<ShardFamilyResponse> observer) {
        Reading<ShardFamilyResponse> family = (shard, account) -> FamilyReader.read(shard, request, account);
        Replies.reply(observer, read(ShardId.of(request.getShard()), request.getIndexVersion(), family));
    }

    @Override
    public void listKeys(ShardKeysRequest request, StreamObserver<ShardKeysResponse> observer) {
        Reading<ShardKeysResponse> keys = (shard, account) -> KeyLister.list(shard, request, account);
        Replies.reply(observer, read(ShardId.of(request.getShard()), request.getIndexVersion(), keys));
    }

    private <T> T read(ShardId id, long indexVersion, Reading<T> reading) {
        try (ShardSearcher shard = shards.acquire(id, indexVersion);
                SearchAccount account = budget.open(new CallCancellation())) {
            return reading.of(shard, account);
        } catch (IOException e) {
            shards.suspect(id);
            throw new KindredException(ErrorCode.SHARD_UNAVAILABLE, "this copy of " + id + " cannot be read", e);
        }
    }
}
