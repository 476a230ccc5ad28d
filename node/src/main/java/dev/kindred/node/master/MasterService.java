package dev.kindred.node.master;

import com.google.common.collect.Comparators;
import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.internal.FollowRequest;
import dev.kindred.proto.internal.LatestStateRequest;
import dev.kindred.proto.internal.MasterGrpc;
import dev.kindred.proto.internal.MasterRequest;
import dev.kindred.proto.internal.NodeReport;
import dev.kindred.proto.internal.NodeReportResponse;
import dev.kindred.proto.internal.StateUpdate;
import dev.kindred.proto.internal.StateVersion;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.roster.NodeRoster;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.runtime.time.BoundedWait;
import dev.kindred.runtime.time.MonotonicClock;
import io.grpc.Context;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** The internal Master service. Calls are handed to the current leadership, if this node has one. */
final class MasterService extends MasterGrpc.MasterImplBase {
    /** A follower's call is held this long in case an election is under way, so that the winner is followed at once. */
    private static final Duration ELECTION_WAIT = Duration.ofSeconds(1);

    private static final Duration PUBLICATION_WAIT = Duration.ofSeconds(5);
    private static final Duration LONGEST_WAIT = Duration.ofMinutes(1);
    private static final Duration FIRST_POLL = Duration.ofMillis(1);
    private static final Duration LONGEST_POLL = Duration.ofMillis(16);

    private final MonotonicClock clock;
    private final Supplier<Optional<Leadership>> current;

    MasterService(Supplier<Optional<Leadership>> current, MonotonicClock clock) {
        this.clock = clock;
        this.current = current;
    }

    @Override
    public void follow(FollowRequest request, StreamObserver<StateUpdate> observer) {
        poll(() -> current.get().isPresent(), ELECTION_WAIT);
        Leadership leadership = leadership();
        Session session = new Session(request, observer, clock);
        Context call = Context.current();
        ((ServerCallStreamObserver<StateUpdate>) observer).setOnCancelHandler(() -> {
            session.disconnected();
            leadership.wake();
        });
        leadership
                .enqueue("", state -> {
                    // A call that waited while the leader was paused must not displace the node's live session.
                    if (call.isCancelled()) {
                        return state;
                    }
                    ClusterState joined = NodeRoster.join(
                            state, request.getProfile(), request.getClusterUuid(), System.currentTimeMillis());
                    leadership.sessions().add(session);
                    return joined;
                })
                .exceptionally(failure -> {
                    session.end(Statuses.toException(failure));
                    return ClusterState.EMPTY;
                });
    }

    @Override
    public void report(NodeReport report, StreamObserver<NodeReportResponse> observer) {
        Leadership leadership = leadership();
        if (leadership.sessions().of(report).receive(report)) {
            leadership.wake();
        }
        Replies.reply(observer, NodeReportResponse.getDefaultInstance());
    }

    @Override
    public void submit(MasterRequest request, StreamObserver<StateVersion> observer) {
        Leadership leadership = leadership();
        ClusterState state =
                await(leadership.enqueue(request.getRequestId(), before -> MasterRequests.decide(before, request)));
        poll(() -> leadership.sessions().allHold(state), PUBLICATION_WAIT);
        Replies.reply(
                observer, StateVersion.newBuilder().setVersion(state.version()).build());
    }

    @Override
    public void latest(LatestStateRequest request, StreamObserver<StateVersion> observer) {
        if (request.getConfirmNodes()
                && !poll(() -> leadership().sessions().confirms(leadership().state()), LONGEST_WAIT)) {
            throw new KindredException(ErrorCode.TIMED_OUT, "some nodes are neither heard from nor lost yet");
        }
        ClusterState state = await(leadership().enqueue("", UnaryOperator.identity()));
        Replies.reply(
                observer, StateVersion.newBuilder().setVersion(state.version()).build());
    }

    private Leadership leadership() {
        return current.get().orElseThrow(() -> Sessions.notLeader("this node does not lead the masters"));
    }

    private static ClusterState await(CompletableFuture<ClusterState> decided) {
        Context.CancellationListener giveUp = context ->
                decided.completeExceptionally(new KindredException(ErrorCode.CANCELLED, "the caller has gone"));
        Context.current().addListener(giveUp, Runnable::run);
        try {
            return decided.join();
        } catch (CompletionException e) {
            throw Statuses.toException(e);
        } finally {
            Context.current().removeListener(giveUp);
        }
    }

    /** These conditions also come true through time alone, so there is no event to wait on. */
    private boolean poll(BooleanSupplier condition, Duration timeout) {
        BoundedWait wait = BoundedWait.atMost(timeout, clock);
        for (Duration pause = FIRST_POLL;
                !condition.getAsBoolean();
                pause = Comparators.min(pause.multipliedBy(2), LONGEST_POLL)) {
            if (wait.isOver()) {
                return false;
            }
            BoundedWait.checkCaller();
            clock.sleep(pause);
        }
        return true;
    }
}
