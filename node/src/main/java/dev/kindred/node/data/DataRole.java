package dev.kindred.node.data;

import dev.kindred.coordinator.cluster.NodeChannels;
import dev.kindred.engine.shard.PinnedCommit;
import dev.kindred.engine.shard.Shard;
import dev.kindred.engine.shard.ShardRuntime;
import dev.kindred.engine.shard.ShardSearcher;
import dev.kindred.node.membership.HostedCopies;
import dev.kindred.node.raft.RaftHost;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.CopyReport;
import dev.kindred.proto.v1.CopyUsage;
import dev.kindred.proto.v1.StorageStats;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterView;
import dev.kindred.runtime.memory.HeapPlan;
import dev.kindred.runtime.memory.HeapPool;
import dev.kindred.runtime.threads.Scatter;
import dev.kindred.runtime.time.MonotonicClock;
import io.grpc.BindableService;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Holds the shard copies that the cluster state assigns to this node, and serves them. */
public final class DataRole implements LocalShards, HostedCopies, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(DataRole.class);

    private final ClusterContext clusterContext;
    private final ShardRuntime runtime;
    private final Copies copies;
    private final Scrubber scrubber;
    private final DigestComparison digests;
    private final List<BindableService> services;
    private final List<Runnable> changeListeners = new CopyOnWriteArrayList<>();
    private final List<Consumer<ShardId>> closeListeners = new CopyOnWriteArrayList<>();

    /** Starts following the cluster state. The copies are kept in the folder {@code shards} of the data folder. */
    public DataRole(
            Path dataFolder,
            RaftHost raft,
            ClusterView view,
            NodeChannels channels,
            ShardSeeds seeds,
            HeapPlan plan,
            HeapPool pool,
            MonotonicClock clock)
            throws IOException {

        CopyFolders folders = new CopyFolders(dataFolder.resolve("shards"));
        clusterContext = new ClusterContext(raft.nodeId(), view, channels, clock);
        runtime = new ShardRuntime(plan, pool);
        copies = new Copies(
                clusterContext,
                folders,
                raft,
                runtime,
                seeds,
                () -> changeListeners.forEach(Runnable::run),
                id -> closeListeners.forEach(listener -> listener.accept(id)));
        scrubber = new Scrubber(copies);
        digests = new DigestComparison(clusterContext, copies);
        services = List.of(
                new ShardWritesService(
                        clusterContext,
                        copies,
                        DiskGuard.of(dataFolder),
                        new WriteBudget(plan.bytes(HeapPlan.Cap.WRITES_IN_FLIGHT), pool)),
                new ShardAdminService(copies),
                new ShardLeasesService(copies),
                digests);
        copies.start();
        scrubber.start();
        digests.start();
    }

    /** The internal services that belong on the node's gRPC port. */
    public List<BindableService> services() {
        return services;
    }

    @Override
    public String nodeId() {
        return clusterContext.nodeId();
    }

    @Override
    public ShardSearcher acquire(ShardId shard, long minIndexVersion) {
        return copies.require(shard).acquire(minIndexVersion);
    }

    @Override
    public PinnedCommit pinLatest(ShardId shard) {
        return copies.require(shard).pinLatest();
    }

    @Override
    public void suspect(ShardId shard) {
        scrubber.suspect(shard);
    }

    @Override
    public void onClosed(Consumer<ShardId> listener) {
        closeListeners.add(listener);
    }

    @Override
    public List<CopyReport> reports() {
        return copies.reports();
    }

    @Override
    public List<CopyUsage> usage() {
        List<CopyUsage> usage = new ArrayList<>();
        for (ShardCopy copy : copies.shards()) {
            try {
                usage.add(usageOf(copy.id(), copy.use(Shard::stats)));
            } catch (KindredException e) {
                LOG.debug("Shard {} has no size to report: {}", copy.id(), e.reason());
            }
        }
        return usage;
    }

    @Override
    public void onChange(Runnable listener) {
        changeListeners.add(listener);
    }

    /** Gives up every leadership that another copy will take, so that a shutdown costs no election timeout. */
    public void handOver() {
        Predicate<String> willing = id ->
                clusterContext.state().node(id).filter(ClusterMember::mayLead).isPresent();
        List<GroupCopy> led = copies.groups().stream()
                .filter(copy -> copy.raft().isLeader() && !copy.raft().isAlone())
                .toList();
        Scatter.each(led, copy -> copy.raft().handOver(willing));
    }

    /** Commits and closes every copy. Close the {@link RaftHost} afterwards. */
    @Override
    public void close() {
        // A leadership may have come back since, from a copy that had not heard that this node is stopping.
        handOver();
        scrubber.close();
        digests.close();
        copies.close();
        runtime.close();
    }

    private static CopyUsage usageOf(ShardId id, StorageStats statistics) {
        return CopyUsage.newBuilder()
                .setIndexUuid(id.indexUuid())
                .setShard(id.shard())
                .setDocuments(statistics.getDocuments())
                .setDeletedDocuments(statistics.getDeletedDocuments())
                .setStoreBytes(statistics.getStoreBytes())
                .setLinkTableBytes(statistics.getLinkTableBytes())
                .setSegments(statistics.getSegments())
                .build();
    }
}
