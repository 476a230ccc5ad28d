package dev.kindred.node.membership;

import com.google.common.net.HostAndPort;
import dev.kindred.coordinator.cluster.MasterLink;
import dev.kindred.coordinator.cluster.NodeChannels;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.HelloRequest;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.routing.roster.Voters;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterView;
import dev.kindred.runtime.time.MonotonicClock;
import io.grpc.BindableService;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes a process a member of its cluster: it finds the masters, follows their state, and reports to them. */
public final class Membership implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Membership.class);
    private static final Duration GREETING_INTERVAL = Duration.ofMillis(200);
    private static final Duration SETTLED_GREETING_INTERVAL = Duration.ofSeconds(15);
    private static final Duration IDLE_INTERVAL = Duration.ofSeconds(1);
    private static final Duration SILENT_GREETING_INTERVAL = Duration.ofMillis(100);
    private static final Duration FIRST_COMPLAINT = Duration.ofSeconds(5);
    private static final Duration COMPLAINT_INTERVAL = Duration.ofSeconds(15);
    private static final Duration STOP_NOTICE = Duration.ofSeconds(1);

    private final MonotonicClock clock;
    private final NodeProfile self;
    private final DataFolder folder;
    private final ClusterView view;
    private final Consumer<KindredException> onFatal;
    private final Greetings greetings;
    private final Discovery discovery;
    private final StateFollower follower;
    private final Reporter reporter;
    private final PeerService service;
    private final AtomicBoolean failed = new AtomicBoolean();
    private final AtomicBoolean masterLost = new AtomicBoolean();
    private final Pulse greeter = new Pulse("discovery", this::greetingPause, this::greet);
    private final Pulse silentGreeter;
    private final LogThrottle strangerWarnings;
    private long nextGreetingNanos;
    private long nextComplaintNanos;

    /**
     * @param masters the gRPC addresses of the masters; none for a cluster of one
     * @param onFatal told once, on some background thread, if the node can never take part and should stop
     */
    public Membership(
            NodeProfile self,
            DataFolder folder,
            List<HostAndPort> masters,
            Greetings greetings,
            ClusterView view,
            NodeChannels channels,
            HostedCopies copies,
            Consumer<KindredException> onFatal,
            MonotonicClock clock) {
        this.clock = clock;
        this.strangerWarnings = new LogThrottle(COMPLAINT_INTERVAL, clock);
        this.nextGreetingNanos = clock.nanos();

        if (masters.isEmpty() && !ClusterMember.of(self).isMaster()) {
            throw KindredException.illegalArgument("a node without the master role needs --masters");
        }
        this.self = self;
        this.folder = folder;
        this.view = view;
        this.onFatal = onFatal;
        this.greetings = greetings;
        this.discovery = new Discovery(self, folder, masters, channels, greetings);
        this.silentGreeter = new Pulse(
                "discovery-silent",
                () -> discovery.silent().isEmpty() ? SETTLED_GREETING_INTERVAL : SILENT_GREETING_INTERVAL,
                discovery::greetSilent);
        this.follower = new StateFollower(self, folder, view, discovery, channels, this::fail, clock);
        this.reporter = new Reporter(self, folder, view, follower, copies);
        this.service = new PeerService(self, folder, greetings, copies);
    }

    public NodeProfile self() {
        return self;
    }

    public DataFolder folder() {
        return folder;
    }

    public ClusterView view() {
        return view;
    }

    public Discovery discovery() {
        return discovery;
    }

    public MasterLink masterLink() {
        return follower;
    }

    /** The internal service that every node serves. */
    public BindableService service() {
        return service;
    }

    /** Starts to look for the masters, and returns at once. The node's services must be reachable by now. */
    public void start() {
        nextComplaintNanos = clock.nanos() + FIRST_COMPLAINT.toNanos();
        Voters.warning(discovery.listed().size()).ifPresent(LOG::warn);
        greetings.portOpened();
        follower.start(reporter::wake);
        reporter.start();
        greeter.start();
        silentGreeter.start();
    }

    /** Tells the masters that the node is about to stop, so that they give it no more leaderships. */
    public void announceStop() {
        if (follower.isCurrent() && view.current().liveNodes().size() > 1) {
            reporter.announceStop();
            view.await(
                    state -> state.node(self.getId())
                            .filter(ClusterMember::mayLead)
                            .isEmpty(),
                    STOP_NOTICE);
        }
    }

    /** Has the reports say whether this node's copy of the masters' log is damaged. */
    public void setMasterLogDamaged(boolean damaged) {
        reporter.setMasterLogDamaged(damaged);
    }

    /** Has the reports say why this node's member of the masters' group has stopped advancing. Empty if it has not. */
    public void setMasterProblem(String problem) {
        reporter.setMasterProblem(problem);
    }

    /** If the node that has stopped answering is a master, greets the masters' addresses at once. */
    public void noteDown(String nodeId) {
        if (view.current().node(nodeId).filter(ClusterMember::isMaster).isPresent()) {
            masterLost.set(true);
            greeter.wake();
        }
    }

    /** Gives up on taking part in the cluster. The cause must come from this node or its own cluster, never a stranger. */
    public void fail(KindredException cause) {
        if (failed.compareAndSet(false, true)) {
            onFatal.accept(cause);
        }
    }

    @Override
    public void close() {
        failed.set(true);
        follower.close();
        reporter.close();
        greeter.close();
        silentGreeter.close();
    }

    private Duration greetingPause() {
        return follower.isCurrent() ? IDLE_INTERVAL : GREETING_INTERVAL;
    }

    private void greet() {
        long nowNanos = clock.nanos();
        if (follower.isCurrent()) {
            nextComplaintNanos = nowNanos + FIRST_COMPLAINT.toNanos();
            boolean settled = !masterLost.getAndSet(false)
                    && discovery.silent().isEmpty()
                    && view.current().nodes().stream().allMatch(ClusterMember::isAlive);
            if (settled && nowNanos - nextGreetingNanos < 0) {
                return;
            }
        }
        nextGreetingNanos = nowNanos + SETTLED_GREETING_INTERVAL.toNanos();
        discovery.greet();
        silentGreeter.wake();
        discovery.strangerWarning().filter(unused -> strangerWarnings.isDue()).ifPresent(LOG::warn);
        if (nowNanos - nextComplaintNanos > 0) {
            nextComplaintNanos = nowNanos + COMPLAINT_INTERVAL.toNanos();
            complainOfNoLeader();
        }
    }

    private void complainOfNoLeader() {
        // This node will join a master that greets it, so only greetings from other nodes can leave it stuck.
        List<HelloRequest> invitations = greetings.invitations().stream()
                .filter(greeting -> !ClusterMember.of(greeting.getProfile()).isMaster())
                .toList();
        if (!invitations.isEmpty() && folder.identity().getClusterUuid().isEmpty()) {
            LOG.warn(
                    "{}, and this node waits for a master that has that cluster's state. Start one, or restore this"
                            + " node's data folder. To found a new cluster instead, use other ports, or stop that"
                            + " cluster's nodes and restart this one",
                    Greetings.expectation(invitations.getFirst()));
        } else if (!discovery.listed().isEmpty() || !discovery.addresses().isEmpty()) {
            List<HostAndPort> silent = discovery.silent();
            LOG.warn(
                    "no master leads yet. A new cluster needs every listed master, and a formed one a majority; {}",
                    silent.isEmpty() ? "all answer" : "there is no answer from " + silent);
        }
    }
}
