package dev.kindred.node.data;

import dev.kindred.coordinator.cluster.Patience;
import dev.kindred.engine.shard.PinnedCommit;
import dev.kindred.engine.shard.Shard;
import dev.kindred.engine.shard.ShardSearcher;
import dev.kindred.node.raft.Coalescer;
import dev.kindred.node.raft.DamageException;
import dev.kindred.node.raft.RaftGroup;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyReport;
import dev.kindred.proto.internal.ShardCommand;
import dev.kindred.proto.internal.ShardReadRequest;
import dev.kindred.proto.internal.ShardReadResponse;
import dev.kindred.proto.internal.ShardWriteRequest;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterState;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.apache.lucene.store.AlreadyClosedException;
import org.apache.lucene.util.IOFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One open copy of a shard: what can be asked of it, as a leader or as any member. */
final class ShardCopy {
    private static final Logger LOG = LoggerFactory.getLogger(ShardCopy.class);

    /** How long health tells of a copy that differed, since it is rebuilt sooner than anybody looks. */
    private static final long DIFFERENCE_REPORTED_NANOS = TimeUnit.HOURS.toNanos(1);

    /** How long a request waits for a version of the index that its coordinator already has. */
    private static final Duration VERSION_TIMEOUT = Duration.ofSeconds(3);

    private final ShardId id;
    private final Surroundings surroundings;
    private final RaftGroup<ShardMachine.Applied> group;
    private final ShardMachine machine;
    private final SearchLease lease;
    private final LeaseGrants grants;
    private final Steward steward;
    private final Coalescer<Boolean> indexLogging = new Coalescer<>(this::logIndex);

    private volatile @Nullable Difference difference;

    private record Difference(AppliedDigest digest, long logIndex, long foundNanos) {}

    /** @param onChange runs when the copy's report has changed */
    ShardCopy(
            ShardId id,
            Surroundings surroundings,
            RaftGroup<ShardMachine.Applied> group,
            ShardMachine machine,
            Runnable onChange) {
        this.id = id;
        this.surroundings = surroundings;
        this.group = group;
        this.machine = machine;
        this.lease = new SearchLease(id, surroundings, group, machine, onChange);
        this.grants = new LeaseGrants(id, surroundings, group);
        this.steward = new Steward(id, surroundings, group, onChange);
    }

    ShardId id() {
        return id;
    }

    RaftGroup<?> group() {
        return group;
    }

    LeaseGrants grants() {
        return grants;
    }

    /** Starts the copy's background work, if any is due. It does not block. */
    void tend() {
        lease.catchUp();
        steward.tend();
        if (group.isLeader()) {
            grants.inheritLeases();
            if (unloggedIndex().isPresent()) {
                indexLogging.request();
            }
        }
    }

    void describe(CopyReport.Builder report) {
        Optional<String> stall = group.stall();
        report.setServing(lease.hasCaughtUp() && stall.isEmpty() && !isKnownToDiffer());
        stall.or(this::recentDifference).ifPresent(report::setProblem);
        group.failure().ifPresent(report::setFailure);
        steward.describe(report);
    }

    /** Empty while the copy is closed, or is known to differ from its peers. */
    Optional<AppliedDigest> digest() {
        return isKnownToDiffer() ? Optional.empty() : machine.digest();
    }

    /** Stops serving, and has the copy rebuilt from a peer, unless it has been reopened since the digest was read. */
    void differs(AppliedDigest digest, long logIndex) {
        if (machine.digest().equals(Optional.of(digest))) {
            LOG.error(
                    "This node's copy of shard {} differs from its peers at entry {}, and will be rebuilt",
                    id,
                    logIndex);
            difference = new Difference(digest, logIndex, System.nanoTime());
            group.fail(new DamageException("the copy differed from its peers at entry " + logIndex));
        }
    }

    /** Logs a batch. The result completes when it has been applied here, or has failed. */
    CompletableFuture<ShardMachine.Applied> propose(ShardWriteRequest request) {
        Predicate<ClusterState> current = state -> state.catalog()
                .findByUuid(id.indexUuid())
                .filter(index -> index.version() >= request.getIndexVersion())
                .isPresent();
        if (surroundings.view().await(current, VERSION_TIMEOUT).isEmpty()) {
            throw unavailable("has not heard of the latest change to its index");
        }
        return group.propose(command()
                .setBatch(request.getBatch())
                .setRefresh(request.getRefresh())
                .build()
                .toByteString());
    }

