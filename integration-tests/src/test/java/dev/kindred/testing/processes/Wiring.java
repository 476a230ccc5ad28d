package dev.kindred.testing.processes;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ConcurrentHashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.io.Closeables;
import com.google.common.util.concurrent.Uninterruptibles;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;

/**
 * The network between a test's nodes, which can be cut with no privileges.
 *
 * <p>Each node advertises a host name, and has a hosts file of its own in which node {@code j}'s name, as seen by node
 * {@code i}, is the loopback address 127.77.i.j. A relay listens there on the gRPC and Raft ports, so it knows both
 * ends of every connection. A cut holds bytes back without closing anything, as lost packets would. The test itself
 * reaches nodes on 127.0.0.1, and is never cut off. Linux routes all of 127/8; macOS needs those addresses as aliases.
 */
public final class Wiring implements AutoCloseable {
    private static final int MAX_NODES = 32;
    private static final int BUFFER_BYTES = 32 << 10;

    /** Cuts may overlap, so each is counted. */
    private final Multiset<Direction> noBytes = ConcurrentHashMultiset.create();

    private final Multiset<Direction> noCalls = ConcurrentHashMultiset.create();
    private final Set<Connection> connections = ConcurrentHashMap.newKeySet();
    private final Set<Closeable> open = ConcurrentHashMap.newKeySet();
    private final Set<InetSocketAddress> relayed = new HashSet<>();
    private final List<NodeProcess> nodes = new ArrayList<>();

    private record Direction(int from, int to) {
        Direction back() {
            return new Direction(to, from);
        }
    }

    private record Connection(Direction call, int port, Socket caller, Socket called, AtomicBoolean losesBytes) {}

    /** Some connections that were open at one moment. Those opened later are not affected. */
    public final class Connections {
        private final List<Connection> chosen;

        private Connections(Predicate<Connection> choice) {
            chosen = connections.stream().filter(choice).toList();
        }

        /** From now on, whatever either end sends is lost without a sign. */
        public void loseBytes() {
            chosen.forEach(connection -> connection.losesBytes().set(true));
        }

        /** Both ends get a TCP reset. */
        public void reset() {
            for (Connection connection : chosen) {
                abort(connection.caller());
                abort(connection.called());
            }
        }
    }

    Wiring() {}

    /** Cuts a node off from all the others, both ways. */
    public synchronized void isolate(NodeProcess node) {
        nodes.forEach(other -> cut(node, other));
    }

    /** Nothing that the node sends arrives, but it still hears the others. */
    public synchronized void mute(NodeProcess node) {
        nodes.forEach(other -> cutOneWay(node, other));
    }

    /** The node hears nothing, but what it sends still arrives. */
    public synchronized void deafen(NodeProcess node) {
        nodes.forEach(other -> cutOneWay(other, node));
    }

    public void cut(NodeProcess one, NodeProcess other) {
        cutOneWay(one, other);
        cutOneWay(other, one);
    }

    /** No byte gets from one node to the other, be it a request or an answer. */
    public void cutOneWay(NodeProcess from, NodeProcess to) {
        noBytes.add(new Direction(from.number(), to.number()));
    }

    /** Takes back one {@link #cutOneWay}. What was held back arrives late. */
    public void mendOneWay(NodeProcess from, NodeProcess to) {
        noBytes.remove(new Direction(from.number(), to.number()));
    }

    /** As a firewall would: the connections that one node opens stall, and those that the other opens work. */
    public void blockCalls(NodeProcess from, NodeProcess to) {
        noCalls.add(new Direction(from.number(), to.number()));
    }

    /** Takes back one {@link #blockCalls}. */
    public void allowCalls(NodeProcess from, NodeProcess to) {
        noCalls.remove(new Direction(from.number(), to.number()));
    }

    /** The connections to and from a node. */
    public Connections connectionsOf(NodeProcess node) {
        return new Connections(connection ->
                connection.call().from() == node.number() || connection.call().to() == node.number());
    }

    /** The connections that bring a node its leaders' entries. */
    public Connections raftConnectionsTo(NodeProcess node) {
        return new Connections(connection -> connection.port() == node.raftPort());
    }

