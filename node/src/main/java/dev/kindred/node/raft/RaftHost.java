package dev.kindred.node.raft;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.runtime.time.MonotonicClock;
import io.grpc.BindableService;
import io.grpc.Channel;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.ratis.protocol.RaftPeerId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hosts the Raft groups of one node, behind one port. */
public final class RaftHost implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(RaftHost.class);
    private static final long TICK_MILLIS = 1_000;

    private final RatisServer server;
    private final NodeLiveness liveness;
    private final Coalescer<Boolean> reviews = new Coalescer<>(() -> visitGroups(RaftGroup::review));
    private final Function<String, Channel> channels;
    private final PeerAddresses addresses = PeerAddresses.instance();
    private final Map<String, RaftGroup<?>> groups = new ConcurrentHashMap<>();
    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(
            Thread.ofPlatform().name("raft-timer").daemon().factory());

    /**
     * Starts listening.
     *
     * @param channels the channel to the gRPC port of a node, by its id; it may throw for a node that is not known
     */
    public RaftHost(RaftSettings settings, Function<String, Channel> channels, MonotonicClock clock)
            throws IOException {
        this.liveness = new NodeLiveness(settings, reviews::request, this::reconnect, clock);
        try {
            this.server = new RatisServer(settings, liveness);
        } catch (IOException | RuntimeException e) {
            liveness.close();
            throw e;
        }
        this.channels = channels;
        var unused = timer.scheduleWithFixedDelay(
                () -> visitGroups(RaftGroup::tick), TICK_MILLIS, TICK_MILLIS, TimeUnit.MILLISECONDS);
    }

    public String nodeId() {
        return server.nodeId();
    }

    public int port() {
        return server.port();
    }

    public NodeLiveness liveness() {
        return liveness;
    }

    /** What peers ask of this node's members. They belong on the node's gRPC port, with the internal services. */
    public List<BindableService> services() {
        return List.of(new SnapshotSender(this::require), new GroupMembersService(this::require));
    }

    /** How the groups that are running on this node stand. */
    public List<GroupStatus> statuses() {
        return groups.values().stream()
                .flatMap(group -> group.status().stream())
                .toList();
    }

    /** Tells every group where a node is now. */
    public void learnAddress(Member member) {
        addresses.learn(member);
    }

    /**
     * Opens this node's member of a group, and returns after the first attempt. If that failed it is repeated in the
     * background, unless {@link RaftGroup#damage} says why not.
     *
     * @param onChange runs on some thread, possibly before this returns, whenever the leader, the members or the
     *     member's health may have changed
     */
    public <R> RaftGroup<R> open(GroupSpec spec, ReplicatedMachine<R> machine, Runnable onChange) {
        String name = spec.name();
        SnapshotFetcher fetcher = new SnapshotFetcher(name, channels, timer);
        Supervisor<R> supervisor =
                new Supervisor<>(server, liveness, spec, machine, fetcher, new PeerProgress(name, channels), onChange);
        RaftGroup<R> group = new RaftGroup<>(name, machine, supervisor, () -> groups.remove(name));
        if (groups.putIfAbsent(name, group) != null) {
            throw new IllegalStateException("group [" + name + "] is already open");
        }
        supervisor.tend();
        return group;
    }

    /** Closes the groups that are still open, and the port. */
    @Override
    public void close() throws IOException {
        timer.shutdownNow();
        groups.values().forEach(RaftGroup::close);
        liveness.close();
        server.close();
    }

    private void reconnect(String nodeId) {
        server.replaceConnection(RaftPeerId.valueOf(nodeId));
    }

    private RaftGroup<?> require(String name) {
        RaftGroup<?> group = groups.get(name);
        if (group == null) {
            throw new KindredException(ErrorCode.SHARD_UNAVAILABLE, "this node is no member of [" + name + "]");
        }
        return group;
    }

    private boolean visitGroups(Consumer<RaftGroup<?>> visit) {
        groups.forEach((name, group) -> {
            try {
                visit.accept(group);
            } catch (RuntimeException | OutOfMemoryError e) {
                LOG.debug("Group [{}] was passed over", name, e);
            }
        });
        return true;
    }
}
