package dev.kindred.client;

import io.grpc.Channel;
import io.grpc.ChannelCredentials;
import io.grpc.ConnectivityState;
import io.grpc.Grpc;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.stub.MetadataUtils;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A connection to each coordinator that the client knows, and the choice among them. */
final class Endpoints implements AutoCloseable {
    private static final int DEFAULT_PORT = 9300;
    private static final int MAX_MESSAGE_BYTES = 256 << 20;
    private static final Duration KEEP_ALIVE = Duration.ofSeconds(10);
    private static final Duration KEEP_ALIVE_TIMEOUT = Duration.ofSeconds(5);
    private static final Duration RECONNECT_INTERVAL = Duration.ofMillis(500);

    private final List<Endpoint> all;
    private final AtomicInteger turn = new AtomicInteger();

    static final class Endpoint {
        private final String address;
        private final ManagedChannel channel;
        private volatile long reconnectedAtNanos = System.nanoTime();

        private Endpoint(String address, ManagedChannel channel) {
            this.address = address;
            this.channel = channel;
        }

        Channel channel() {
            return channel;
        }

        /** Also keeps it connecting: gRPC alone backs off for up to two minutes, far longer than a restart takes. */
        private ConnectivityState poll() {
            ConnectivityState state = channel.getState(true);
            long now = System.nanoTime();
            if (state == ConnectivityState.TRANSIENT_FAILURE
                    && now - reconnectedAtNanos > RECONNECT_INTERVAL.toNanos()) {
                reconnectedAtNanos = now;
                channel.resetConnectBackoff();
            }
            return state;
        }
    }

    Endpoints(List<URI> addresses, ChannelCredentials credentials, Metadata headers) {
        all = addresses.stream()
                .map(address -> connect(address, credentials, headers))
                .toList();
    }

    static URI parse(String address) {
        try {
            URI parsed = new URI(null, address.strip(), null, null, null).parseServerAuthority();
            if (parsed.getUserInfo() == null && parsed.getPort() <= 0xFFFF) {
                return parsed;
            }
        } catch (URISyntaxException e) {
            throw new IllegalArgumentException("[" + address + "] is not HOST:PORT", e);
        }
        throw new IllegalArgumentException("[" + address + "] is not HOST:PORT");
    }

    private static Endpoint connect(URI address, ChannelCredentials credentials, Metadata headers) {
        int port = address.getPort() < 0 ? DEFAULT_PORT : address.getPort();
        ManagedChannel channel = Grpc.newChannelBuilderForAddress(address.getHost(), port, credentials)
                .intercept(MetadataUtils.newAttachHeadersInterceptor(headers))
                .maxInboundMessageSize(MAX_MESSAGE_BYTES)
                .keepAliveTime(KEEP_ALIVE.toMillis(), TimeUnit.MILLISECONDS)
                .keepAliveTimeout(KEEP_ALIVE_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
                // A retry policy published in DNS could make gRPC repeat writes on its own.
                .disableServiceConfigLookUp()
                .build();
        return new Endpoint(address.getHost() + ":" + port, channel);
    }

    /**
     * The next connected endpoint in turn, other than the one to avoid if there is a choice. If all have failed to
     * connect, one of those, so that a call reports the cause. Empty while some are still connecting.
     */
    Optional<Endpoint> choose(@Nullable Endpoint avoided) {
        List<Endpoint> ready = new ArrayList<>();
        boolean connecting = false;
        for (Endpoint endpoint : all) {
            switch (endpoint.poll()) {
                case READY -> ready.add(endpoint);
                case IDLE, CONNECTING -> connecting = true;
                case TRANSIENT_FAILURE, SHUTDOWN -> {}
            }
        }
        if (ready.size() > 1) {
            ready.remove(avoided);
        }
        if (ready.isEmpty() && connecting) {
            return Optional.empty();
        }
        List<Endpoint> candidates = ready.isEmpty() ? all : ready;
        return Optional.of(candidates.get(Math.floorMod(turn.getAndIncrement(), candidates.size())));
    }

    @Override
    public void close() {
        all.forEach(endpoint -> endpoint.channel.shutdownNow());
    }

    @Override
    public String toString() {
        return all.stream().map(endpoint -> endpoint.address).collect(Collectors.joining(", "));
    }
}
