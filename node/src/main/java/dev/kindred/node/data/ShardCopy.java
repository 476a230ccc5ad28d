package dev.kindred.node.data;

import dev.kindred.engine.shard.PinnedCommit;
import dev.kindred.engine.shard.Shard;
import dev.kindred.engine.shard.ShardSearcher;
import dev.kindred.node.raft.RaftGroup;
import dev.kindred.node.raft.Waits;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ShardCommand;
import dev.kindred.proto.internal.ShardReadRequest;
import dev.kindred.proto.internal.ShardReadResponse;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.runtime.time.BoundedWait;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.lucene.store.AlreadyClosedException;
import org.apache.lucene.util.IOFunction;
import org.jspecify.annotations.Nullable;

/** One shard that is open in this node's copy of its group, for the length of a request. */
record ShardCopy(ShardId id, GroupCopy group, ShardMachine machine) {
    /** How long a search waits for a version of the index that its coordinator already has. */
    private static final Duration VERSION_TIMEOUT = Duration.ofSeconds(3);

    /** Empty while the shard is closed, or is known to differ from its peers. */
    Optional<AppliedDigest> digest() {
        return group.isKnownToDiffer(id, machine) ? Optional.empty() : machine.digest();
    }

    /** Stops serving, and has the shard rebuilt from a peer, unless it has been reopened since the digest was read. */
    void differs(AppliedDigest digest, long logIndex) {
        if (machine.digest().equals(Optional.of(digest))) {
            group.differs(id, digest, logIndex);
        }
    }

    /** Makes every copy show what has been acknowledged, and returns how many are serving. */
    int refresh() {
        if (group.raft().isAlone() && group.raft().isLeader()) {
            return use(shard -> {
                shard.refresh();
                return 1;
            });
        }
        List<String> serving = group.servingNodes(id);
        ShardCommand command = group.command(this).setRefresh(true).build();
        group.publish(Waits.await(group.propose(Map.of(id, command))).logIndex(), serving);
        return Math.max(1, serving.size());
    }

    void refreshIfAsked() {
        use(shard -> {
            machine.refreshIfAsked();
            return shard;
        });
    }

    /** Commits what has been applied here, and purges the log that no member needs. */
    void flush() {
        group.machine().includeInSnapshot(id);
        group.raft().snapshot();
    }

    ShardReadResponse read(ShardReadRequest request) {
        Shard before = machine.current();
        group.raft().barrier();
        return readAfterBarrier(request, before);
    }

    /** @param before the shard as it was when the group's barrier began */
    ShardReadResponse readAfterBarrier(ShardReadRequest request, @Nullable Shard before) {
        return use(shard -> unlessRestarted(shard, before).read(request));
    }

    PinnedCommit pinLatest() {
        Shard before = machine.current();
        group.raft().barrier();
        flush();
        return use(shard -> unlessRestarted(shard, before).pinCommit());
    }

    ShardSearcher acquire(long minIndexVersion) {
        long run = group.lease().cover();
        Shard shard = inService();
        if (run != group.machine().run() || group.isKnownToDiffer(id, machine)) {
            throw unavailable("is being reopened");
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

    /** Works on the open shard. A fault in its files restarts the copy, or has the shard rebuilt. */
    <T> T use(IOFunction<Shard, T> work) {
        Shard shard = inService();
        try {
            return work.apply(shard);
        } catch (IOException | UncheckedIOException | IllegalStateException e) {
            // A writer that is closed, or that a merge has broken, says so with the last of these.
            IOException fault = LuceneFiles.classify(e);
            if (shard == machine.current()) {
                group.fail(id, fault);
            }
            throw unavailable("has had a fault: " + fault.getMessage());
        }
    }

    /** The shard is read before the list, which does not have it while it is open only to catch up. */
    private Shard inService() {
        Shard shard = machine.current();
        if (shard == null || !group.machine().shards().containsKey(id)) {
            throw unavailable(group.raft()
                    .failure()
                    .map(reason -> "has failed: " + reason)
                    .orElse("is not open"));
        }
        return shard;
    }

    private static Shard unlessRestarted(Shard shard, @Nullable Shard before) {
        if (shard != before) {
            throw unavailable("has restarted");
        }
        return shard;
    }

    private void awaitVersion(Shard shard, long minIndexVersion) {
        RaftGroup<?> raft = group.raft();
        BoundedWait wait = BoundedWait.atMost(VERSION_TIMEOUT);
        for (long applied = raft.appliedIndex();
                shard.metadata().version() < minIndexVersion;
                applied = raft.appliedIndex()) {
            if (wait.isOver() || !raft.awaitApplied(applied + 1, wait.remaining())) {
                throw unavailable("has not applied the latest change to its index");
            }
        }
    }

    private static KindredException unavailable(String problem) {
        return new KindredException(ErrorCode.SHARD_UNAVAILABLE, "the copy " + problem);
    }
}
