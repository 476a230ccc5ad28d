package dev.kindred.node.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.IndicesGrpc;
import dev.kindred.proto.v1.RefreshRequest;
import dev.kindred.proto.v1.ShardCounts;
import io.grpc.Context;
import io.grpc.ManagedChannel;
import io.grpc.ServerInterceptors;
import io.grpc.inprocess.InProcessChannelBuilder;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class DirectChannelTest {
    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    private final ManagedChannel streams =
            InProcessChannelBuilder.forName("unused").build();

    @AfterEach
    void stop() {
        timer.shutdownNow();
        streams.shutdownNow();
    }

    @Test
    void runsTheHandlerOnTheCallersThreadAndCopiesNothing() {
        ShardCounts answer = ShardCounts.newBuilder().setTotal(3).build();
        AtomicReference<Thread> ranOn = new AtomicReference<>();
        assertThat(serving(observer -> {
                            ranOn.set(Thread.currentThread());
                            Replies.reply(observer, answer);
                        })
                        .refresh(RefreshRequest.getDefaultInstance()))
                .isSameAs(answer);
        assertThat(ranOn).hasValue(Thread.currentThread());
    }

    @Test
    void aHandlerMayReplyFromAnotherThread() {
        assertThat(serving(observer -> timer.execute(() -> Replies.reply(
                                observer, ShardCounts.newBuilder().setTotal(1).build())))
                        .refresh(RefreshRequest.getDefaultInstance())
                        .getTotal())
                .isOne();
    }

    @Test
    void whatTheHandlerThrowsKeepsItsCategory() {
        assertFails(
                serving(observer -> {
                    throw new KindredException(ErrorCode.DISK_FULL, "no room");
                }),
                ErrorCode.DISK_FULL);
    }

    @Test
    void aBlockedHandlerSeesTheDeadline() {
        assertFails(
                serving(observer -> {
                            CountDownLatch ended = new CountDownLatch(1);
                            Context.current().addListener(context -> ended.countDown(), Runnable::run);
                            Uninterruptibles.awaitUninterruptibly(ended);
                        })
                        .withDeadlineAfter(50, TimeUnit.MILLISECONDS),
                ErrorCode.TIMED_OUT);
    }

    private static void assertFails(IndicesGrpc.IndicesBlockingStub stub, ErrorCode code) {
        assertThatThrownBy(() -> stub.refresh(RefreshRequest.getDefaultInstance()))
                .extracting(thrown -> Statuses.toException(thrown).code())
                .isEqualTo(code);
    }

    private IndicesGrpc.IndicesBlockingStub serving(Consumer<StreamObserver<ShardCounts>> handler) {
        DirectChannel channel = new DirectChannel(streams, timer);
        channel.add(ServerInterceptors.intercept(
                new IndicesGrpc.IndicesImplBase() {
                    @Override
                    public void refresh(RefreshRequest request, StreamObserver<ShardCounts> observer) {
                        handler.accept(observer);
                    }
                },
                new FailureInterceptor()));
        return IndicesGrpc.newBlockingStub(channel);
    }
}
