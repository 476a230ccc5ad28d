package dev.kindred.node.master;

import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.internal.CopyReport;
import dev.kindred.proto.internal.FollowRequest;
import dev.kindred.proto.internal.NodeReport;
import dev.kindred.proto.internal.StateUpdate;
import dev.kindred.routing.state.GroupId;
import dev.kindred.runtime.time.MonotonicClock;
import io.grpc.stub.StreamObserver;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** The leader's connection with one process: the stream that carries the state to it, and what it has reported. */
final class Session {
    /** Well under gRPC's limit for a message, which the state of a large cluster exceeds. */
    private static final int SLICE_BYTES = 1 << 20;

    private static final long NOT_STARTED = -1;

    private final MonotonicClock clock;
    private final FollowRequest request;
    private final StreamObserver<StateUpdate> stream;
    private final ReentrantLock sending = new ReentrantLock();
    private long sentVersion = NOT_STARTED;
    private volatile boolean open = true;
    private volatile long heardAtNanos;
    private volatile NodeReport lastReport = NodeReport.getDefaultInstance();
    private volatile @Nullable Map<GroupId, CopyReport> copies;

    Session(FollowRequest request, StreamObserver<StateUpdate> stream, MonotonicClock clock) {
        this.clock = clock;
        this.heardAtNanos = clock.nanos();
        this.request = request;
        this.stream = stream;
        // A process that holds no state has just started, and whatever the state says of its copies is stale.
        this.copies = request.getVersion() == 0 ? Map.of() : null;
    }

    FollowRequest request() {
        return request;
    }

    String nodeId() {
        return request.getProfile().getId();
    }

    boolean isOpen() {
        return open;
    }

    long heardAtNanos() {
        return heardAtNanos;
    }

    /** Without its copies. Empty before the first. */
    Optional<NodeReport> lastReport() {
        return Optional.of(lastReport).filter(report -> !report.getNodeId().isEmpty());
    }

    Optional<Map<GroupId, CopyReport>> copies() {
        return Optional.ofNullable(copies);
    }

    boolean holds(long version) {
        return lastReport.getVersion() >= version;
    }

    /** Takes a report, and says whether the leader has something to act on at once. */
    boolean receive(NodeReport report) {
        boolean news = report.hasCopies() || report.getStopping() != lastReport.getStopping();
        if (report.hasCopies()) {
            Map<GroupId, CopyReport> byGroup = new HashMap<>();
            report.getCopies().getCopiesList().forEach(copy -> byGroup.put(GroupId.of(copy.getShard()), copy));
            copies = byGroup;
        }
        lastReport = report.toBuilder().clearCopies().build();
        heardAtNanos = clock.nanos();
        return news;
    }

    /** Brings the node up to a version, with the change that {@code changeFrom} gives for the version that it has. */
    void update(long version, LongFunction<ByteString> changeFrom) {
        sending.lock();
        try {
            if (sentVersion != version) {
                long held = sentVersion == NOT_STARTED ? request.getVersion() : sentVersion;
                send(held == version ? ByteString.EMPTY : changeFrom.apply(held));
                heardAtNanos = sentVersion == NOT_STARTED ? clock.nanos() : heardAtNanos;
                sentVersion = version;
            }
        } finally {
            sending.unlock();
        }
    }

    void sendHeartbeat() {
        sending.lock();
        try {
            if (sentVersion != NOT_STARTED) {
                send(ByteString.EMPTY);
            }
        } finally {
            sending.unlock();
        }
    }

    /** The node has hung up. */
    void disconnected() {
        open = false;
    }

    void end(KindredException cause) {
        sending.lock();
        try {
            if (open) {
                open = false;
                stream.onError(Statuses.toStatus(cause));
            }
        } finally {
            sending.unlock();
        }
    }

    private void send(ByteString change) {
        int start = 0;
        while (open) {
            int end = Math.min(change.size(), start + SLICE_BYTES);
            stream.onNext(StateUpdate.newBuilder()
                    .setSlice(change.substring(start, end))
                    .setMore(end < change.size())
                    .build());
            if (end == change.size()) {
                return;
            }
            start = end;
        }
    }
}
