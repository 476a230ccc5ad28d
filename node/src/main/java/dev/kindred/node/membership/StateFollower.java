package dev.kindred.node.membership;

import com.google.common.collect.Comparators;
import com.google.common.net.HostAndPort;
import dev.kindred.coordinator.cluster.MasterLink;
import dev.kindred.coordinator.cluster.NodeChannels;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.FollowRequest;
import dev.kindred.proto.internal.MasterGrpc;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.ClusterView;
import dev.kindred.runtime.time.BoundedWait;
import dev.kindred.runtime.time.MonotonicClock;
import io.grpc.Channel;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps this node's view current. Whenever its master is missing or quiet, it opens a stream to every other master
 * and keeps the first that speaks. A quiet master is not dropped meanwhile, so a false alarm costs nothing.
 */
final class StateFollower implements MasterLink, StateStream.Listener, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(StateFollower.class);
    private static final Duration SEARCH_INTERVAL = Duration.ofMillis(100);

    /** After this much silence the state may be stale. The masters wait longer than this before they acknowledge without a node. */
    private static final Duration QUIET = Duration.ofMillis(1_500);

    private static final Duration DEAD = Duration.ofSeconds(5);
    private static final Duration CATCH_UP_TIME = Duration.ofMillis(500);

    private final MonotonicClock clock;
    private final NodeProfile self;
    private final DataFolder folder;
    private final ClusterView view;
    private final Discovery discovery;
    private final NodeChannels channels;
    private final Consumer<KindredException> onRefused;
    private final Map<HostAndPort, StateStream> streams = new ConcurrentHashMap<>();
    private final AtomicReference<@Nullable StateStream> following = new AtomicReference<>();
    private final AtomicReference<@Nullable Long> behindSinceNanos = new AtomicReference<>();
    private final Pulse pulse = new Pulse("state-follower", this::searchPause, this::search);
    private volatile Runnable onNewMaster = () -> {};

    StateFollower(
            NodeProfile self,
            DataFolder folder,
            ClusterView view,
            Discovery discovery,
            NodeChannels channels,
            Consumer<KindredException> onRefused,
            MonotonicClock clock) {
        this.clock = clock;
        this.self = self;
        this.folder = folder;
        this.view = view;
        this.discovery = discovery;
        this.channels = channels;
        this.onRefused = onRefused;
    }

    void start(Runnable newMasterListener) {
        onNewMaster = newMasterListener;
        pulse.start();
    }

    /** The stream of the master that this node follows. */
    Optional<StateStream> stream() {
        return Optional.ofNullable(following.get()).filter(stream -> !stream.hasEnded());
    }

    @Override
    public <T> T call(Function<MasterGrpc.MasterBlockingStub, T> call) {
        return stream()
                .orElseThrow(() -> new KindredException(ErrorCode.NO_MASTER, "no master is known"))
                .call(call);
    }

    @Override
    public boolean isCurrent() {
        StateStream stream = following.get();
        return stream != null && !stream.hasEnded() && !stream.isSilentFor(QUIET);
    }

    @Override
    public void awaitCurrent() {
        if (isCurrent()) {
            return;
        }
        long nowNanos = clock.nanos();
        long sinceNanos = Objects.requireNonNullElse(behindSinceNanos.compareAndExchange(null, nowNanos), nowNanos);
        BoundedWait wait = BoundedWait.atMost(CATCH_UP_TIME.minus(clock.since(sinceNanos)), clock);
        while (!isCurrent() && !wait.isOver()) {
            view.pauseAfter(view.current(), wait);
        }
    }

    @Override
    public void onState(StateStream stream, ClusterState state) {
        if (stream.hasEnded() || state.version() < view.current().version()) {
            stream.end();
            return;
        }
        if (!folder.bindTo(state.cluster().getUuid())) {
            throw new KindredException(ErrorCode.NOT_LEADER, "the master belongs to another cluster");
        }
        remember(state);
        view.publish(state);
        behindSinceNanos.set(null);
        if (!stream.equals(following.getAndSet(stream))) {
            streams.values().stream().filter(other -> !other.equals(stream)).forEach(StateStream::end);
            LOG.info(
                    "following master [{}] of cluster [{}]",
                    state.node(state.cluster().getMasterId())
                            .map(ClusterMember::name)
                            .orElse("?"),
                    state.cluster().getUuid());
            onNewMaster.run();
        }
    }

    @Override
    public void onEnd(StateStream stream, KindredException cause) {
        if (stream.equals(following.get())) {
            pulse.wake();
        }
        if (cause.code() == ErrorCode.FORBIDDEN && isFromOwnCluster(stream)) {
            onRefused.accept(cause);
        } else if (cause.code() == ErrorCode.INTERNAL) {
            LOG.warn("could not follow the cluster state", cause);
        }
    }

    @Override
    public void close() {
        pulse.close();
        streams.values().forEach(StateStream::end);
    }

    /** Any server at a master's old address can refuse a call. Only the node's own cluster can turn it away for good. */
    private boolean isFromOwnCluster(StateStream stream) {
        return stream.address().equals(ClusterMember.of(self).grpcAddress()) || discovery.isMember(stream.address());
    }

    /** Nothing is to be done until the master could have gone quiet, or its stream ends. */
    private Duration searchPause() {
        return stream()
                .map(stream -> Comparators.max(QUIET.minus(stream.silence()), SEARCH_INTERVAL))
                .orElse(SEARCH_INTERVAL);
    }

    private void search() {
        streams.values().stream().filter(stream -> stream.isSilentFor(DEAD)).forEach(StateStream::end);
        streams.values().removeIf(StateStream::hasEnded);
        if (isCurrent()) {
            return;
        }
        ClusterMember local = ClusterMember.of(self);
        if (local.isMaster()) {
            attempt(local.grpcAddress(), channels.local());
        }
        discovery.addresses().stream()
                .filter(discovery::mayFollow)
                .forEach(address -> attempt(address, channels.to(address)));
    }

    private void attempt(HostAndPort address, Channel channel) {
        if (!streams.containsKey(address) && !isCurrent()) {
            StateStream stream = new StateStream(address, channel, view.current(), this, clock);
            streams.put(address, stream);
            stream.open(FollowRequest.newBuilder()
                    .setProfile(self)
                    .setClusterUuid(folder.identity().getClusterUuid()));
        }
    }

    /** Stores the feature level before anything can write in its formats, so that an older binary refuses the folder. */
    private void remember(ClusterState state) {
        List<NodeProfile> masters = state.nodes().stream()
                .filter(node -> node.isMaster() && !node.id().equals(self.getId()))
                .map(node -> node.profile().toBuilder().clearIncarnation().build())
                .sorted(Comparator.comparing(NodeProfile::getId))
                .toList();
        folder.update(identity -> identity.setFormat(Math.max(identity.getFormat(), state.featureLevel()))
                .clearMasters()
                .addAllMasters(masters));
    }
}
