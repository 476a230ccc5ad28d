package dev.kindred.coordinator.indices;

import static java.util.Objects.requireNonNull;

import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ShardAdminGrpc;
import dev.kindred.proto.internal.ShardAdminGrpc.ShardAdminBlockingStub;
import dev.kindred.proto.internal.ShardForceMergeRequest;
import dev.kindred.proto.internal.ShardRef;
import dev.kindred.proto.v1.CopyStats;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.ForceMergeRequest;
import dev.kindred.proto.v1.IndexStats;
import dev.kindred.proto.v1.IndexStatsRequest;
import dev.kindred.proto.v1.IndexStatsResponse;
import dev.kindred.proto.v1.ShardCounts;
import dev.kindred.proto.v1.StorageStats;
import dev.kindred.proto.v1.WorkTally;
import dev.kindred.routing.allocation.AllocationReport;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.Feature;
import dev.kindred.runtime.threads.Outcome;
import dev.kindred.runtime.threads.Scatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** Refreshes, flushes, merges and measures every copy of some indices. A copy that fails is reported, not fatal. */
final class IndexMaintenance {
    private final Cluster cluster;

    /** One copy of a shard, or a shard that has none serving. The first of a shard is its leader's. */
    private record Copy(
            IndexMetadata index, ShardId shard, @Nullable String nodeId, boolean first) {}

    IndexMaintenance(Cluster cluster) {
        this.cluster = cluster;
    }

    ShardCounts refresh(List<IndexMetadata> indices) {
        List<Copy> leaders = copies(indices).stream().filter(Copy::first).toList();
        List<Outcome<Integer>> outcomes = Scatter.each(
                leaders,
                copy -> cluster.onLeader(
                        copy.shard(),
                        channel -> ShardAdminGrpc.newBlockingStub(channel)
                                .refresh(copy.shard().toRef())
                                .getCopies()));
        return count(leaders, outcomes, copies -> copies);
    }

    ShardCounts flush(List<IndexMetadata> indices) {
        List<Copy> copies = copies(indices);
        return count(copies, onEach(copies, ShardAdminBlockingStub::flush), done -> 1);
    }

    ShardCounts forceMerge(List<IndexMetadata> indices, ForceMergeRequest request) {
        if (request.hasMaxSegments() && (request.getMaxSegments() < 1 || request.getOnlyExpungeDeletes())) {
            throw KindredException.illegalArgument(
                    "[max_num_segments] must be at least 1, and cannot go with [only_expunge_deletes]");
        }
        ShardForceMergeRequest.Builder options =
                ShardForceMergeRequest.newBuilder().setOnlyExpungeDeletes(request.getOnlyExpungeDeletes());
        if (request.hasMaxSegments()) {
            options.setMaxSegments(request.getMaxSegments());
        }
        ShardForceMergeRequest merge = options.build();
        List<Copy> copies = copies(indices);
        return count(
                copies,
                onEach(
                        copies,
                        (admin, shard) -> admin.forceMerge(
                                merge.toBuilder().setShard(shard).build())),
                done -> 1);
    }

    ShardCounts clearCache(List<IndexMetadata> indices) {
        Feature.SEGMENT_CALLS.require(cluster.state().featureLevel(), "clearing caches");
        List<Copy> copies = copies(indices);
        return count(copies, onEach(copies, ShardAdminBlockingStub::clearCache), done -> 1);
    }

