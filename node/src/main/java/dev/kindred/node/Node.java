package dev.kindred.node;

import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.coordinator.indices.WordLists;
import dev.kindred.coordinator.memory.AnswerMemory;
import dev.kindred.coordinator.security.AccessInterceptor;
import dev.kindred.engine.budget.MemoryBudget;
import dev.kindred.node.data.DataRole;
import dev.kindred.node.families.ShardFamiliesService;
import dev.kindred.node.files.LuceneVersions;
import dev.kindred.node.master.MasterRole;
import dev.kindred.node.membership.DataFolder;
import dev.kindred.node.membership.Greetings;
import dev.kindred.node.membership.HostedCopies;
import dev.kindred.node.membership.Membership;
import dev.kindred.node.metrics.MonitoringService;
import dev.kindred.node.raft.Member;
import dev.kindred.node.raft.RaftHost;
import dev.kindred.node.raft.RaftSettings;
import dev.kindred.node.raft.RaftTls;
import dev.kindred.node.search.ShardSearchService;
import dev.kindred.node.snapshots.RepositorySeeds;
import dev.kindred.node.snapshots.ShardSnapshotsService;
import dev.kindred.node.snapshots.SnapshotPaths;
import dev.kindred.node.snapshots.SnapshotsService;
import dev.kindred.node.transport.SecurityFolder;
import dev.kindred.node.transport.Transport;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.NodeRole;
import dev.kindred.proto.version.Build;
import dev.kindred.rest.RestApi;
import dev.kindred.rest.http.HttpServer;
import dev.kindred.routing.state.ClusterView;
import dev.kindred.runtime.memory.HeapPlan;
import dev.kindred.runtime.memory.HeapPool;
import dev.kindred.runtime.memory.RequestBudget;
import dev.kindred.runtime.time.MonotonicClock;
import io.grpc.Channel;
import java.io.IOException;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One running process: its roles, put together and started in order, and stopped in the reverse. */
public final class Node implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Node.class);

    private final NodeSettings settings;
    private final SnapshotPaths snapshotPaths;
    private final MonotonicClock clock = MonotonicClock.SYSTEM;
    private final HeapPlan heap = HeapPlan.ofJvm();
    private final HeapPool pool = heap.newPool();
    private final RequestBudget requestBudget = RequestBudget.of(heap, pool);
    private final Deque<AutoCloseable> stopOrder = new ConcurrentLinkedDeque<>();
    private final BlockingQueue<KindredException> fatalFailures = new LinkedBlockingQueue<>();

    private Node(NodeSettings settings) {
        this.settings = settings;
        this.snapshotPaths = new SnapshotPaths(settings.snapshotPaths());
    }

    /** Returns once the node listens. Joining the cluster goes on in the background, and requests wait for it. */
    public static Node start(NodeSettings settings) throws IOException {
        Preloading.start(settings.has(NodeRole.NODE_ROLE_DATA));
        Node node = new Node(settings);
        try {
            node.assemble();
            return node;
        } catch (IOException | RuntimeException e) {
            node.close();
            throw e;
        }
    }

    private void assemble() throws IOException {
        Network network = settings.network();
        SecurityFolder security = settings.security() == null ? null : SecurityFolder.read(settings.security());
        DataFolder folder = own(DataFolder.open(settings.data()));
        network.checkPortsAreFree();
        NodeProfile self = profile(folder);
        ClusterView view = new ClusterView();
        Transport transport = own(new Transport(network.bound(network.grpcPort()), security, requestBudget));
        Greetings greetings =
                new Greetings(self, folder, Set.copyOf(settings.masters()).size(), clock);
        if (mayFoundAlone(folder)) {
            // It must first listen for a cluster that expects it. Doing so while the rest starts saves the wait.
            transport.add(greetings);
            transport.listenEarly();
            greetings.portOpened();
        }

        RaftHost raft = own(new RaftHost(
                new RaftSettings(
                        self.getId(),
                        network.host(),
                        network.raftPort(),
                        security == null ? null : new RaftTls(security.keys(), security.peers())),
                nodeId -> channelTo(nodeId, view, transport),
                clock));
        raft.services().forEach(transport::add);
        MonitoringService monitoring = new MonitoringService(view, transport.callTimes(), raft);

        DataRole data =
                settings.has(NodeRole.NODE_ROLE_DATA) ? startDataRole(folder, raft, view, transport, monitoring) : null;
        HostedCopies copies = data == null ? HostedCopies.NONE : data;
        Membership membership = own(new Membership(
                self, folder, settings.masters(), greetings, view, transport, copies, fatalFailures::add, clock));
        transport.add(membership.service());
        if (settings.has(NodeRole.NODE_ROLE_MASTER)) {
            MasterRole master = own(new MasterRole(membership, raft, clock));
            transport.add(master.service());
            master.start();
        }

        Cluster cluster = own(new Cluster(
                self,
                view,
                transport,
                membership.masterLink(),
                node -> raft.liveness().isUp(Member.of(node.profile())),
                clock));
        PublicServices.serve(
                cluster,
                settings.settingDefaults(),
                transport,
                new AnswerMemory(heap.bytes(HeapPlan.Cap.ANSWERS), pool),
                monitoring,
                own(new SnapshotsService(cluster, snapshotPaths)),
                new WordLists(settings.wordLists()),
                security == null ? List.of() : List.of(new AccessInterceptor(cluster, security.adminKeyHash())));
        transport.listen();
        raft.liveness().onDown(membership::noteDown);
        membership.start();
        own(() -> {
            membership.announceStop();
            if (data != null) {
                data.handOver();
            }
        });
        HttpServer http = own(httpServer(cluster, transport.local(), security));
        monitoring.watch(http);
        http.start();
        own(transport::announceShutdown);
        LOG.info(
                "Node {} serves HTTP on {} and gRPC on {}, with its data in {}",
                self.getName(),
                network.httpAddress(),
                network.grpcAddress(),
                folder.path());
    }

    private boolean mayFoundAlone(DataFolder folder) {
        return settings.masters().isEmpty()
                && folder.identity().getClusterUuid().isEmpty();
    }

    private DataRole startDataRole(
            DataFolder folder, RaftHost raft, ClusterView view, Transport transport, MonitoringService monitoring)
            throws IOException {
        folder.recordLucene(LuceneVersions.current());
        DataRole data = own(new DataRole(
                folder.path(), raft, view, transport, new RepositorySeeds(snapshotPaths), heap, pool, clock));
        data.services().forEach(transport::add);
        MemoryBudget budget = new MemoryBudget(heap.bytes(HeapPlan.Cap.SEARCHES), pool);
        ShardSearchService searches = own(new ShardSearchService(data, budget, clock));
        transport.add(searches);
        transport.add(new ShardFamiliesService(data, budget));
        transport.add(own(new ShardSnapshotsService(data, snapshotPaths)));
        monitoring.watch(data, searches, budget);
        return data;
    }

    private NodeProfile profile(DataFolder folder) {
        Network network = settings.network();
        return folder.newProfile()
                .setName(settings.name().isEmpty() ? "node-" + folder.nodeId().substring(0, 6) : settings.name())
                .setHost(network.advertisedHost())
                .setHttpPort(network.httpPort())
                .setGrpcPort(network.grpcPort())
                .setRaftPort(network.raftPort())
                .addAllRoles(new TreeSet<>(settings.roles()))
                .setZone(settings.zone())
                .setVersion(Build.VERSION)
                .build();
    }

    private HttpServer httpServer(Cluster cluster, Channel api, @Nullable SecurityFolder security) throws IOException {
        Network network = settings.network();
        HttpServer.Options options = new HttpServer.Options(
                network.bound(network.httpPort()),
                security == null ? null : security.httpsContext(),
                requestBudget,
                () -> cluster.view().current().version() > 0,
                settings.dialect());
        return new HttpServer(options, RestApi.router(), api);
    }

    private static Channel channelTo(String nodeId, ClusterView view, Transport transport) {
        return transport.to(view.current()
                .node(nodeId)
                .orElseThrow(() ->
                        new KindredException(ErrorCode.NODE_UNAVAILABLE, "node [" + nodeId + "] is not in the cluster"))
                .grpcAddress());
    }

    private <T extends AutoCloseable> T own(T part) {
        stopOrder.push(part);
        return part;
    }

    public NodeSettings settings() {
        return settings;
    }

    /** Waits for a failure that the node cannot go on from, such as being refused by its own cluster. */
    public KindredException awaitFatalFailure() throws InterruptedException {
        return fatalFailures.take();
    }

    /** Stops taking requests, hands over what the node leads, and closes its files. */
    @Override
    public synchronized void close() {
        for (AutoCloseable part = stopOrder.poll(); part != null; part = stopOrder.poll()) {
            try {
                part.close();
            } catch (Exception e) {
                LOG.warn("A part of the node did not stop cleanly", e);
            }
        }
    }
}
