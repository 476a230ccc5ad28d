package dev.kindred.node.data;

import com.google.common.collect.Multimaps;
import dev.kindred.engine.shard.Shard;
import dev.kindred.node.raft.Coalescer;
import dev.kindred.node.raft.DamageException;
import dev.kindred.node.raft.RaftGroup;
import dev.kindred.node.raft.Waits;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyReport;
import dev.kindred.proto.internal.ShardCommand;
import dev.kindred.proto.internal.SharedGroup;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.GroupId;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This node's copy of one Raft group of shards: what can be asked of it, as a leader or as any member. */
final class GroupCopy {
    private static final Logger LOG = LoggerFactory.getLogger(GroupCopy.class);

    /** How long health tells of a shard that differed, since it is rebuilt sooner than anybody looks. */
    private static final long DIFFERENCE_REPORTED_NANOS = TimeUnit.HOURS.toNanos(1);

    private final GroupId id;
    private final ClusterContext clusterContext;
    private final RaftGroup<GroupMachine.Applied> raft;
    private final GroupMachine machine;
    private final @Nullable ShardRebuilds rebuilds;
    private final SearchLease lease;
    private final LeaseGrants grants;
    private final MemberReconciler reconciler;
    private final WriteQueue queue = new WriteQueue(System::nanoTime);
    private final Coalescer<Boolean> catalogLogging = new Coalescer<>(this::logCatalog);
    private final Map<ShardId, Difference> differences = new ConcurrentSkipListMap<>();

    private record Difference(AppliedDigest digest, long logIndex, long foundNanos) {}

    /**
     * @param rebuilds null for a group of one shard, which is rebuilt as a whole
     * @param onChange runs when the copy's report has changed
     */
    GroupCopy(
            GroupId id,
            ClusterContext clusterContext,
            RaftGroup<GroupMachine.Applied> raft,
            GroupMachine machine,
            @Nullable ShardRebuilds rebuilds,
            Runnable onChange) {
        this.id = id;
        this.clusterContext = clusterContext;
        this.raft = raft;
        this.machine = machine;
        this.rebuilds = rebuilds;
        this.lease = new SearchLease(id, clusterContext, raft, machine, onChange);
        this.grants = new LeaseGrants(id, clusterContext, raft, machine);
        this.reconciler = new MemberReconciler(id, clusterContext, raft, onChange);
    }

    RaftGroup<?> raft() {
        return raft;
    }

    GroupMachine machine() {
        return machine;
    }

    SearchLease lease() {
        return lease;
    }

    WriteQueue queue() {
        return queue;
    }

    LeaseGrants grants() {
        return grants;
    }

    /** Empty unless the shard is open here. */
    Optional<ShardCopy> find(ShardId shard) {
        return Optional.ofNullable(machine.shards().get(shard)).map(open -> new ShardCopy(shard, this, open));
    }

    List<ShardCopy> shards() {
        return machine.shards().entrySet().stream()
                .map(open -> new ShardCopy(open.getKey(), this, open.getValue()))
                .toList();
    }

    /** Whether the cluster state has changed the group's shards, and this copy has not followed yet. */
    boolean isBehindRoster() {
        return machine instanceof SharedMachine shared
                && shared.roster()
                        < clusterContext.allocation(id).record().getShared().getRoster();
    }

    /** Starts the copy's background work, if any is due. It does not block. */
    void tend() {
        lease.catchUp();
        reconciler.tend();
        if (rebuilds != null) {
            rebuilds.tend();
        }
        if (raft.isLeader()) {
            grants.inheritLeases();
            if (isBehindRoster() || !unloggedIndices().isEmpty()) {
                catalogLogging.request();
            }
        }
    }

    void describe(CopyReport.Builder report) {
        // Read first: once a roster is reported, so are the conditions of the shards that it brought.
        if (machine instanceof SharedMachine shared) {
            report.setRoster(shared.roster());
        }
        Optional<String> stall = raft.stall();
        report.setServing(lease.hasCaughtUp() && stall.isEmpty());
        raft.failure().ifPresent(report::setFailure);
        reconciler.describe(report);
        if (rebuilds != null) {
            report.addAllConditions(rebuilds.conditions());
        }
        differences.values().removeIf(found -> System.nanoTime() - found.foundNanos() > DIFFERENCE_REPORTED_NANOS);
        differences.forEach((shard, found) -> describe(report, shard, found));
        stall.ifPresent(report::setProblem);
    }

