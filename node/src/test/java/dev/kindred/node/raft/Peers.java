package dev.kindred.node.raft;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import com.google.protobuf.ByteString;
import dev.kindred.node.transport.Transport;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.runtime.memory.HeapPlan;
import dev.kindred.runtime.memory.HeapPool;
import dev.kindred.runtime.memory.RequestBudget;
import dev.kindred.runtime.time.MonotonicClock;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;

/** Hosts on real ports, each with one member of the same group. */
final class Peers implements AutoCloseable {
    private static final String LOOPBACK = "127.0.0.1";
    private static final Duration PATIENCE = Duration.ofSeconds(90);

    private final Path root;
    private final Map<String, Peer> running = new ConcurrentHashMap<>();

    /** One host. Its id is unique in the process, as that of a node is. */
    final class Peer {
        final String id;
        final Journal journal = new Journal();
        private final Transport transport = new Transport(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                null,
                RequestBudget.of(HeapPlan.ofJvm(), HeapPool.unlimited()));
        private final RaftHost host;
        RaftGroup<Integer> group;

        private Peer(String id, int port) throws IOException {
            this.id = id;
            host = new RaftHost(
                    new RaftSettings(id, LOOPBACK, port, null),
                    other -> running.get(other).transport.local(),
                    MonotonicClock.SYSTEM);
            host.services().forEach(transport::add);
            running.put(id, this);
        }

        Member member() {
            return new Member(id, LOOPBACK, host.port());
        }

        Peer open(List<Member> founders, boolean mustExist) {
            group = host.open(new GroupSpec("journal", root.resolve(id), founders, mustExist), journal, () -> {});
            return this;
        }

        GroupFolder folder() {
            return GroupFolder.of(new GroupSpec("journal", root.resolve(id), List.of(), false));
        }

        /** Stops without a last snapshot, as a crash does. */
        void crash() throws IOException {
            group.abandon();
            running.remove(id);
            host.close();
            transport.close();
        }

        /** The same node, on whatever port is free. */
        Peer restart() throws IOException {
            return restart(journal -> {});
        }

        Peer restart(Consumer<Journal> prepare) throws IOException {
            Peer again = new Peer(id, 0);
            prepare.accept(again.journal);
            again.host.learnAddress(again.member());
            return again.open(List.of(), true);
        }

        void awaitLines(List<String> expected) {
            until(() -> journal.lines().equals(expected));
        }
    }

    Peers(Path root) {
        this.root = root;
    }

    static void until(BooleanSupplier condition) {
        long startNanos = System.nanoTime();
        while (!condition.getAsBoolean()) {
            assertThat(Duration.ofNanos(System.nanoTime() - startNanos))
                    .as("time waited")
                    .isLessThan(PATIENCE);
            Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(10));
        }
    }

    Peer start(int port) throws IOException {
        return new Peer(UUID.randomUUID().toString(), port);
    }

    List<Peer> found(int count) throws IOException {
        List<Peer> peers = new ArrayList<>();
        while (peers.size() < count) {
            peers.add(start(0));
        }
        List<Member> founders = peers.stream().map(Peer::member).toList();
        peers.forEach(peer -> peer.open(founders, false));
        return peers;
    }

    Peer leader() {
        return onLeader(peer -> {
            peer.group.barrier();
            return peer;
        });
    }

    List<Peer> others(Peer except) {
        return running.values().stream().filter(peer -> !peer.equals(except)).toList();
    }

    /** Writes a line, and returns the journal. If leadership moves meanwhile, the line may be there twice. */
    List<String> write(String line) {
        return onLeader(peer -> {
            peer.group.submit(ByteString.copyFromUtf8(line));
            return peer.journal.lines();
        });
    }

    <T> T onLeader(Function<Peer, T> action) {
        AtomicReference<T> result = new AtomicReference<>();
        until(() -> running.values().stream()
                .filter(peer -> peer.group != null && peer.group.isLeader())
                .anyMatch(peer -> {
                    try {
                        result.set(action.apply(peer));
                        return true;
                    } catch (KindredException e) {
                        assertThat(e.code()).isEqualTo(ErrorCode.NOT_LEADER);
                        return false;
                    }
                }));
        return result.get();
    }

    @Override
    public void close() throws IOException {
        for (Peer peer : List.copyOf(running.values())) {
            peer.crash();
        }
    }
}
