package dev.kindred.node.membership;

import com.google.common.net.HostAndPort;
import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.internal.FollowRequest;
import dev.kindred.proto.internal.MasterGrpc;
import dev.kindred.proto.internal.StateChange;
import dev.kindred.proto.internal.StateUpdate;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.StateChanges;
import dev.kindred.runtime.time.MonotonicClock;
import io.grpc.Channel;
import io.grpc.Context;
import io.grpc.stub.StreamObserver;
import java.time.Duration;
import java.util.function.Function;

/** One attempt to follow one master. Only the leader sends anything, so the first message marks it as such. */
final class StateStream implements StreamObserver<StateUpdate> {
    private final MonotonicClock clock;
    private final HostAndPort address;
    private final Channel channel;
    private final Listener listener;
    private final Context.CancellableContext lifetime = Context.ROOT.withCancellation();
    private ClusterState state;
    private ByteString partial = ByteString.EMPTY;
    private volatile long heardAtNanos;

    /** Is called on the stream's thread, one call at a time. */
    interface Listener {
        /** The master has said that this is the newest state. */
        void onState(StateStream stream, ClusterState state);

        void onEnd(StateStream stream, KindredException cause);
    }

    StateStream(HostAndPort address, Channel channel, ClusterState held, Listener listener, MonotonicClock clock) {
        this.clock = clock;
        this.heardAtNanos = clock.nanos();
        this.address = address;
        this.channel = channel;
        this.state = held;
        this.listener = listener;
    }

    HostAndPort address() {
        return address;
    }

    void open(FollowRequest.Builder request) {
        FollowRequest follow = request.setVersion(state.version()).build();
        lifetime.run(() -> MasterGrpc.newStub(channel).follow(follow, this));
    }

    /** Makes a call on this stream's master, which is cancelled if the stream ends first. */
    <T> T call(Function<MasterGrpc.MasterBlockingStub, T> call) {
        Context.CancellableContext context = Context.current().withCancellation();
        Context.CancellationListener abandon = ended -> context.cancel(null);
        lifetime.addListener(abandon, Runnable::run);
        Context previous = context.attach();
        try {
            return call.apply(MasterGrpc.newBlockingStub(channel));
        } finally {
            lifetime.removeListener(abandon);
            context.detachAndCancel(previous, null);
        }
    }

    Duration silence() {
        return clock.since(heardAtNanos);
    }

    boolean isSilentFor(Duration length) {
        return silence().compareTo(length) > 0;
    }

    boolean hasEnded() {
        return lifetime.isCancelled();
    }

    void end() {
        lifetime.cancel(null);
    }

    @Override
    public void onNext(StateUpdate update) {
        heardAtNanos = clock.nanos();
        partial = partial.concat(update.getSlice());
        if (update.getMore()) {
            return;
        }
        try {
            state = partial.isEmpty() ? state : StateChanges.apply(state, StateChange.parseFrom(partial));
            partial = ByteString.EMPTY;
            listener.onState(this, state);
        } catch (InvalidProtocolBufferException | RuntimeException e) {
            onError(e);
        }
    }

    @Override
    public void onError(Throwable thrown) {
        end();
        listener.onEnd(this, Statuses.toException(thrown));
    }

    @Override
    public void onCompleted() {
        onError(new KindredException(ErrorCode.NOT_LEADER, "the master ended the stream"));
    }
}
