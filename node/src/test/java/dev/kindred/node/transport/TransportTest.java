package dev.kindred.node.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.util.concurrent.ListenableFuture;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.node.Network;
import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.internal.HelloRequest;
import dev.kindred.proto.internal.HelloResponse;
import dev.kindred.proto.internal.PeerGrpc;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.IndicesGrpc;
import dev.kindred.proto.v1.RefreshRequest;
import dev.kindred.proto.v1.ShardCounts;
import dev.kindred.runtime.memory.HeapPlan;
import dev.kindred.runtime.memory.HeapPool;
import dev.kindred.runtime.memory.RequestBudget;
import io.grpc.Channel;
import io.grpc.stub.StreamObserver;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A port under more calls than it has threads for. */
class TransportTest {
    private final Semaphore entered = new Semaphore(0);
    private final CountDownLatch gate = new CountDownLatch(1);

    @Test
    void refusesClientsBeyondItsLimitWhileNodesStillGetThrough() throws Exception {
        Network network = Network.freeLoopbackPorts();
        try (Transport transport = new Transport(
                new InetSocketAddress(network.host(), network.grpcPort()),
                null,
                RequestBudget.of(HeapPlan.ofJvm(), HeapPool.unlimited()))) {
            transport.addPublic(new BlockingRefresh().bindService());
            transport.add(new Greeter());
            transport.listen();
            Channel channel = transport.to(network.grpcAddress());
            IndicesGrpc.IndicesFutureStub client = IndicesGrpc.newFutureStub(channel);
            List<ListenableFuture<ShardCounts>> held = Stream.generate(
                            () -> client.refresh(RefreshRequest.getDefaultInstance()))
                    .limit(Transport.MAX_CLIENT_CALLS)
                    .toList();
            entered.acquire(held.size());

            assertThatThrownBy(client.refresh(RefreshRequest.getDefaultInstance())::get)
                    .extracting(thrown -> Statuses.toException(thrown).code())
                    .isEqualTo(ErrorCode.OVERLOADED);
            assertThat(PeerGrpc.newBlockingStub(channel)
                            .hello(HelloRequest.getDefaultInstance())
                            .getClusterUuid())
                    .isEqualTo("here");

            gate.countDown();
            for (ListenableFuture<ShardCounts> call : held) {
                assertThat(call.get().getTotal()).isOne();
            }
            assertThat(client.refresh(RefreshRequest.getDefaultInstance()).get().getTotal())
                    .isOne();
        } finally {
            gate.countDown();
        }
    }

    @Test
    void tasksBeyondTheThreadsWaitAndAreNotLost() throws InterruptedException {
        CallThreads threads = new CallThreads(2);
        Set<Thread> used = ConcurrentHashMap.newKeySet();
        for (int i = 0; i < 20; i++) {
            threads.execute(() -> {
                used.add(Thread.currentThread());
                Uninterruptibles.awaitUninterruptibly(gate);
                entered.release();
            });
        }
        gate.countDown();
        entered.acquire(20);
        assertThat(used).hasSize(2);
    }

    private final class BlockingRefresh extends IndicesGrpc.IndicesImplBase {
        @Override
        public void refresh(RefreshRequest request, StreamObserver<ShardCounts> observer) {
            entered.release();
            Uninterruptibles.awaitUninterruptibly(gate);
            Replies.reply(observer, ShardCounts.newBuilder().setTotal(1).build());
        }
    }

    private static final class Greeter extends PeerGrpc.PeerImplBase {
        @Override
        public void hello(HelloRequest request, StreamObserver<HelloResponse> observer) {
            Replies.reply(
                    observer, HelloResponse.newBuilder().setClusterUuid("here").build());
        }
    }
}
