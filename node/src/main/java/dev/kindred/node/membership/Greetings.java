package dev.kindred.node.membership;

import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.internal.FolderIdentity;
import dev.kindred.proto.internal.HelloRequest;
import dev.kindred.proto.internal.HelloResponse;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.proto.internal.PeerGrpc;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.runtime.time.MonotonicClock;
import io.grpc.BindableService;
import io.grpc.ServerServiceDefinition;
import io.grpc.stub.ServerCalls;
import io.grpc.stub.StreamObserver;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Answers other nodes' greetings, and learns from them. Nodes greet only addresses where they expect a master, so a
 * greeting tells a node with an empty folder that it stands in for one, and must not found a cluster of its own.
 *
 * <p>As a service it has only that one method, which a node can serve long before it has the rest.
 */
public final class Greetings implements BindableService {
    private static final Logger LOG = LoggerFactory.getLogger(Greetings.class);

    /** How long to wait for a greeting: twice the time that a node which expects this one needs to send it. */
    private static final Duration LISTENING_TIME = Duration.ofMillis(800);

    private static final int MAX_INVITATIONS = 16;

    private final MonotonicClock clock;
    private final NodeProfile self;
    private final DataFolder folder;
    private final int listedMasters;
    private final Map<String, HelloRequest> invitationsByCluster = new ConcurrentHashMap<>();
    private final AtomicReference<@Nullable Long> openedNanos = new AtomicReference<>();
    private final LogThrottle strangerWarnings;

    /** @param listedMasters how many different addresses {@code --masters} has */
    public Greetings(NodeProfile self, DataFolder folder, int listedMasters, MonotonicClock clock) {
        this.clock = clock;
        this.strangerWarnings = new LogThrottle(Duration.ofSeconds(30), clock);
        this.self = self;
        this.folder = folder;
        this.listedMasters = listedMasters;
    }

    @Override
    public ServerServiceDefinition bindService() {
        return ServerServiceDefinition.builder(PeerGrpc.SERVICE_NAME)
                .addMethod(PeerGrpc.getHelloMethod(), ServerCalls.asyncUnaryCall(this::answer))
                .build();
    }

    /** Notes that greetings can arrive from now on. Only the first call counts. */
    public void portOpened() {
        openedNanos.compareAndSet(null, clock.nanos());
    }

    /** Whether the port has been open long enough for any cluster that expects this node to say so, and none has. */
    boolean isUnexpected() {
        Long opened = openedNanos.get();
        return opened != null && clock.since(opened).compareTo(LISTENING_TIME) >= 0 && invitationsByCluster.isEmpty();
    }

    /** The latest greeting from each cluster that called while this node belonged to none. */
    List<HelloRequest> invitations() {
        return List.copyOf(invitationsByCluster.values());
    }

    void answer(HelloRequest request, StreamObserver<HelloResponse> observer) {
        FolderIdentity identity = folder.identity();
        learnFrom(request, identity);
        Replies.reply(
                observer,
                HelloResponse.newBuilder()
                        .setProfile(self)
                        .setClusterUuid(identity.getClusterUuid())
                        .addAllFounders(identity.getFoundersList())
                        .setMasterCount(listedMasters)
                        .addAllMasters(identity.getMastersList())
                        .build());
    }

    private void learnFrom(HelloRequest greeting, FolderIdentity identity) {
        String theirs = greeting.getClusterUuid();
        if (theirs.isEmpty() || theirs.equals(identity.getClusterUuid())) {
            return;
        }
        if (!identity.getClusterUuid().isEmpty()) {
            if (strangerWarnings.isDue()) {
                warnOfSecondCluster(greeting, identity);
            }
        } else if (invitationsByCluster.size() < MAX_INVITATIONS
                && invitationsByCluster.put(theirs, greeting) == null) {
            LOG.info("{}, so this node will not found a cluster", expectation(greeting));
        }
    }

    private void warnOfSecondCluster(HelloRequest greeting, FolderIdentity identity) {
        boolean foundedAlone = identity.getFoundersCount() == 1
                && identity.getFounders(0).getId().equals(self.getId());
        if (!foundedAlone) {
            LOG.warn(
                    "{}, but this node belongs to cluster [{}]. Check --masters and the ports of both",
                    expectation(greeting),
                    identity.getClusterUuid());
            return;
        }
        LOG.error(
                "THERE ARE TWO CLUSTERS: {}, but this node has founded cluster [{}], and what is written to it does not"
                        + " reach the other. If it is meant to replace that master, send clients to the other nodes,"
                        + " copy over what they wrote here, and restart this node with --masters {} and a new --data"
                        + " folder, keeping {}. If not, correct --masters on [{}], or give this node other ports",
                expectation(greeting),
                identity.getClusterUuid(),
                ClusterMember.of(greeting.getProfile()).grpcAddress(),
                folder.path(),
                greeting.getProfile().getName());
    }

    static String expectation(HelloRequest greeting) {
        ClusterMember caller = ClusterMember.of(greeting.getProfile());
        return "node [" + caller.name() + "] at " + caller.grpcAddress() + " expects a master of cluster ["
                + greeting.getClusterUuid() + "] at this address";
    }
}
