package dev.kindred.coordinator.cluster;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.internal.HelloRequest;
import dev.kindred.proto.internal.PeerGrpc;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.runtime.threads.Background;
import dev.kindred.runtime.time.MonotonicClock;
import io.grpc.Channel;
import io.grpc.Context;
import io.grpc.StatusRuntimeException;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/**
 * Single calls to nodes, under watch. A paused or cut-off node neither answers nor closes its connections, so a call
 * that lasts is asked now and then whether it is still worth waiting for, and cancelled if it is not.
 */
final class NodeCalls implements AutoCloseable {
    private static final long WATCH_INTERVAL_MILLIS = 200;
    private static final long PING_TIMEOUT_MILLIS = 2_000;
    private static final long SUSPICION_NANOS = TimeUnit.SECONDS.toNanos(5);

    private final MonotonicClock clock;
    private final String localId;
    private final NodeChannels channels;
    private final Liveness liveness;
    private final Map<String, Contact> contacts = new ConcurrentHashMap<>();
    private final Set<Watched> watched = ConcurrentHashMap.newKeySet();
    private final AtomicBoolean watching = new AtomicBoolean();
    private final ScheduledExecutorService timer = new ScheduledThreadPoolExecutor(
            1, Thread.ofPlatform().name("call-watch").daemon().factory(), new ThreadPoolExecutor.DiscardPolicy());

    /** What this coordinator has seen of one node. */
    private final class Contact {
        final AtomicInteger callsUnderWay = new AtomicInteger();
        volatile long suspectUntilNanos = clock.nanos();
    }

    private final class Watched {
        final Context.CancellableContext context = Context.current().withCancellation();
        final long startNanos = clock.nanos();
        final AtomicBoolean beingJudged = new AtomicBoolean();
        final BooleanSupplier hopeless;
        volatile boolean abandoned;

        Watched(BooleanSupplier hopeless) {
            this.hopeless = hopeless;
        }
    }

    NodeCalls(String localId, NodeChannels channels, Liveness liveness, MonotonicClock clock) {
        this.clock = clock;
        this.liveness = liveness;
        this.localId = localId;
        this.channels = channels;
    }

    boolean isLocal(ClusterMember node) {
        return node.id().equals(localId);
    }

    Channel channel(ClusterMember node) {
        return isLocal(node) ? channels.local() : channels.to(node.grpcAddress());
    }

    /**
     * Makes a call on this thread. Any failure is a {@link KindredException}.
     *
     * @param hopeless may block; if it says true, the call fails with {@code NODE_UNAVAILABLE}
     */
    <T> T call(ClusterMember node, Function<Channel, T> call, BooleanSupplier hopeless) {
        Contact contact = contact(node);
        contact.callsUnderWay.incrementAndGet();
        try {
            return isLocal(node) ? call.apply(channels.local()) : callRemote(node, call, new Watched(hopeless));
        } catch (StatusRuntimeException e) {
            throw Statuses.toException(e);
        } finally {
            contact.callsUnderWay.decrementAndGet();
        }
    }

    boolean isKnownToBeUp(ClusterMember node) {
        return liveness.isUp(node);
    }

    /**
     * Whether a node neither answers its heartbeats nor a trivial call. It may take two seconds to tell. If only this
     * connection to it has gone silent, keep-alives end the calls on it.
     */
    boolean isSilent(ClusterMember node) {
        return !liveness.isUp(node) && failsPing(node) && !liveness.isUp(node);
    }

    private boolean failsPing(ClusterMember node) {
        try {
            return !PeerGrpc.newBlockingStub(channel(node))
                    .withDeadlineAfter(PING_TIMEOUT_MILLIS, TimeUnit.MILLISECONDS)
                    .hello(HelloRequest.getDefaultInstance())
                    .getProfile()
                    .getId()
                    .equals(node.id());
        } catch (StatusRuntimeException e) {
            return true;
        }
    }

    /** Whether a call failed to reach the node lately. */
    boolean isSuspect(ClusterMember node) {
        return contact(node).suspectUntilNanos - clock.nanos() > 0;
    }

    int callsUnderWay(ClusterMember node) {
        return contact(node).callsUnderWay.get();
    }

    void forgetAllBut(ClusterState state) {
        contacts.keySet().removeIf(id -> state.node(id).isEmpty());
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }

    private <T> T callRemote(ClusterMember node, Function<Channel, T> call, Watched watch) {
        watched.add(watch);
        watchLater();
        Context previous = watch.context.attach();
        try {
            return call.apply(channel(node));
        } catch (StatusRuntimeException | KindredException e) {
            KindredException failure = Statuses.toException(e);
            // A node that shuts down cancels its calls, which must not pass for the caller's own cancellation.
            boolean dropped = failure.code() == ErrorCode.CANCELLED && !previous.isCancelled();
            if (!watch.abandoned && !dropped && failure.code() != ErrorCode.NODE_UNAVAILABLE) {
                throw failure;
            }
            contact(node).suspectUntilNanos = clock.nanos() + SUSPICION_NANOS;
            throw new KindredException(
                    ErrorCode.NODE_UNAVAILABLE,
                    "node [" + node.name() + "] at " + node.grpcAddress() + " does not answer",
                    e);
        } finally {
            watched.remove(watch);
            watch.context.detachAndCancel(previous, null);
        }
    }

    private Contact contact(ClusterMember node) {
        return contacts.computeIfAbsent(node.id(), id -> new Contact());
    }

    /** Schedules the next check of the calls under way. While there are none, the timer does not wake. */
    private void watchLater() {
        if (!watched.isEmpty() && !watching.get() && watching.compareAndSet(false, true)) {
            var unused = timer.schedule(this::watch, WATCH_INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
        }
    }

    private void watch() {
        watching.set(false);
        watchLater();
        long nowNanos = clock.nanos();
        for (Watched call : watched) {
            if (TimeUnit.NANOSECONDS.toMillis(nowNanos - call.startNanos) > WATCH_INTERVAL_MILLIS
                    && call.beingJudged.compareAndSet(false, true)) {
                Background.start(() -> judge(call));
            }
        }
    }

    private static void judge(Watched call) {
        try {
            if (call.hopeless.getAsBoolean()) {
                call.abandoned = true;
                call.context.cancel(null);
            }
        } finally {
            call.beingJudged.set(false);
        }
    }
}
