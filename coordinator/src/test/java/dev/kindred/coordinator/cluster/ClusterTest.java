package dev.kindred.coordinator.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.LatestStateRequest;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.runtime.threads.Background;
import dev.kindred.runtime.threads.Outcome;
import dev.kindred.runtime.threads.Scatter;
import dev.kindred.runtime.time.BoundedWait;
import dev.kindred.runtime.time.MonotonicClock;
import io.grpc.Context;
import java.time.Duration;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A coordinator's calls when nodes fail and no master is there to say so. */
final class ClusterTest {
    private final FakeNodes nodes = new FakeNodes();

    @AutoClose
    private final Cluster cluster =
            new Cluster(FakeNodes.profile("front"), nodes.view, nodes, nodes, node -> false, MonotonicClock.SYSTEM);

    @Test
    void findsALeaderThatTheStateDoesNotKnowOf() {
        nodes.elected = "c";

        assertThat(cluster.onLeader(FakeNodes.SHARD, nodes::write)).isEqualTo("c");
    }

    @Test
    void abandonsAPausedLeaderOnceAnotherIsElected() {
        nodes.paused.add("a");
        nodes.elected = "b";

        assertThat(cluster.onLeader(FakeNodes.SHARD, nodes::write)).isEqualTo("b");
    }

    @Test
    void doesNotRepeatACallThatTheShardRefused() {
        AtomicInteger calls = new AtomicInteger();

        assertThatThrownBy(() -> cluster.onLeader(FakeNodes.SHARD, channel -> {
                    throw new KindredException(ErrorCode.OVERLOADED, "refusal " + calls.incrementAndGet());
                }))
                .hasMessage("refusal 1");
    }

    @Test
    void doesNotPassOnARefusalOnceAnEarlierAttemptMayHaveTakenEffect() {
        Iterator<ErrorCode> failures = List.of(ErrorCode.NOT_LEADER, ErrorCode.OVERLOADED, ErrorCode.DISK_FULL)
                .iterator();
        String answer = cluster.onLeader(FakeNodes.SHARD, channel -> {
            if (failures.hasNext()) {
                throw new KindredException(failures.next(), "not now");
            }
            return "applied once";
        });
        assertThat(answer).isEqualTo("applied once");
    }

    @Test
    void scattersOnTheCallersThreadWhenNoHelperIsFree() {
        CountDownLatch done = new CountDownLatch(1);
        try {
            int busy = 0;
            while (Background.tryStart(() -> Uninterruptibles.awaitUninterruptibly(done))) {
                busy++;
            }
            assertThat(busy).isPositive();
            assertThat(Scatter.all(List.of(1, 2, 3), item -> 2 * item)).containsExactly(2, 4, 6);
        } finally {
            done.countDown();
        }
    }

    @Test
    void failsAReadOverFromDeadAndPausedCopies() {
        nodes.down.add("a");
        nodes.paused.add("b");

        assertThat(cluster.onAnyCopy(FakeNodes.SHARD, Preference.parse("_prefer_nodes:a,b"), nodes::read)
                        .nodeId())
                .isEqualTo("c");
    }

    @Test
    void failsAReadThatNoCopyCanServe() {
        nodes.down.addAll(List.of("a", "b", "c"));

        assertThatThrownBy(() -> cluster.onAnyCopy(FakeNodes.SHARD, Preference.ANY, nodes::read))
                .hasMessageContaining("shard [books][0] has no copy that can serve reads");
    }

    @Test
    void keepsEachCustomPreferenceToOneCopyAndSpreadsThem() {
        Set<String> used = new HashSet<>();
        for (int session = 0; session < 30; session++) {
            String first = read("session" + session);
            assertThat(read("session" + session)).isEqualTo(first);
            used.add(first);
        }

        assertThat(used).hasSize(3);
        assertThat(List.of(read("_primary"), read("_shards:0|_only_nodes:c"))).containsExactly("a", "c");
        assertThat(read("_replica")).isNotEqualTo("a");
    }

    @Test
    void passesCancellationToEveryCallOfAScatter() throws Exception {
        nodes.paused.addAll(List.of("a", "b", "c"));
        CountDownLatch underWay = new CountDownLatch(3);
        try (Context.CancellableContext request = Context.current().withCancellation();
                ExecutorService caller = Executors.newVirtualThreadPerTaskExecutor()) {
            Future<List<Outcome<String>>> outcomes =
                    caller.submit(request.wrap(() -> Scatter.each(List.of("a", "b", "c"), id -> {
                        underWay.countDown();
                        return cluster.onNode(id, nodes::read);
                    })));
            underWay.await();
            request.cancel(null);

            assertThat(outcomes.get())
                    .allMatch(outcome -> outcome instanceof Outcome.Failed<String> failed
                            && failed.failure().code() == ErrorCode.CANCELLED);
        }
    }

    @Test
    void namesTheMissingMajorityWhenAWaitForTheMastersEnds() {
        assertThatThrownBy(() -> cluster.latestState(
                        LatestStateRequest.getDefaultInstance(), BoundedWait.atMost(Duration.ofMillis(20))))
                .hasMessageContaining("cannot reach a majority of the masters");
    }

    private String read(String preference) {
        return cluster.onAnyCopy(FakeNodes.SHARD, Preference.parse(preference), nodes::read)
                .value();
    }
}
