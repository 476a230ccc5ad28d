package dev.kindred.node.data;

import static java.util.Objects.requireNonNull;

import dev.kindred.engine.shard.ReturnedSources;
import dev.kindred.engine.shard.Shard;
import dev.kindred.node.raft.Waits;
import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.GroupWriteRequest;
import dev.kindred.proto.internal.GroupWriteResponse;
import dev.kindred.proto.internal.LocateRequest;
import dev.kindred.proto.internal.LocateResponse;
import dev.kindred.proto.internal.ShardCommand;
import dev.kindred.proto.internal.ShardReadRequest;
import dev.kindred.proto.internal.ShardReadResponse;
import dev.kindred.proto.internal.ShardWriteOutcome;
import dev.kindred.proto.internal.ShardWriteRequest;
import dev.kindred.proto.internal.ShardWriteResponse;
import dev.kindred.proto.internal.ShardWritesGrpc;
import dev.kindred.proto.internal.WriteBatchResult;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.GroupId;
import dev.kindred.runtime.threads.Outcome;
import dev.kindred.runtime.time.BoundedWait;
import io.grpc.stub.StreamObserver;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Writes to the shards that this node leads, and linearizable reads from them. */
final class ShardWritesService extends ShardWritesGrpc.ShardWritesImplBase {
    /** How long a request waits for a version of the index, or a new shard, that its coordinator already knows of. */
    private static final Duration CATALOG_TIMEOUT = Duration.ofSeconds(3);

    private final ClusterContext clusterContext;
    private final Copies copies;
    private final DiskGuard disk;
    private final WriteBudget budget;

    ShardWritesService(ClusterContext clusterContext, Copies copies, DiskGuard disk, WriteBudget budget) {
        this.clusterContext = clusterContext;
        this.copies = copies;
        this.disk = disk;
        this.budget = budget;
    }

    @Override
    public void write(ShardWriteRequest request, StreamObserver<ShardWriteResponse> observer) {
        ShardCopy copy = requireLed(request);
        ShardWriteResponse.Builder response = ShardWriteResponse.newBuilder();
        try (ReturnedSources sources = copy.use(shard -> shard.awaitSources(request.getBatch()))) {
            if (request.getBatch().getWritesCount() > 0) {
                GroupMachine.Applied applied = log(copy.group(), Map.of(copy.id(), commandFor(copy, request)));
                response.setResult(sources.complete(applied.resultOf(copy.id())));
            } else if (request.getRefresh()) {
                copy.refresh();
            }
            Replies.reply(
                    observer, response.setCopies(copy.group().raft().majority()).build());
        }
    }

    @Override
    public void writeGroup(GroupWriteRequest request, StreamObserver<GroupWriteResponse> observer) {
        GroupCopy group = requireLeader(copies.require(GroupId.of(request.getGroup())));
        Map<ShardId, ShardCommand> commands = new LinkedHashMap<>();
        Map<ShardId, Outcome<WriteBatchResult>> results = new HashMap<>();
        for (ShardWriteRequest part : request.getRequestsList()) {
            try {
                ShardCopy copy = requireLed(part);
                if (!copy.group().equals(group) || commands.put(copy.id(), commandFor(copy, part)) != null) {
                    throw new IllegalArgumentException("each batch must be for another shard of the group");
                }
            } catch (KindredException e) {
                results.put(ShardId.of(part.getShard()), new Outcome.Failed<>(e));
            }
        }
        if (!commands.isEmpty()) {
            results.putAll(log(group, commands).results());
        }
        GroupWriteResponse.Builder response = GroupWriteResponse.newBuilder();
        for (ShardWriteRequest part : request.getRequestsList()) {
            ShardWriteOutcome.Builder outcome = response.addOutcomesBuilder();
            switch (requireNonNull(results.get(ShardId.of(part.getShard())))) {
                case Outcome.Success<WriteBatchResult>(WriteBatchResult result) ->
                    outcome.getResponseBuilder()
                            .setResult(result)
                            .setCopies(group.raft().majority());
                case Outcome.Failed<WriteBatchResult>(KindredException failure) ->
                    outcome.setFailure(failure.failure());
            }
        }
        Replies.reply(observer, response.build());
    }

    @Override
    public void read(ShardReadRequest request, StreamObserver<ShardReadResponse> observer) {
        ShardCopy copy = awaitOpen(ShardId.of(request.getShard()));
        // The search that follows may go to any copy.
        if (request.getRefresh()) {
            copy.refresh();
        }
        Replies.reply(observer, copy.read(request));
    }

    @Override
    public void locate(LocateRequest request, StreamObserver<LocateResponse> observer) {
        Replies.reply(observer, NodeLocator.locate(request, copies));
    }

    private ShardCopy requireLed(ShardWriteRequest request) {
        ShardId id = ShardId.of(request.getShard());
        copies.groupOf(id).ifPresent(ShardWritesService::requireLeader);
        Predicate<ClusterState> current = state -> state.catalog()
                .findByUuid(id.indexUuid())
                .filter(index -> index.version() >= request.getIndexVersion())
                .isPresent();
        if (clusterContext.view().await(current, CATALOG_TIMEOUT).isEmpty()) {
            throw new KindredException(
                    ErrorCode.SHARD_UNAVAILABLE, "the copy has not heard of the latest change to its index");
        }
        ShardCopy copy = awaitOpen(id);
        requireLeader(copy.group());
        return copy;
    }

    /** A shard that has just joined a shared group opens with the entry that says so. */
    private ShardCopy awaitOpen(ShardId id) {
        GroupCopy group = copies.groupOf(id).orElse(null);
        if (group != null && group.isBehindRoster() && group.raft().isLeader()) {
            BoundedWait wait = BoundedWait.atMost(CATALOG_TIMEOUT);
            long applied = group.raft().appliedIndex();
            while (group.find(id).isEmpty()
                    && group.isBehindRoster()
                    && group.raft().awaitApplied(applied + 1, wait.remaining())) {
                applied = group.raft().appliedIndex();
            }
        }
        return copies.require(id);
    }

    private static GroupCopy requireLeader(GroupCopy group) {
        if (!group.raft().isLeader()) {
            throw new KindredException(
                    ErrorCode.NOT_LEADER, group.raft().failure().orElse("the copy does not lead its shard"));
        }
        return group;
    }

    private ShardCommand commandFor(ShardCopy copy, ShardWriteRequest request) {
        disk.check(request.getBatch());
        DocumentCeiling.check(copy.use(Shard::heldDocuments), request.getBatch());
        return copy.group()
                .command(copy)
                .setBatch(request.getBatch())
                .setRefresh(request.getRefresh())
                .build();
    }

    private GroupMachine.Applied log(GroupCopy group, Map<ShardId, ShardCommand> commands) {
        long bytes = commands.values().stream()
                .mapToLong(command -> command.getBatch().getSerializedSize())
                .sum();
        GroupMachine.Applied applied =
                Waits.await(budget.admit(bytes, () -> group.queue().admit(() -> group.propose(commands))));
        if (commands.values().stream().anyMatch(ShardCommand::getRefresh)) {
            group.publish(applied.logIndex(), List.of());
        }
        return applied;
    }
}
