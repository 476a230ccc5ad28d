package dev.kindred.testing.processes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.ClusterHealthRequest;
import dev.kindred.proto.v1.ClusterHealthResponse;
import dev.kindred.proto.v1.ClusterNode;
import dev.kindred.proto.v1.CopyState;
import dev.kindred.proto.v1.HealthStatus;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.ListNodesRequest;
import dev.kindred.proto.v1.ListShardsRequest;
import dev.kindred.proto.v1.ShardCopy;
import io.grpc.Channel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** A cluster of real processes for fault tests. Closing it kills them all; their logs stay in its folder. */
public final class ProcessCluster implements AutoCloseable {
    private static final long ATTEMPT_MILLIS = 5_000;

    private final Path folder;
    private final Wiring wiring = new Wiring();
    private final List<NodeProcess> nodes = new CopyOnWriteArrayList<>();
    private final Thread killer = new Thread(() -> nodes.forEach(NodeProcess::close));
    private volatile List<NodeProcess> masters;

    /** Lays out nodes without starting them. Those with the master role are every node's {@code --masters}. */
    public ProcessCluster(Path folder, NodeSpec... specs) {
        this.folder = folder;
        this.masters = List.of();
        List<NodeProcess> listed = new ArrayList<>();
        for (NodeSpec spec : specs) {
            NodeProcess node = add(spec);
            if (spec.isMaster()) {
                listed.add(node);
            }
        }
        this.masters = List.copyOf(listed);
        Runtime.getRuntime().addShutdownHook(killer);
    }

    /** Lays out a, b and c, each with every role. */
    public static ProcessCluster trio(Path folder) {
        return new ProcessCluster(folder, NodeSpec.combined("a"), NodeSpec.combined("b"), NodeSpec.combined("c"));
    }

    /** Starts every node that is not running, and waits until all have joined. */
    public ProcessCluster startAll() {
        nodes.stream().filter(node -> !node.isRunning()).forEach(NodeProcess::start);
        nodes.forEach(NodeProcess::awaitListening);
        awaitHealth(ClusterHealthRequest.newBuilder().setWaitForNodes(Integer.toString(nodes.size())));
        return this;
    }

    /** Lays out one more node, without starting it. */
    public NodeProcess add(NodeSpec spec) {
        NodeProcess node = new NodeProcess(spec, nodes.size() + 1, folder.resolve(spec.name()), () -> masters);
        nodes.add(node);
        wiring.connect(node);
        return node;
    }

    /** Sets the {@code --masters} of the nodes that start from now on. With none, they start as clusters of one. */
    public void listAsMasters(NodeProcess... listed) {
        masters = List.of(listed);
    }

    /** Kills a node, and gives it other ports for its next start. */
    public void movePorts(NodeProcess node) {
        node.takeNewPorts();
        wiring.connect(node);
    }

    public Wiring wiring() {
        return wiring;
    }

    public List<NodeProcess> nodes() {
        return List.copyOf(nodes);
    }

    public List<NodeProcess> running() {
        return nodes.stream().filter(NodeProcess::isRunning).toList();
    }

    public NodeProcess node(String name) {
        return nodes.stream()
                .filter(node -> node.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new AssertionError("no node is called " + name));
    }

    /** Waits until every running node has joined, and every shard has all its copies, with none on the move. */
    public void awaitGreen() {
        awaitHealth(ClusterHealthRequest.newBuilder()
                .setWaitForNodes(Integer.toString(running().size()))
                .setWaitForStatus(HealthStatus.HEALTH_STATUS_GREEN)
                .setWaitForNoInitializingShards(true)
                .setWaitForNoRelocatingShards(true));
    }

    public ClusterHealthResponse awaitHealth(ClusterHealthRequest.Builder conditions) {
        return ask(api -> {
            ClusterHealthResponse health =
                    api.health(conditions.setTimeoutMillis(ATTEMPT_MILLIS / 2).build());
            assertThat(health.getTimedOut()).as("health: %s", health).isFalse();
            return health;
        });
    }

    /** The leader of the masters, as a node that is in touch with it says. */
    public NodeProcess masterLeader() {
        return ask(api -> {
            api.health(ClusterHealthRequest.getDefaultInstance());
            List<ClusterNode> elected = api.listNodes(ListNodesRequest.getDefaultInstance()).getNodesList().stream()
                    .filter(ClusterNode::getElectedMaster)
                    .toList();
            assertThat(elected).hasSize(1);
            return node(elected.getFirst().getName());
        });
    }

    /** The leader of a shard, as the masters last heard. It waits for there to be one. */
    public NodeProcess shardLeader(String index, int shard) {
        return Eventually.gives(() -> {
            ShardCopy first = copies(index).stream()
                    .filter(copy -> copy.getShard() == shard)
                    .findFirst()
                    .orElseThrow();
            assertThat(first.getState()).isIn(CopyState.COPY_STATE_STARTED, CopyState.COPY_STATE_RELOCATING);
            return node(first.getNodeName());
        });
    }

    /** The copies of an index's shards, as {@code _cat/shards} lists them. */
    public List<ShardCopy> copies(String index) {
        ListShardsRequest request = ListShardsRequest.newBuilder()
                .setIndices(IndexSelector.newBuilder().addNames(index))
                .build();
        return ask(api -> api.listShards(request).getIndices(0).getCopiesList());
    }

    /** Asks the running nodes in turn until one answers without a failed assertion, so paused ones are passed over. */
    public <T> T ask(Function<ClusterGrpc.ClusterBlockingStub, T> question) {
        AtomicInteger turn = new AtomicInteger();
        return Eventually.gives(() -> {
            List<NodeProcess> running = running();
            Channel channel =
                    running.get(turn.getAndIncrement() % running.size()).grpc();
            return question.apply(
                    ClusterGrpc.newBlockingStub(channel).withDeadlineAfter(ATTEMPT_MILLIS, TimeUnit.MILLISECONDS));
        });
    }

    @Override
    public void close() {
        nodes.forEach(NodeProcess::close);
        wiring.close();
        Runtime.getRuntime().removeShutdownHook(killer);
    }
}
