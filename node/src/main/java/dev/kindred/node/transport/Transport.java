package dev.kindred.node.transport;

import com.google.common.net.HostAndPort;
import dev.kindred.coordinator.cluster.NodeChannels;
import dev.kindred.runtime.memory.HeapPlan;
import dev.kindred.runtime.memory.RequestBudget;
import io.grpc.BindableService;
import io.grpc.Channel;
import io.grpc.InsecureChannelCredentials;
import io.grpc.InsecureServerCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Server;
import io.grpc.ServerInterceptors;
import io.grpc.ServerServiceDefinition;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.inprocess.InProcessChannelBuilder;
import io.grpc.inprocess.InProcessServerBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.util.MutableHandlerRegistry;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A process's gRPC port, and its channels to itself and to other nodes. A call from the network is served on a thread of its own. */
public final class Transport implements NodeChannels, AutoCloseable {
    /** Clients' calls that are being served at once. */
    static final int MAX_CLIENT_CALLS = 256;

    /** Other nodes' calls of one method that are being served at once. */
    private static final int MAX_NODE_CALLS = 512;

    private static final int MAX_THREADS = 2_048;

    /** Above the largest request, since a bulk grows a little on its way to a shard, and above the largest answer. */
    private static final int MAX_MESSAGE_BYTES = 256 << 20;

    private static final Duration KEEP_ALIVE = Duration.ofSeconds(10);
    private static final Duration SILENT_CALLER_TIME = Duration.ofSeconds(30);
    private static final Duration DRAIN_TIMEOUT = Duration.ofSeconds(5);
    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(3);

    private final InetSocketAddress address;
    private final @Nullable SecurityFolder security;
    private final Executor handlers = new CallThreads(MAX_THREADS);
    private final CallLimit clientCalls = CallLimit.shared(MAX_CLIENT_CALLS);
    private final CallLimit nodeCalls = CallLimit.perMethod(MAX_NODE_CALLS);
    private final ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(
            1, Thread.ofPlatform().daemon().name("grpc-timer").factory());
    private final MutableHandlerRegistry localServices = new MutableHandlerRegistry();
    private final RemoteServices remoteServices = new RemoteServices();
    private final Admission admission;
    private final CallTimes callTimes = new CallTimes();
    private final HealthStatusManager health = new HealthStatusManager();
    private final Map<HostAndPort, Peer> peers = new ConcurrentHashMap<>();
    private final Server inProcess;
    private final ManagedChannel localStreams;
    private final DirectChannel local;
    private @Nullable Server network;

    /** @param security null for plain text */
    public Transport(InetSocketAddress address, @Nullable SecurityFolder security, RequestBudget requestBudget)
            throws IOException {
        this.security = security;
        this.admission = new Admission(requestBudget);
        this.address = address;
        timer.setRemoveOnCancelPolicy(true);
        String name = InProcessServerBuilder.generateName();
        inProcess = InProcessServerBuilder.forName(name)
                .fallbackHandlerRegistry(localServices)
                .executor(handlers)
                .build()
                .start();
        localStreams = InProcessChannelBuilder.forName(name).executor(handlers).build();
        local = new DirectChannel(localStreams, timer);
    }

    /** Serves an internal service: to this process at once, and to other nodes from {@link #listen}. */
    public void add(BindableService service) {
        ServerServiceDefinition definition = service.bindService();
        serve(
                definition,
                security == null ? definition : ServerInterceptors.intercept(definition, new NodesOnlyInterceptor()),
                nodeCalls);
    }

    /** Serves a public service, which must already be behind whatever checks its callers. */
    public void addPublic(ServerServiceDefinition service) {
        ServerServiceDefinition shallow = ServerInterceptors.intercept(service, new DepthInterceptor());
        serve(shallow, admission.before(shallow), clientCalls);
    }

    private void serve(ServerServiceDefinition toSelf, ServerServiceDefinition toOthers, CallLimit limit) {
        ServerServiceDefinition guarded = ServerInterceptors.intercept(toSelf, new FailureInterceptor(), callTimes);
        local.add(guarded);
        localServices.addService(guarded);
        remoteServices.add(ServerInterceptors.intercept(toOthers, limit, new FailureInterceptor(), callTimes));
    }

    /** Opens the port, if it is not open yet, and says that every service has been added. */
    public void listen() throws IOException {
        remoteServices.complete();
        health.setStatus(HealthStatusManager.SERVICE_NAME_ALL_SERVICES, ServingStatus.SERVING);
        if (network == null) {
            openPort();
        }
    }

    /** Opens the port for the services that have been added so far. Other calls wait for {@link #listen}. */
    public void listenEarly() throws IOException {
        health.setStatus(HealthStatusManager.SERVICE_NAME_ALL_SERVICES, ServingStatus.NOT_SERVING);
        openPort();
    }

    private void openPort() throws IOException {
        network = NettyServerBuilder.forAddress(
                        address, security == null ? InsecureServerCredentials.create() : security.serverCredentials())
                .fallbackHandlerRegistry(remoteServices)
                .addStreamTracerFactory(admission)
                .addService(health.getHealthService())
                .executor(handlers)
                .maxInboundMessageSize(
                        (int) Math.min(MAX_MESSAGE_BYTES, HeapPlan.ofJvm().bytes(HeapPlan.Cap.MESSAGE)))
                // With gRPC's default keep-alive, the calls of a vanished client would hold their memory for two hours.
                .keepAliveTime(SILENT_CALLER_TIME.toMillis(), TimeUnit.MILLISECONDS)
                .keepAliveTimeout(SILENT_CALLER_TIME.toMillis(), TimeUnit.MILLISECONDS)
                .permitKeepAliveTime(KEEP_ALIVE.toMillis() / 2, TimeUnit.MILLISECONDS)
                .permitKeepAliveWithoutCalls(true)
                .build()
                .start();
    }

    public CallTimes callTimes() {
        return callTimes;
    }

    /** Tells health checks to send clients elsewhere, and gives the requests that they have under way time to end. */
    public void announceShutdown() throws InterruptedException {
        health.enterTerminalState();
        admission.drain(DRAIN_TIMEOUT);
    }

    @Override
    public Channel local() {
        return local;
    }

    @Override
    public Channel to(HostAndPort target) {
        return peers.computeIfAbsent(target, this::connect).channel();
    }

    private Peer connect(HostAndPort target) {
        ManagedChannel channel = NettyChannelBuilder.forAddress(
                        target.getHost(),
                        target.getPort(),
                        security == null ? InsecureChannelCredentials.create() : security.channelCredentials())
                .proxyDetector(any -> null)
                .executor(handlers)
                .maxInboundMessageSize(MAX_MESSAGE_BYTES)
                .keepAliveTime(KEEP_ALIVE.toMillis(), TimeUnit.MILLISECONDS)
                .keepAliveTimeout(KEEP_ALIVE.toMillis(), TimeUnit.MILLISECONDS)
                .build();
        return new Peer(target.getHost(), channel);
    }

    @Override
    public void close() {
        remoteServices.complete();
        if (network != null) {
            try {
                network.shutdown().awaitTermination(STOP_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
            network.shutdownNow();
        }
        peers.values().forEach(Peer::close);
        localStreams.shutdownNow();
        inProcess.shutdownNow();
        timer.shutdownNow();
    }
}