    /** A command for a shard, with its index's record if the log may lack that, since writes are parsed as the log says. */
    ShardCommand.Builder command(ShardCopy shard) {
        ShardCommand.Builder command =
                ShardMachine.newCommand(clusterContext.state().featureLevel());
        unloggedIndex(shard.id(), shard.machine()).ifPresent(index -> command.setIndex(index.toRecord()));
        return command;
    }

    /** Logs commands as one entry. The result completes when that has been applied here, or has failed. */
    CompletableFuture<GroupMachine.Applied> propose(Map<ShardId, ShardCommand> commands) {
        return raft.propose(machine.encode(commands));
    }

    /** Waits until every copy that may serve a search shows a command that asked for a refresh. */
    void publish(long logIndex, Collection<String> alsoAsked) {
        show(logIndex);
        grants.awaitShown(logIndex, alsoAsked);
    }

    /** Waits until this copy shows a command that asked for a refresh. */
    void show(long logIndex) {
        if (!raft.awaitApplied(logIndex, Duration.ofNanos(SearchLease.LENGTH_NANOS))) {
            throw new KindredException(ErrorCode.SHARD_UNAVAILABLE, "the copy is catching up");
        }
        shards().stream().filter(shard -> shard.machine().owesRefresh()).forEach(ShardCopy::refreshIfAsked);
    }

    /** The nodes whose copies of a shard serve, as far as the masters know. */
    List<String> servingNodes(ShardId shard) {
        return clusterContext.state().shard(shard).stream()
                .flatMap(allocation -> allocation.copies().stream())
                .filter(CopyRecord::getServing)
                .map(CopyRecord::getNodeId)
                .toList();
    }

    /** Has a shard rebuilt if its files are damaged, and after any other fault restarts the copy. */
    void fail(ShardId shard, IOException fault) {
        if (!(fault instanceof DamageException damage && machine.setAside(shard, damage))) {
            raft.fail(fault);
        }
    }

    /** Takes a shard whose digest its peers have outvoted out of service, and has it rebuilt from one of them. */
    void differs(ShardId shard, AppliedDigest digest, long logIndex) {
        LOG.error(
                "This node's copy of shard {} differs from its peers at entry {}, and will be rebuilt",
                shard,
                logIndex);
        differences.put(shard, new Difference(digest, logIndex, System.nanoTime()));
        fail(shard, new DamageException("the copy differed from its peers at entry " + logIndex));
    }

    /** Whether a shard has been found to differ, and has not been reopened since. */
    boolean isKnownToDiffer(ShardId shard, ShardMachine open) {
        Difference found = differences.get(shard);
        return found != null && open.digest().equals(Optional.of(found.digest()));
    }

    private void describe(CopyReport.Builder report, ShardId shard, Difference found) {
        ShardMachine open = machine.shards().get(shard);
        boolean rebuilt = open != null && lease.hasCaughtUp() && !isKnownToDiffer(shard, open);
        String problem = "differed from its peers at entry " + found.logIndex() + ", and "
                + (rebuilt ? "has been" : "is being") + " rebuilt";
        if (rebuilds == null) {
            report.setServing(report.getServing() && rebuilt).setProblem(problem);
        } else if (rebuilt) {
            report.addConditionsBuilder().setShard(shard.toRef()).setProblem(problem);
        }
    }

    private Optional<IndexMetadata> unloggedIndex(ShardId shard, ShardMachine open) {
        Shard current = open.current();
        long loggedVersion = current == null ? -1 : current.adoptedVersion();
        return clusterContext
                .state()
                .catalog()
                .findByUuid(shard.indexUuid())
                .filter(index -> index.version() > loggedVersion);
    }

    private List<ShardCopy> unloggedIndices() {
        return shards().stream()
                .filter(shard -> unloggedIndex(shard.id(), shard.machine()).isPresent())
                .toList();
    }

    /** Logs what the cluster state has changed: the group's shards, and their indices. */
    private boolean logCatalog() {
        ClusterState state = clusterContext.state();
        SharedGroup wanted =
                state.group(id).map(group -> group.record().getShared()).orElse(SharedGroup.getDefaultInstance());
        if (machine instanceof SharedMachine shared && shared.roster() < wanted.getRoster()) {
            raft.submit(shared.encodeRoster(wanted, state.catalog()));
        }
        for (List<ShardCopy> ofIndex : Multimaps.asMap(
                        Multimaps.index(unloggedIndices(), shard -> shard.id().indexUuid()))
                .values()) {
            Waits.await(propose(ofIndex.stream()
                    .collect(Collectors.toMap(
                            ShardCopy::id, shard -> command(shard).build()))));
        }
        raft.announceCommits();
        return true;
    }
}