    /** As a firewall that has lost its table would: the connections that are open stall for good, and new ones work. */
    public void forgetConnections() {
        new Connections(connection -> true).loseBytes();
    }

    /** Mends every cut. What was held back arrives late. */
    public void heal() {
        noBytes.clear();
        noCalls.clear();
    }

    @Override
    public void close() {
        open.forEach(this::discard);
        heal();
    }

    static String hostName(int number) {
        return "node" + number + ".kindred.test";
    }

    /** The hosts file of a node. It also names the nodes that a test may add later. */
    static String hostsFile(int number) throws IOException {
        StringBuilder hosts = new StringBuilder(
                "127.0.0.1 localhost " + InetAddress.getLocalHost().getHostName() + "\n");
        for (int other = 1; other <= MAX_NODES; other++) {
            hosts.append(other == number ? "127.0.0.1" : relayHost(new Direction(number, other)))
                    .append(' ')
                    .append(hostName(other))
                    .append('\n');
        }
        return hosts.toString();
    }

    /** Adds a node, or follows one to new ports. */
    synchronized void connect(NodeProcess node) {
        assertThat(node.number()).isLessThanOrEqualTo(MAX_NODES);
        if (!nodes.contains(node)) {
            nodes.add(node);
        }
        for (NodeProcess other : nodes) {
            if (other.number() != node.number()) {
                node.clusterPorts().forEach(port -> listen(new Direction(other.number(), node.number()), port));
                other.clusterPorts().forEach(port -> listen(new Direction(node.number(), other.number()), port));
            }
        }
    }

    private static String relayHost(Direction direction) {
        return "127.77." + direction.from() + "." + direction.to();
    }

    private void listen(Direction call, int port) {
        InetSocketAddress address = new InetSocketAddress(relayHost(call), port);
        if (!relayed.add(address)) {
            return;
        }
        try {
            ServerSocket listener = new ServerSocket();
            open.add(listener);
            listener.bind(address);
            Thread.startVirtualThread(() -> accept(listener, call));
        } catch (IOException e) {
            throw new UncheckedIOException("cannot relay " + address, e);
        }
    }

    private void accept(ServerSocket listener, Direction call) {
        try {
            while (true) {
                Socket caller = listener.accept();
                Thread.startVirtualThread(() -> relay(caller, call, listener.getLocalPort()));
            }
        } catch (IOException e) {
            discard(listener);
        }
    }

    private void relay(Socket caller, Direction call, int port) {
        Socket called = new Socket();
        Collections.addAll(open, caller, called);
        Connection connection = new Connection(call, port, caller, called, new AtomicBoolean());
        try {
            awaitPassage(call, call);
            called.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
            connections.add(connection);
            Thread.startVirtualThread(() -> pump(called, caller, connection, call.back()));
            pump(caller, called, connection, call);
            connections.remove(connection);
        } catch (IOException e) {
            discard(caller);
            discard(called);
        }
    }

    private void pump(Socket from, Socket to, Connection connection, Direction flow) {
        Direction call = connection.call();
        try {
            to.setTcpNoDelay(true);
            byte[] buffer = new byte[BUFFER_BYTES];
            for (int count = from.getInputStream().read(buffer);
                    count >= 0;
                    count = from.getInputStream().read(buffer)) {
                awaitPassage(call, flow);
                if (!connection.losesBytes().get()) {
                    to.getOutputStream().write(buffer, 0, count);
                }
            }
        } catch (IOException e) {
            discard(from);
        }
        // The news that a connection has closed does not cross a cut either.
        awaitPassage(call, flow);
        discard(from);
        discard(to);
    }

    private void awaitPassage(Direction call, Direction flow) {
        while (noBytes.contains(flow) || noCalls.contains(call)) {
            Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(20));
        }
    }

    private void abort(Socket socket) {
        try {
            socket.setSoLinger(true, 0);
        } catch (SocketException closedAlready) {
            return;
        }
        discard(socket);
    }

    private void discard(Closeable socket) {
        open.remove(socket);
        try {
            Closeables.close(socket, true);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
