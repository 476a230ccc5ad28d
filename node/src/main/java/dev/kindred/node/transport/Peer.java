package dev.kindred.node.transport;

import dev.kindred.runtime.threads.Background;
import io.grpc.Channel;
import io.grpc.ConnectivityState;
import io.grpc.ManagedChannel;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/** The channel to another node, which follows that node's host name when its address changes. */
final class Peer {
    private static final Duration RECONNECT_INTERVAL = Duration.ofMillis(250);
    private static final Duration LOOK_UP_INTERVAL = Duration.ofSeconds(2);

    private final String host;
    private final ManagedChannel channel;
    private final AtomicLong reconnectedAtNanos = new AtomicLong(System.nanoTime());
    private final AtomicLong lookedUpAtNanos = new AtomicLong(System.nanoTime() - LOOK_UP_INTERVAL.toNanos());
    private final AtomicBoolean lookingUp = new AtomicBoolean();
    private volatile Set<InetAddress> addresses = Set.of();

    Peer(String host, ManagedChannel channel) {
        this.host = host;
        this.channel = channel;
    }

    /** It does not block. */
    Channel channel() {
        // gRPC backs off for up to two minutes, far longer than a node takes to restart.
        if (channel.getState(false) == ConnectivityState.TRANSIENT_FAILURE
                && isDue(reconnectedAtNanos, RECONNECT_INTERVAL)) {
            channel.resetConnectBackoff();
        }
        if (isDue(lookedUpAtNanos, LOOK_UP_INTERVAL) && lookingUp.compareAndSet(false, true)) {
            Background.start(this::followName);
        }
        return channel;
    }

    /**
     * gRPC looks a name up again only when a connection fails. But containers that restart may swap addresses, and then
     * the connection to the old address succeeds, with the wrong node.
     */
    private void followName() {
        try {
            Set<InetAddress> found = Set.copyOf(Arrays.asList(InetAddress.getAllByName(host)));
            if (!found.containsAll(addresses)) {
                // Calls under way go on, and the next one starts from a fresh look-up.
                channel.enterIdle();
            }
            addresses = found;
        } catch (UnknownHostException e) {
            // A container has no name while it is down. The last addresses are kept to compare with when it returns.
        } finally {
            lookingUp.set(false);
        }
    }

    private static boolean isDue(AtomicLong lastNanos, Duration interval) {
        long now = System.nanoTime();
        long last = lastNanos.get();
        return now - last >= interval.toNanos() && lastNanos.compareAndSet(last, now);
    }

    void close() {
        channel.shutdownNow();
    }
}
