package dev.kindred.node.data;

import dev.kindred.node.raft.DamageException;
import dev.kindred.node.raft.PartRepair;
import dev.kindred.node.raft.RaftGroup;
import dev.kindred.proto.internal.ShardCondition;
import dev.kindred.proto.internal.ShardPhase;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.runtime.time.MonotonicClock;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Brings back the shards of a shared group that are out of service on this node, each alone while the others serve: from
 * its own files if they are only behind, else from a peer, else from the repository that it is being restored from.
 */
final class ShardRebuilds {
    private static final Logger LOG = LoggerFactory.getLogger(ShardRebuilds.class);
    private static final long FIRST_RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
    private static final long LONGEST_RETRY_NANOS = TimeUnit.SECONDS.toNanos(8);

    /** About half a minute of attempts. They go on afterwards. */
    private static final int FAILURES_BEFORE_REPORT = 8;

    private final MonotonicClock clock;
    private final SharedMachine machine;
    private final RaftGroup<?> group;
    private final Path workFolder;
    private final Sources sources;
    private final Runnable onChange;
    private final Map<ShardSlot, Rebuild> rebuilds = new ConcurrentHashMap<>();

    /**
     * What the groups of a node share.
     *
     * @param restorers apart from the rebuilders, since a restore may take hours
     * @param exists whether the cluster still has a shard
     */
    record Sources(
            ShardSeeds seeds,
            Executor rebuilders,
            Executor restorers,
            Predicate<ShardId> exists,
            BooleanSupplier isStopping) {
        boolean isWanted(ShardId shard) {
            return !isStopping.getAsBoolean() && exists.test(shard);
        }
    }

    /** The attempts on one outage. */
    private final class Rebuild {
        final ShardSlot.Outage outage;
        final AtomicBoolean running = new AtomicBoolean();
        final AtomicInteger failures = new AtomicInteger();
        volatile long retryAtNanos = clock.nanos();
        volatile boolean mayRestore;
        volatile @Nullable String failure;

        Rebuild(ShardSlot.Outage outage, boolean mayRestore) {
            this.outage = outage;
            this.mayRestore = mayRestore;
        }
    }

    ShardRebuilds(
            SharedMachine machine,
            RaftGroup<?> group,
            Path workFolder,
            Sources sources,
            Runnable onChange,
            MonotonicClock clock) {
        this.clock = clock;
        this.machine = machine;
        this.group = group;
        this.workFolder = workFolder;
        this.sources = sources;
        this.onChange = onChange;
        try {
            IOUtils.rm(workFolder);
        } catch (IOException e) {
            LOG.warn("Cannot delete what an unfinished rebuild has left in {}: {}", workFolder, e.toString());
        }
    }

    /** Starts the attempts that are due. It does not block. */
    void tend() {
        for (ShardId stray : machine.strays()) {
            if (!sources.exists().test(stray) && !sources.isStopping().getAsBoolean()) {
                sources.rebuilders().execute(() -> delete(stray));
            }
        }
        List<ShardSlot> out = machine.outOfService();
        rebuilds.entrySet().removeIf(entry -> !entry.getValue().running.get() && !out.contains(entry.getKey()));
        for (ShardSlot slot : out) {
            Rebuild rebuild = rebuildOf(slot);
            if (rebuild != null
                    && clock.nanos() - rebuild.retryAtNanos >= 0
                    && sources.isWanted(slot.id())
                    && rebuild.running.compareAndSet(false, true)) {
                (rebuild.mayRestore ? sources.restorers() : sources.rebuilders()).execute(() -> attempt(slot, rebuild));
            }
        }
    }

    List<ShardCondition> conditions() {
        List<ShardCondition> conditions = new ArrayList<>();
        for (ShardSlot slot : machine.outOfService()) {
            Rebuild rebuild = rebuildOf(slot);
            if (rebuild != null) {
                ShardCondition.Builder condition =
                        ShardCondition.newBuilder().setShard(slot.id().toRef());
                String failure = rebuild.failure;
                if (failure != null) {
                    condition.setPhase(ShardPhase.SHARD_PHASE_FAILED).setProblem(failure);
                } else if (rebuild.mayRestore) {
                    condition.setPhase(ShardPhase.SHARD_PHASE_RESTORING);
                } else {
                    condition
                            .setPhase(ShardPhase.SHARD_PHASE_REBUILDING)
                            .setProblem("is being rebuilt: " + rebuild.outage.reason());
                }
                conditions.add(condition.build());
            }
        }
        return conditions;
    }

