package dev.kindred.node.transport;

import com.google.common.net.HostAndPort;
import dev.kindred.coordinator.cluster.NodeChannels;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import io.grpc.BindableService;
import io.grpc.Channel;
import io.grpc.ConnectivityState;
import io.grpc.InsecureChannelCredentials;
import io.grpc.InsecureServerCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.ServerInterceptors;
import io.grpc.ServerServiceDefinition;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.inprocess.InProcessChannelBuilder;
import io.grpc.inprocess.InProcessServerBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import io.grpc.util.MutableHandlerRegistry;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A process's gRPC port, and its channels to itself and to other nodes. Each call is served on a virtual thread. */
public final class Transport implements NodeChannels, AutoCloseable {
    /** Above the largest request, since a bulk grows a little on its way to a shard, and above the largest answer. */
    private static final int MAX_MESSAGE_BYTES = 256 << 20;

    private static final Duration KEEP_ALIVE = Duration.ofSeconds(10);
    private static final Duration RECONNECT_INTERVAL = Duration.ofMillis(250);
    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(3);

    private final InetSocketAddress address;
    private final ExecutorService handlers = Executors.newThreadPerTaskExecutor(
            Thread.ofVirtual().name("grpc-", 0).factory());
    private final ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(
            1, Thread.ofPlatform().daemon().name("grpc-timer").factory());
    private final MutableHandlerRegistry services = new MutableHandlerRegistry();
    private final HealthStatusManager health = new HealthStatusManager();
    private final Map<HostAndPort, Peer> peers = new ConcurrentHashMap<>();
    private final Server inProcess;
    private final ManagedChannel localStreams;
    private final DirectChannel local;
    private @Nullable Server network;

    private record Peer(ManagedChannel channel, AtomicLong reconnectedAtNanos) {}

    public Transport(InetSocketAddress address) throws IOException {
        this.address = address;
        timer.setRemoveOnCancelPolicy(true);
        String name = InProcessServerBuilder.generateName();
        inProcess = InProcessServerBuilder.forName(name)
                .fallbackHandlerRegistry(services)
                .executor(handlers)
                .build()
                .start();
        localStreams = InProcessChannelBuilder.forName(name).executor(handlers).build();
        local = new DirectChannel(localStreams, timer);
    }

    /** Serves a service to this process at once, and to others from {@link #listen}. */
    public void add(BindableService service) {
        ServerServiceDefinition guarded = ServerInterceptors.intercept(service, new FailureInterceptor());
        services.addService(guarded);
        local.add(guarded);
    }

    /** Answers every call of a service with the reason why this node does not serve it. */
    public void refuse(BindableService service, String reason) {
        add(() -> ServerInterceptors.intercept(service, new ServerInterceptor() {
            @Override
            public <Q, R> ServerCall.Listener<Q> interceptCall(
                    ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
                throw new KindredException(ErrorCode.UNSUPPORTED, reason);
            }
        }));
    }

    /** Opens the port. Call it after adding the services, so that no caller is told that one does not exist. */
    public void listen() throws IOException {
        health.setStatus(HealthStatusManager.SERVICE_NAME_ALL_SERVICES, ServingStatus.SERVING);
        network = NettyServerBuilder.forAddress(address, InsecureServerCredentials.create())
                .fallbackHandlerRegistry(services)
                .addService(health.getHealthService())
                .addService(ProtoReflectionServiceV1.newInstance())
                .executor(handlers)
                .maxInboundMessageSize(MAX_MESSAGE_BYTES)
                .permitKeepAliveTime(KEEP_ALIVE.toMillis() / 2, TimeUnit.MILLISECONDS)
                .permitKeepAliveWithoutCalls(true)
                .build()
                .start();
    }

    /** Tells health checks to send clients elsewhere. */
    public void announceShutdown() {
        health.enterTerminalState();
    }

    @Override
    public Channel local() {
        return local;
    }

    @Override
    public Channel to(HostAndPort target) {
        Peer peer = peers.computeIfAbsent(target, this::connect);
        // gRPC backs off for up to two minutes, far longer than a node takes to restart.
        if (peer.channel().getState(false) == ConnectivityState.TRANSIENT_FAILURE) {
            long now = System.nanoTime();
            long last = peer.reconnectedAtNanos().get();
            if (now - last > RECONNECT_INTERVAL.toNanos()
                    && peer.reconnectedAtNanos().compareAndSet(last, now)) {
                peer.channel().resetConnectBackoff();
            }
        }
        return peer.channel();
    }

    private Peer connect(HostAndPort target) {
        ManagedChannel channel = NettyChannelBuilder.forAddress(
                        target.getHost(), target.getPort(), InsecureChannelCredentials.create())
                .proxyDetector(any -> null)
                .executor(handlers)
                .maxInboundMessageSize(MAX_MESSAGE_BYTES)
                .keepAliveTime(KEEP_ALIVE.toMillis(), TimeUnit.MILLISECONDS)
                .keepAliveTimeout(KEEP_ALIVE.toMillis(), TimeUnit.MILLISECONDS)
                .build();
        return new Peer(channel, new AtomicLong(System.nanoTime()));
    }

    @Override
    public void close() {
        if (network != null) {
            try {
                network.shutdown().awaitTermination(STOP_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
            network.shutdownNow();
        }
        peers.values().forEach(peer -> peer.channel().shutdownNow());
        localStreams.shutdownNow();
        inProcess.shutdownNow();
        timer.shutdownNow();
    }
}
