package dev.kindred.testing;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.common.net.HostAndPort;
import dev.kindred.node.Network;
import dev.kindred.node.Node;
import dev.kindred.node.NodeSettings;
import io.grpc.Channel;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** Whole nodes inside the test's JVM, on real sockets and a temporary folder. Every node has every role. */
public final class EmbeddedCluster implements AutoCloseable {
    private static final AtomicInteger INDEX_NUMBERS = new AtomicInteger();
    private static final Map<Integer, EmbeddedCluster> SHARED = new HashMap<>();

    private final Path folder;
    private final List<Network> networks;
    private final List<Node> nodes = new ArrayList<>();
    private final List<ManagedChannel> channels = new ArrayList<>();

    /** A cluster of its own, for a test that changes more than its own indices. */
    public EmbeddedCluster(int size) throws IOException {
        folder = Files.createTempDirectory("kindred-test");
        networks = Stream.generate(Network::freeLoopbackPorts).limit(size).toList();
        List<HostAndPort> masters = size == 1
                ? List.of()
                : networks.stream().limit(3).map(Network::grpcAddress).toList();
        for (Network network : networks) {
            String name = "node" + nodes.size();
            nodes.add(Node.start(new NodeSettings(
                    folder.resolve(name),
                    name,
                    network,
                    NodeSettings.ALL_ROLES,
                    masters,
                    "",
                    null,
                    List.of(snapshotPath()))));
            channels.add(Grpc.newChannelBuilder(network.grpcAddress().toString(), InsecureChannelCredentials.create())
                    .maxInboundMessageSize(Integer.MAX_VALUE)
                    .build());
        }
        rest().ok("GET", "/_cluster/health?timeout=90s&wait_for_nodes=" + size);
    }

    /** The cluster of one that all tests share. Name indices with {@link #uniqueName}, and do not close it. */
    public static EmbeddedCluster lone() {
        return shared(1);
    }

    /** The cluster of three that all tests share. */
    public static EmbeddedCluster trio() {
        return shared(3);
    }

    private static synchronized EmbeddedCluster shared(int size) {
        return SHARED.computeIfAbsent(size, key -> {
            try {
                EmbeddedCluster cluster = new EmbeddedCluster(size);
                Runtime.getRuntime().addShutdownHook(new Thread(cluster::close));
                return cluster;
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    public static String uniqueName(String prefix) {
        return prefix + "-" + INDEX_NUMBERS.incrementAndGet();
    }

    public Rest rest() {
        return rest(0);
    }

    public Rest rest(int node) {
        return new Rest("http://" + networks.get(node).httpAddress());
    }

    public Channel grpc() {
        return grpc(0);
    }

    public Channel grpc(int node) {
        return channels.get(node);
    }

    /** The folder that all nodes may keep snapshots in. */
    public Path snapshotPath() {
        return folder.resolve("snapshots");
    }

    public String grpcAddress(int node) {
        return networks.get(node).grpcAddress().toString();
    }

    @Override
    public void close() {
        channels.forEach(ManagedChannel::shutdownNow);
        try (ExecutorService stopping = Executors.newCachedThreadPool()) {
            nodes.forEach(node -> stopping.execute(node::close));
        }
        try {
            MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