    private void delete(ShardId stray) {
        try {
            machine.deleteStray(stray);
        } catch (IOException e) {
            LOG.warn("Cannot delete the files of shard {}, whose index is gone: {}", stray, e.toString());
        }
    }

    /** Null if the shard is back in service. */
    private @Nullable Rebuild rebuildOf(ShardSlot slot) {
        return slot.outage()
                .map(outage -> rebuilds.compute(
                        slot,
                        (unused, known) -> known != null && (known.outage.equals(outage) || known.running.get())
                                ? known
                                : new Rebuild(outage, slot.isAsRestored())))
                .orElse(null);
    }

    private void attempt(ShardSlot slot, Rebuild rebuild) {
        Path work = workFolder.resolve(CopyFolders.nameOf(slot.id()));
        Closeable cleanUp = () -> IOUtils.rm(work);
        try (cleanUp;
                PartRepair repair = group.repairPart()) {
            if (!(rebuild.outage.filesUsable() && rejoinsAsItIs(slot, repair))) {
                slot.replaceFiles(obtainFiles(
                        slot, rebuild, repair, Files.createDirectories(work).resolve("files")));
                slot.rejoin(repair);
                if (!rebuild.mayRestore) {
                    repair.countRebuild();
                }
            }
            rebuilds.remove(slot);
            // What it has caught up with may be older than the group's snapshot, and so is about to leave the log.
            if (slot.needsCommit()) {
                group.snapshot();
            }
        } catch (IOException | RuntimeException e) {
            int failures = rebuild.failures.incrementAndGet();
            rebuild.retryAtNanos =
                    clock.nanos() + Math.min(FIRST_RETRY_NANOS << Math.min(failures, 10), LONGEST_RETRY_NANOS);
            if (rebuild.failure == null && failures >= FAILURES_BEFORE_REPORT) {
                giveUp(slot, rebuild, rebuild.outage.reason() + "; " + e.getMessage());
            }
            LOG.debug("Shard {} was not rebuilt", slot.id(), e);
        } finally {
            rebuild.running.set(false);
            onChange.run();
        }
    }

    private static boolean rejoinsAsItIs(ShardSlot slot, PartRepair repair) {
        try {
            slot.rejoin(repair);
            return true;
        } catch (IOException e) {
            LOG.debug("Shard {} needs other files than its own", slot.id(), e);
            return false;
        }
    }

    private Path obtainFiles(ShardSlot slot, Rebuild rebuild, PartRepair repair, Path staged) throws IOException {
        try {
            repair.fetch(CopyFolders.nameOf(slot.id()), staged);
        } catch (IOException noPeer) {
            if (rebuild.mayRestore) {
                restore(slot, rebuild, staged);
                return staged;
            }
            if (!repair.hasPeers() && rebuild.failure == null) {
                giveUp(slot, rebuild, rebuild.outage.reason() + "; there is no other copy to rebuild it from");
            }
            throw noPeer;
        }
        return staged;
    }

    private void restore(ShardSlot slot, Rebuild rebuild, Path staged) throws IOException {
        try {
            sources.seeds().plant(slot.index().getSource(), slot.id().shard(), staged, () -> {
                if (!sources.isWanted(slot.id()) || !machine.outOfService().contains(slot)) {
                    throw new IOException("the shard is no longer wanted here");
                }
            });
        } catch (DamageException e) {
            rebuild.mayRestore = false;
            giveUp(slot, rebuild, String.valueOf(e.getMessage()));
            throw e;
        }
    }

    private static void giveUp(ShardSlot slot, Rebuild rebuild, String reason) {
        LOG.error(
                "Shard {} stays out of service on this node, and its files are left as they are: {}",
                slot.id(),
                reason);
        rebuild.failure = reason;
    }
}
