package dev.kindred.coordinator.search;

import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PinResponse;
import dev.kindred.proto.internal.ReleaseRequest;
import dev.kindred.proto.internal.ReleaseResponse;
import dev.kindred.proto.internal.SearchContextId;
import dev.kindred.proto.internal.ShardSearchGrpc;
import dev.kindred.proto.v1.ClearScrollRequest;
import dev.kindred.proto.v1.ClearScrollResponse;
import dev.kindred.proto.v1.ClosePointInTimeRequest;
import dev.kindred.proto.v1.ClosePointInTimeResponse;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.OpenPointInTimeRequest;
import dev.kindred.proto.v1.OpenPointInTimeResponse;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.runtime.threads.Outcome;
import dev.kindred.runtime.threads.Scatter;
import io.grpc.Channel;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** Opens points in time, and closes them and scrolls. */
final class SearchContexts {
    private static final int MAX_IDS = 10_000;

    private final Cluster cluster;

    SearchContexts(Cluster cluster) {
        this.cluster = cluster;
    }

    OpenPointInTimeResponse open(SearchCall call, OpenPointInTimeRequest request) {
        if (request.getTarget().getTypesCount() > 0) {
            throw KindredException.unsupported("types in a point in time; name them in its searches");
        }
        long keepAliveMillis = SearchRules.checkKeepAlive("keep_alive", request.getKeepAliveMillis());
        SearchedShards shards = call.shardsOf(request.getTarget(), keepAliveMillis, request.getAllowPartialResults());
        try {
            shards.call(shards.all(), (shard, stub) -> {
                PinResponse pinned = stub.pin(shard.view());
                shard.setPinned(true);
                return pinned;
            });
        } catch (KindredException e) {
            shards.releasePins();
            throw e;
        }
        return OpenPointInTimeResponse.newBuilder()
                .setId(ContextIds.encode(ContextIds.of(shards)))
                .setShards(shards.counts())
                .setCreatedEpochMillis(call.nowEpochMillis())
                .build();
    }

    ClearScrollResponse clear(ClearScrollRequest request) {
        if (request.getAll()) {
            return releaseEverywhere(
                    ReleaseRequest.newBuilder().setAllScrolls(true).build());
        }
        return release(checked(request.getScrollIdsList(), "scroll_id").stream()
                .map(ContextIds::decodeScroll)
                .toList());
    }

    ClosePointInTimeResponse close(ClosePointInTimeRequest request) {
        ClosePointInTimeResponse.Builder response = ClosePointInTimeResponse.newBuilder();
        if (request.getAll()) {
            ClearScrollResponse all = releaseEverywhere(
                    ReleaseRequest.newBuilder().setAllPointsInTime(true).build());
            response.addPointsInTimeBuilder().setSucceeded(all.getSucceeded()).setFreed(all.getFreed());
            return response.build();
        }
        List<SearchContextId> ids = checked(request.getIdsList(), "pit_id").stream()
                .map(ContextIds::decodePointInTime)
                .toList();
        for (int i = 0; i < ids.size(); i++) {
            ClearScrollResponse released = release(List.of(ids.get(i)));
            response.addPointsInTimeBuilder()
                    .setId(request.getIds(i))
                    .setSucceeded(released.getSucceeded())
                    .setFreed(released.getFreed());
        }
        return response.build();
    }

    private ClearScrollResponse release(List<SearchContextId> ids) {
        ReleaseRequest.Builder release = ReleaseRequest.newBuilder();
        Set<String> nodeIds = new HashSet<>();
        for (SearchContextId id : ids) {
            release.addPinIds(id.getPinId());
            id.getShardsList().forEach(shard -> nodeIds.add(shard.getNodeId()));
        }
        return release(List.copyOf(nodeIds), release.build());
    }

    private ClearScrollResponse releaseEverywhere(ReleaseRequest release) {
        return release(
                cluster.state().liveNodes().stream()
                        .filter(ClusterMember::holdsData)
                        .map(ClusterMember::id)
                        .toList(),
                release);
    }

    private ClearScrollResponse release(List<String> nodeIds, ReleaseRequest release) {
        ClearScrollResponse.Builder response = ClearScrollResponse.newBuilder().setSucceeded(true);
        Function<Channel, ReleaseResponse> call =
                channel -> ShardSearchGrpc.newBlockingStub(channel).release(release);
        for (Outcome<ReleaseResponse> outcome : Scatter.each(nodeIds, nodeId -> cluster.onNode(nodeId, call))) {
            switch (outcome) {
                case Outcome.Success<ReleaseResponse> released ->
                    response.setFreed(response.getFreed() + released.value().getFreed());
                case Outcome.Failed<ReleaseResponse> ignored -> response.setSucceeded(false);
            }
        }
        return response.build();
    }

    private static List<String> checked(List<String> ids, String name) {
        if (ids.isEmpty()) {
            throw KindredException.illegalArgument("name at least one [" + name + "], or _all");
        }
        if (ids.size() > MAX_IDS) {
            throw new KindredException(ErrorCode.LIMIT_EXCEEDED, "[" + name + "] may hold at most " + MAX_IDS + " ids");
        }
        return ids;
    }
}