    IndexStatsResponse stats(List<IndexMetadata> indices, IndexStatsRequest request) {
        if (request.getSegments()) {
            Feature.SEGMENT_CALLS.require(cluster.state().featureLevel(), "listing segments");
        }
        List<Copy> copies = copies(indices);
        List<Outcome<CopyStats.Builder>> outcomes = onEach(
                copies,
                (admin, shard) -> CopyStats.newBuilder()
                        .setShard(shard.getShard())
                        .setStats(admin.stats(shard))
                        .addAllSegments(
                                request.getSegments() ? admin.segments(shard).getSegmentsList() : List.of()));
        IndexStatsResponse.Builder response =
                IndexStatsResponse.newBuilder().setShards(count(copies, outcomes, stats -> 1));
        Map<String, IndexStats.Builder> byUuid = new HashMap<>();
        indices.forEach(index -> byUuid.put(
                index.uuid(),
                response.addIndicesBuilder().setIndex(index.name()).setUuid(index.uuid())));
        Set<ShardId> measured = new HashSet<>();
        for (int i = 0; i < copies.size(); i++) {
            if (outcomes.get(i) instanceof Outcome.Success<CopyStats.Builder>(CopyStats.Builder copy)) {
                IndexStats.Builder sums =
                        requireNonNull(byUuid.get(copies.get(i).shard().indexUuid()));
                copy.setNodeId(requireNonNull(copies.get(i).nodeId()))
                        .setPrimary(measured.add(copies.get(i).shard()));
                add(sums.getTotalBuilder(), copy.getStats());
                if (copy.getPrimary()) {
                    add(sums.getPrimariesBuilder(), copy.getStats());
                }
                if (request.getByCopy() || request.getSegments()) {
                    sums.addCopies(copy);
                }
            }
        }
        return response.build();
    }

    private static void add(StorageStats.Builder sum, StorageStats part) {
        sum.setDocuments(sum.getDocuments() + part.getDocuments())
                .setDeletedDocuments(sum.getDeletedDocuments() + part.getDeletedDocuments())
                .setStoreBytes(sum.getStoreBytes() + part.getStoreBytes())
                .setSegments(sum.getSegments() + part.getSegments())
                .setLinkTableBytes(sum.getLinkTableBytes() + part.getLinkTableBytes());
        part.getWorkMap()
                .forEach(
                        (kind, tally) -> sum.putWork(kind, plus(sum.getWorkMap().get(kind), tally)));
        part.getQueryGroupsMap()
                .forEach((group, tally) ->
                        sum.putQueryGroups(group, plus(sum.getQueryGroupsMap().get(group), tally)));
    }

    private static WorkTally plus(@Nullable WorkTally sum, WorkTally part) {
        return sum == null
                ? part
                : WorkTally.newBuilder()
                        .setCount(sum.getCount() + part.getCount())
                        .setNanos(sum.getNanos() + part.getNanos())
                        .build();
    }

    private List<Copy> copies(List<IndexMetadata> indices) {
        List<Copy> copies = new ArrayList<>();
        for (IndexMetadata index : indices) {
            for (ShardId shard : index.shardIds()) {
                List<String> nodes = cluster.servingNodes(shard);
                copies.add(new Copy(index, shard, nodes.isEmpty() ? null : nodes.getFirst(), true));
                nodes.stream().skip(1).forEach(node -> copies.add(new Copy(index, shard, node, false)));
            }
        }
        return copies;
    }

    private <T> List<Outcome<T>> onEach(List<Copy> copies, BiFunction<ShardAdminBlockingStub, ShardRef, T> call) {
        return Scatter.each(copies, copy -> {
            if (copy.nodeId() == null) {
                throw new KindredException(ErrorCode.SHARD_UNAVAILABLE, "no copy of the shard is serving");
            }
            return cluster.onNode(
                    copy.nodeId(),
                    channel -> call.apply(
                            ShardAdminGrpc.newBlockingStub(channel),
                            copy.shard().toRef()));
        });
    }

    /** The total includes the copies that the indices ask for and do not have, as in OpenSearch. */
    private <T> ShardCounts count(List<Copy> copies, List<Outcome<T>> outcomes, ToIntFunction<T> copiesReached) {
        ShardCounts.Builder counts = ShardCounts.newBuilder();
        for (int i = 0; i < copies.size(); i++) {
            switch (outcomes.get(i)) {
                case Outcome.Success<T>(T value) ->
                    counts.setSuccessful(counts.getSuccessful() + copiesReached.applyAsInt(value));
                case Outcome.Failed<T>(KindredException failure) ->
                    counts.addFailuresBuilder()
                            .setIndex(copies.get(i).index().name())
                            .setShard(copies.get(i).shard().shard())
                            .setFailure(failure.failure());
            }
        }
        AllocationReport report = new AllocationReport(cluster.state(), System.currentTimeMillis());
        int wanted = copies.stream()
                .filter(Copy::first)
                .mapToInt(copy -> report.replicas(copy.index()) + 1)
                .sum();
        return counts.setTotal(Math.max(wanted, counts.getSuccessful() + counts.getFailuresCount()))
                .build();
    }
}