    /** Waits until every copy that may serve a search shows a command that asked for a refresh. */
    void publish(long logIndex, Collection<String> alsoAsked) {
        show(logIndex);
        grants.awaitShown(logIndex, alsoAsked);
    }

    /** Waits until this copy shows a command that asked for a refresh. */
    void show(long logIndex) {
        if (!group.awaitApplied(logIndex, Duration.ofNanos(SearchLease.LENGTH_NANOS))) {
            throw unavailable("is catching up");
        }
        use(shard -> {
            machine.refreshIfAsked();
            return shard;
        });
    }

    /** Returns how many copies are serving. */
    int refresh() {
        if (group.isAlone() && group.isLeader()) {
            return use(shard -> {
                shard.refresh();
                return 1;
            });
        }
        List<String> serving = surroundings.allocation(id).copies().stream()
                .filter(CopyRecord::getServing)
                .map(CopyRecord::getNodeId)
                .toList();
        publish(group.submit(command().setRefresh(true).build().toByteString()).logIndex(), serving);
        return Math.max(1, serving.size());
    }

    ShardReadResponse read(ShardReadRequest request) {
        Shard before = machine.current();
        group.barrier();
        return use(shard -> {
            if (shard != before) {
                throw unavailable("has restarted");
            }
            return shard.read(request);
        });
    }

    PinnedCommit pinLatest() {
        Shard before = machine.current();
        group.barrier();
        group.snapshot();
        return use(shard -> {
            if (shard != before) {
                throw unavailable("has restarted");
            }
            return shard.pinCommit();
        });
    }

    ShardSearcher acquire(long minIndexVersion) {
        Shard shard = lease.cover();
        if (isKnownToDiffer()) {
            throw unavailable("is being rebuilt");
        }
        try {
            if (shard.metadata().version() < minIndexVersion) {
                awaitVersion(shard, minIndexVersion);
            }
            return shard.acquire();
        } catch (AlreadyClosedException e) {
            throw unavailable("has closed");
        }
    }

    /** Works on the open shard. A fault in its files restarts the copy, or has it rebuilt. */
    <T> T use(IOFunction<Shard, T> work) {
        Shard shard = machine.current();
        if (shard == null) {
            throw unavailable(
                    group.failure().map(reason -> "has failed: " + reason).orElse("is not open"));
        }
        try {
            return work.apply(shard);
        } catch (IOException | UncheckedIOException | AlreadyClosedException e) {
            IOException fault = LuceneFiles.classify(e);
            if (shard == machine.current()) {
                group.fail(fault);
            }
            throw unavailable("has had a fault: " + fault.getMessage());
        }
    }

    private boolean isKnownToDiffer() {
        Difference found = difference;
        return found != null && machine.digest().equals(Optional.of(found.digest()));
    }

    private Optional<String> recentDifference() {
        return Optional.ofNullable(difference)
                .filter(found -> System.nanoTime() - found.foundNanos() < DIFFERENCE_REPORTED_NANOS)
                .map(found -> "differed from its peers at entry " + found.logIndex() + ", and "
                        + (lease.hasCaughtUp() && !isKnownToDiffer() ? "has been" : "is being") + " rebuilt");
    }

    private void awaitVersion(Shard shard, long minIndexVersion) {
        Patience patience = Patience.atMost(VERSION_TIMEOUT);
        for (long applied = group.appliedIndex();
                shard.metadata().version() < minIndexVersion;
                applied = group.appliedIndex()) {
            if (patience.isOver() || !group.awaitApplied(applied + 1, patience.remaining())) {
                throw unavailable("has not applied the latest change to its index");
            }
        }
    }

    /** A command that carries the index's record if the log may lack it, since writes are parsed as the log says. */
    private ShardCommand.Builder command() {
        ShardCommand.Builder command = machine.newCommand();
        unloggedIndex().ifPresent(index -> command.setIndex(index.toRecord()));
        return command;
    }

    private Optional<IndexMetadata> unloggedIndex() {
        Shard shard = machine.current();
        long loggedVersion = shard == null ? -1 : shard.adoptedVersion();
        return surroundings
                .state()
                .catalog()
                .findByUuid(id.indexUuid())
                .filter(index -> index.version() > loggedVersion);
    }

    private boolean logIndex() {
        ShardCommand command = command().build();
        if (command.hasIndex()) {
            group.submit(command.toByteString());
            group.announceCommits();
        }
        return command.hasIndex();
    }

    private static KindredException unavailable(String problem) {
        return new KindredException(ErrorCode.SHARD_UNAVAILABLE, "the copy " + problem);
    }
}
