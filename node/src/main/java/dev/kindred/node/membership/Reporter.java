package dev.kindred.node.membership;

import com.google.common.collect.Comparators;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.internal.CopyReport;
import dev.kindred.proto.internal.CopyReports;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.proto.internal.NodeReport;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.state.ClusterSetting;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.ClusterView;
import dev.kindred.routing.state.Feature;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Tells the master that this node is alive, which state it holds, and how its copies are. */
final class Reporter implements AutoCloseable {
    private static final Duration SHORTEST_INTERVAL = Duration.ofMillis(250);

    /** Changes are reported at once. The masters count on this interval when they stop waiting for a silent node. */
    private static final Duration LONGEST_INTERVAL = Duration.ofSeconds(1);

    private static final long TIMEOUT_MILLIS = 3_000;

    private final NodeProfile self;
    private final DataFolder folder;
    private final ClusterView view;
    private final StateFollower follower;
    private final HostedCopies copies;
    private final Pulse pulse = new Pulse("reporter", this::interval, this::report);
    private volatile boolean stopping;
    private volatile boolean masterLogDamaged;
    private volatile String masterProblem = "";
    private @Nullable Delivered delivered;

    /** The copies as one master last received them. */
    private record Delivered(StateStream stream, List<CopyReport> reports) {}

    Reporter(NodeProfile self, DataFolder folder, ClusterView view, StateFollower follower, HostedCopies copies) {
        this.self = self;
        this.folder = folder;
        this.view = view;
        this.follower = follower;
        this.copies = copies;
    }

    void start() {
        copies.onChange(pulse::wake);
        view.addListener(state -> pulse.wake());
        pulse.start();
    }

    void wake() {
        pulse.wake();
    }

    void announceStop() {
        stopping = true;
        pulse.wake();
    }

    void setMasterLogDamaged(boolean damaged) {
        masterLogDamaged = damaged;
    }

    void setMasterProblem(String problem) {
        masterProblem = problem;
    }

    @Override
    public void close() {
        pulse.close();
    }

    private Duration interval() {
        ClusterState state = view.current();
        Duration timeout = Duration.ofMillis(state.settings().number(ClusterSetting.FAILURE_TIMEOUT));
        // Masters of the first release expect reports at the shortest interval.
        return delivered == null || !Feature.SHARED_GROUPS.isEnabledAt(state.featureLevel())
                ? SHORTEST_INTERVAL
                : Comparators.min(timeout.dividedBy(4), LONGEST_INTERVAL);
    }

    private void report() {
        follower.stream().ifPresent(this::reportTo);
    }

    private void reportTo(StateStream stream) {
        DataFolder.Space space = folder.space();
        NodeReport.Builder report = NodeReport.newBuilder()
                .setNodeId(self.getId())
                .setIncarnation(self.getIncarnation())
                .setVersion(view.current().version())
                .setDiskTotalBytes(space.totalBytes())
                .setDiskFreeBytes(space.freeBytes())
                .setStopping(stopping)
                .setMasterLogDamaged(masterLogDamaged)
                .setMasterProblem(masterProblem);
        Delivered now = new Delivered(stream, copies.reports());
        if (!now.equals(delivered)) {
            report.setCopies(CopyReports.newBuilder().addAllCopies(now.reports()));
        }
        delivered = null;
        try {
            stream.call(master -> master.withDeadlineAfter(TIMEOUT_MILLIS, TimeUnit.MILLISECONDS)
                    .report(report.build()));
            delivered = now;
        } catch (StatusRuntimeException | KindredException e) {
            if (Statuses.toException(e).code() == ErrorCode.NOT_LEADER) {
                stream.end();
            }
        }
    }
}
