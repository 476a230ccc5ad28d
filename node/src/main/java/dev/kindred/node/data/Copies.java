package dev.kindred.node.data;

import com.google.common.base.Suppliers;
import dev.kindred.engine.shard.ShardRuntime;
import dev.kindred.node.raft.Coalescer;
import dev.kindred.node.raft.GroupSpec;
import dev.kindred.node.raft.Member;
import dev.kindred.node.raft.RaftGroup;
import dev.kindred.node.raft.RaftHost;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.CopyIdentity;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyReport;
import dev.kindred.proto.internal.CopyStage;
import dev.kindred.proto.internal.IndexRecord;
import dev.kindred.proto.internal.ShardRecord;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.routing.state.GroupId;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens the copies of groups that the cluster state gives this node, and deletes those that it takes away. */
final class Copies implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Copies.class);
    private static final long TICK_MILLIS = 1_000;
    private static final long RETRY_SECONDS = 5;
    private static final String NOT_OPEN = "the node has no open copy of the shard";
    private static final int CONCURRENT_RESTORES = 2;
    private static final int CONCURRENT_REBUILDS = 2;

    private final ClusterContext clusterContext;
    private final CopyFolders folders;
    private final RaftHost raft;
    private final ShardRuntime runtime;
    private final ShardSeeds seeds;
    private final Runnable onChange;
    private final Consumer<ShardId> beforeClose;

    private final Map<GroupId, Held> held = new ConcurrentHashMap<>();
    /** Folders from before the start, until the cluster state has said what becomes of them. */
    private final Set<GroupId> unclaimed = ConcurrentHashMap.newKeySet();
    /** Groups that a worker is opening or deleting. */
    private final Set<GroupId> busy = ConcurrentHashMap.newKeySet();

    private final ScheduledExecutorService follower = new ScheduledThreadPoolExecutor(
            1, Thread.ofPlatform().name("copies").daemon().factory(), new ThreadPoolExecutor.DiscardPolicy());
    private final ExecutorService workers = Executors.newFixedThreadPool(
            Math.max(4, Runtime.getRuntime().availableProcessors()),
            Thread.ofPlatform().name("copies-worker-", 0).daemon().factory());
    /** Apart from the workers, since a restore may take hours and other copies must open meanwhile. */
    private final ExecutorService restorers = Executors.newFixedThreadPool(
            CONCURRENT_RESTORES,
            Thread.ofPlatform().name("copies-restorer-", 0).daemon().factory());

    private final ExecutorService rebuilders = Executors.newFixedThreadPool(
            CONCURRENT_REBUILDS,
            Thread.ofPlatform().name("copies-rebuilder-", 0).daemon().factory());

    private volatile boolean closed;

    /** @param copy null if the node should have the copy's files, and does not */
    private record Held(long copyId, @Nullable GroupCopy copy) {}

    Copies(
            ClusterContext clusterContext,
            CopyFolders folders,
            RaftHost raft,
            ShardRuntime runtime,
            ShardSeeds seeds,
            Runnable onChange,
            Consumer<ShardId> beforeClose) {
        this.clusterContext = clusterContext;
        this.folders = folders;
        this.raft = raft;
        this.runtime = runtime;
        this.seeds = seeds;
        this.onChange = onChange;
        this.beforeClose = beforeClose;
    }

    void start() throws IOException {
        unclaimed.addAll(folders.list());
        clusterContext.view().addListener(state -> follower.execute(this::follow));
        var unused = follower.scheduleWithFixedDelay(this::follow, 0, TICK_MILLIS, TimeUnit.MILLISECONDS);
    }

    ShardCopy require(ShardId id) {
        return groupOf(id).flatMap(group -> group.find(id)).orElseThrow(() -> {
            String reason = groupOf(id)
                    .flatMap(group -> group.raft().failure())
                    .map(failure -> "the copy has failed: " + failure)
                    .orElse(NOT_OPEN);
            return new KindredException(ErrorCode.SHARD_UNAVAILABLE, reason);
        });
    }

    GroupCopy require(GroupId id) {
        return find(id).orElseThrow(() -> new KindredException(ErrorCode.SHARD_UNAVAILABLE, NOT_OPEN));
    }

    Optional<ShardCopy> find(ShardId id) {
        return groupOf(id).flatMap(group -> group.find(id));
    }

    /** The copy of the group that the cluster state has a shard in. */
    Optional<GroupCopy> groupOf(ShardId id) {
        return clusterContext
                .state()
                .shard(id)
                .flatMap(shard -> find(shard.group().id()));
    }

    List<ShardCopy> shards() {
        return groups().stream().flatMap(group -> group.shards().stream()).toList();
    }

    Optional<GroupCopy> find(GroupId id) {
        return Optional.ofNullable(held.get(id)).map(Held::copy);
    }

    List<GroupCopy> groups() {
        return held.keySet().stream().flatMap(id -> find(id).stream()).toList();
    }

    List<CopyReport> reports() {
        List<CopyReport> reports = new ArrayList<>(held.size());
        held.forEach((id, entry) -> {
            CopyReport.Builder report =
                    CopyReport.newBuilder().setShard(id.toRef()).setCopyId(entry.copyId());
            if (entry.copy() == null) {
                report.setFailure("the copy's files are missing from " + folders.of(id));
            } else {
                entry.copy().describe(report);
            }
            reports.add(report.build());
        });
        return reports;
    }

    /** Closes every copy after a last commit, so that the next start has no log to replay. */
    @Override
    public void close() {
        closed = true;
        follower.shutdownNow();
        workers.close();
        // Closing a group also ends its transfers, which the rebuilders may be waiting for.
        restorers.shutdown();
        rebuilders.shutdown();
        try (ExecutorService closers =
                Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors() * 2)) {
            groups().forEach(copy -> closers.execute(copy.raft()::close));
        }
        restorers.close();
        rebuilders.close();
    }

    private void follow() {
        ClusterState state = clusterContext.state();
        if (state.version() == 0 || closed) {
            return;
        }
        try {
            state.nodes().forEach(node -> raft.learnAddress(Member.of(node.profile())));
            for (GroupId id : outOfStep(state)) {
                if (busy.add(id)) {
                    (isToBeRestored(state, id) ? restorers : workers).execute(() -> settleOrRetry(id));
                }
            }
            groups().forEach(GroupCopy::tend);
        } catch (RuntimeException | OutOfMemoryError e) {
            LOG.debug("The copies missed a tick", e);
        }
    }

    private Set<GroupId> outOfStep(ClusterState state) {
        Set<GroupId> groups = new TreeSet<>(unclaimed);
        held.forEach((id, entry) -> {
            if (assigned(state, id)
                    .filter(copy -> copy.getCopyId() == entry.copyId())
                    .isEmpty()) {
                groups.add(id);
            }
        });
        state.groups().forEach((id, group) -> {
            if (!held.containsKey(id) && group.copyOn(clusterContext.nodeId()).isPresent()) {
                groups.add(id);
            }
        });
        return groups;
    }

    private Optional<CopyRecord> assigned(ClusterState state, GroupId id) {
        return state.group(id).flatMap(group -> group.copyOn(clusterContext.nodeId()));
    }

    private boolean isToBeRestored(ClusterState state, GroupId id) {
        return assigned(state, id)
                        .filter(copy -> copy.getStage() == CopyStage.COPY_STAGE_FOUNDING)
                        .isPresent()
                && state.group(id).filter(GroupAllocation::isShared).isEmpty()
                && state.catalog()
                        .findByUuid(id.firstShard().indexUuid())
                        .filter(index -> index.toRecord().hasSource())
                        .isPresent();
    }

    private void settleOrRetry(GroupId id) {
        try {
            if (!closed) {
                settle(id, clusterContext.state());
            }
            busy.remove(id);
            changed(id);
        } catch (IOException | RuntimeException e) {
            LOG.warn("Cannot prepare {}, and will try again: {}", folders.of(id), e.toString());
            var unused = follower.schedule(() -> busy.remove(id), RETRY_SECONDS, TimeUnit.SECONDS);
        }
    }

    private void settle(GroupId id, ClusterState state) throws IOException {
        CopyRecord assigned = assigned(state, id).orElse(null);
        Held current = held.get(id);
        if (current != null) {
            if (assigned != null && assigned.getCopyId() == current.copyId()) {
                return;
            }
            unclaimed.add(id);
            held.remove(id);
            Optional.ofNullable(current.copy()).ifPresent(copy -> copy.raft().abandon());
        }
        Optional<CopyIdentity> identity = folders.identity(id);
        if (identity.isPresent() && identity.get().getStateVersion() > state.version()) {
            throw new IOException("the copy is newer than the cluster state, so it is left as it is");
        }
        if (assigned == null) {
            folders.delete(id);
        } else {
            held.put(id, new Held(assigned.getCopyId(), open(id, state, assigned, identity.orElse(null))));
        }
        unclaimed.remove(id);
    }

    private @Nullable GroupCopy open(GroupId id, ClusterState state, CopyRecord assigned, @Nullable CopyIdentity found)
            throws IOException {
        // A copy that may have voted is never made anew: it would have forgotten what it promised.
        boolean mustExist = assigned.getStage() != CopyStage.COPY_STAGE_FOUNDING
                && assigned.getStage() != CopyStage.COPY_STAGE_JOINING;
        CopyIdentity identity = found != null && found.getCopyId() == assigned.getCopyId() ? found : null;
        if (identity == null && mustExist) {
            return null;
        }
        boolean founder = (identity == null ? folders.create(id, assigned, state.version()) : identity).getFounder();
        boolean shared = state.group(id).orElseThrow().isShared();
        GroupSpec spec = new GroupSpec(
                (shared ? GroupId.SHARED_PREFIX : "") + CopyFolders.nameOf(id.firstShard()),
                folders.of(id),
                founder ? founders(state, id) : List.of(),
                mustExist);
        return shared
                ? openShared(id, spec)
                : openSolo(id, spec, state.catalog().byUuid(id.firstShard().indexUuid()), founder);
    }

    private GroupCopy openSolo(GroupId id, GroupSpec spec, IndexMetadata index, boolean founder) {
        ShardId shard = id.firstShard();
        ShardMachine files = new ShardMachine(
                () -> clusterContext
                        .state()
                        .catalog()
                        .findByUuid(shard.indexUuid())
                        .orElse(index),
                runtime,
                founder ? folder -> seed(id, index, folder) : folder -> {},
                () -> beforeClose.accept(shard));
        GroupMachine machine =
                new SoloMachine(shard, files, () -> clusterContext.state().featureLevel());
        return new GroupCopy(id, clusterContext, raft.open(spec, machine, () -> changed(id)), machine, null, onChange);
    }

    private GroupCopy openShared(GroupId id, GroupSpec spec) {
        Coalescer<Boolean> changes = new Coalescer<>(() -> changed(id));
        SharedMachine machine = new SharedMachine(
                (shard, index) -> new ShardMachine(
                        Suppliers.memoize(() -> metadataOf(index)),
                        runtime,
                        folder -> {},
                        () -> beforeClose.accept(shard)),
                changes::request);
        RaftGroup<GroupMachine.Applied> group = raft.open(spec, machine, changes::request);
        ShardRebuilds.Sources sources = new ShardRebuilds.Sources(
                seeds,
                rebuilders,
                restorers,
                shard -> clusterContext.state().shard(shard).isPresent(),
                () -> closed);
        ShardRebuilds rebuilds = new ShardRebuilds(
                machine, group, spec.folder().resolve("rebuilding"), sources, onChange, clusterContext.clock());
        return new GroupCopy(id, clusterContext, group, machine, rebuilds, onChange);
    }

    /** Shares the catalog's compiled form of a record where it can. */
    private IndexMetadata metadataOf(IndexRecord record) {
        return clusterContext
                .state()
                .catalog()
                .findByUuid(record.getUuid())
                .filter(index -> index.version() == record.getVersion())
                .orElseGet(() -> IndexMetadata.of(record));
    }

    private void seed(GroupId id, IndexMetadata index, Path folder) throws IOException {
        seeds.plant(index.toRecord().getSource(), id.firstShard().shard(), folder, () -> {
            if (closed || assigned(clusterContext.state(), id).isEmpty()) {
                throw new IOException("the copy is no longer wanted here");
            }
        });
    }

    private List<Member> founders(ClusterState state, GroupId id) {
        // A founder that has left the cluster still counts. It gets this node's address, where nobody answers for it.
        Member self =
                Member.of(state.node(clusterContext.nodeId()).orElseThrow().profile());
        ShardRecord group = state.group(id).orElseThrow().record();
        return group.getFounderIdsList().stream()
                .sorted(Comparator.comparing(nodeId -> !nodeId.equals(group.getPreferredLeaderId())))
                .map(nodeId -> state.node(nodeId)
                        .map(node -> Member.of(node.profile()))
                        .orElse(new Member(nodeId, self.host(), self.port())))
                .toList();
    }

    private boolean changed(GroupId id) {
        Optional<GroupCopy> copy = find(id).filter(open -> !closed);
        copy.ifPresent(GroupCopy::tend);
        onChange.run();
        return copy.isPresent();
    }
}
