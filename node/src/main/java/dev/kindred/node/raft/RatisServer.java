package dev.kindred.node.raft;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.runtime.memory.HeapPlan;
import dev.kindred.runtime.threads.Background;
import dev.kindred.runtime.time.MonotonicClock;
import java.io.Closeable;
import java.io.IOException;
import java.net.ConnectException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.statemachine.StateMachine;
import org.apache.ratis.util.ExitUtils;

/** The Ratis server of a node, which all its groups share. */
final class RatisServer implements Closeable {
    private static final long RECONNECT_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(1);

    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(3);

    private final MonotonicClock clock;
    private final RaftServer server;
    private final PeerGate gate;
    /** Hands a group's machine and folder to Ratis, which asks for them while the group is being added. */
    private final ReentrantLock adding = new ReentrantLock();

    private final Map<RaftGroupId, StateMachine> machines = new ConcurrentHashMap<>();

    /** When the connection to each peer last carried an answer, or was replaced. */
    private final Map<RaftPeerId, Long> soundNanos = new ConcurrentHashMap<>();

    RatisServer(RaftSettings settings, NodeLiveness liveness) throws IOException {
        this.clock = liveness.clock();

        // Ratis would end the process over a port that is taken.
        ExitUtils.disableSystemExit();
        gate = new PeerGate(settings.nodeId(), liveness);
        server = RaftServer.newBuilder()
                .setServerId(RaftPeerId.valueOf(settings.nodeId()))
                .setProperties(RatisConfig.properties(settings))
                .setParameters(RatisConfig.parameters(settings, gate, liveness))
                .setStateMachineRegistry(machines::get)
                .build();
        try {
            server.start();
        } catch (ExitUtils.ExitException e) {
            ExitUtils.clear();
            server.close();
            String address = settings.host() + ":" + settings.port();
            throw new IOException(
                    "cannot listen for Raft on " + address + ": "
                            + Throwables.getRootCause(e).getMessage(),
                    e);
        }
    }

    String nodeId() {
        return server.getId().toString();
    }

    int port() {
        return server.getServerRpc().getInetSocketAddress().getPort();
    }

    LogBudget logBudget() {
        return new LogBudget(HeapPlan.ofJvm(), Math.max(1, gate.admitted().size()));
    }

    /** Starts a member, which peers cannot reach until it is admitted. */
    RaftServer.Division add(GroupFolder folder, List<Member> founders, RatisMachine machine) throws IOException {
        adding.lock();
        try {
            machines.put(folder.groupId(), machine);
            RatisConfig.setGroup(server.getProperties(), folder, logBudget());
            server.groupManagementAsync(RatisRequests.add(server.getId(), folder.groupId(), founders))
                    .join();

            return server.getDivision(folder.groupId());
        } catch (CompletionException e) {
            machine.releaseStorage();
            throw new IOException("cannot open the log: " + Throwables.getRootCause(e), e);
        } finally {
            machines.remove(folder.groupId());
            adding.unlock();
        }
    }

    void admit(MemberGuard member) {
        gate.admit(member);
    }

    /** Stops a group, and leaves its files. */
    void remove(RaftGroupId group) throws IOException {
        gate.shut(group);
        server.groupManagement(RatisRequests.remove(server.getId(), group));
    }

    void heardFrom(RaftPeerId peer, long atNanos) {
        soundNanos.merge(peer, atNanos, (known, told) -> told - known > 0 ? told : known);
    }

    /**
     * Replaces the connection on which a call failed. gRPC would leave up to two minutes between attempts, and since
     * Ratis sends no keep-alive, would use one that has gone silent until TCP gives up. One that has answered any group
     * since the call is only slow, and replacing it would have every group send its entries again.
     */
    void reconnect(RaftPeerId peer, long calledNanos) {
        long now = clock.nanos();
        Long last = soundNanos.putIfAbsent(peer, calledNanos);
        if (last != null
                && calledNanos - last > 0
                && now - last > RECONNECT_INTERVAL_NANOS
                && soundNanos.replace(peer, last, now)) {
            replaceConnection(peer);
        }
    }

    /** It does not block. */
    void replaceConnection(RaftPeerId peer) {
        soundNanos.put(peer, clock.nanos());
        Background.start(() ->
                server.getServerRpc().handleException(peer, new ConnectException("no connection to " + peer), true));
    }

    /**
     * Close the groups first. gRPC misses a connection that it accepts while it shuts down, as a peer's that reconnects at
     * once may be, and Ratis would wait for that to end for as long as the peer keeps it.
     */
    @Override
    public void close() throws IOException {
        gate.close();
        FutureTask<Boolean> closing = new FutureTask<>(() -> {
            server.close();
            return true;
        });
        Thread closer = Thread.ofPlatform().name("raft-closer").daemon().start(closing);
        Uninterruptibles.joinUninterruptibly(closer, CLOSE_TIMEOUT);
        closer.interrupt();
        try {
            Uninterruptibles.getUninterruptibly(closing);
        } catch (ExecutionException e) {
            throw new IOException("the Raft port did not close", e.getCause());
        }
    }
}
