package dev.kindred.coordinator.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.runtime.time.ManualClock;
import io.grpc.Channel;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** For how long a coordinator retries, and shuns a node. Each failed call takes five seconds of a manual clock. */
final class RetryTimeTest {
    private final FakeNodes nodes = new FakeNodes();
    private final ManualClock clock = new ManualClock();
    private final long startNanos = clock.nanos();

    @AutoClose
    private final Cluster cluster =
            new Cluster(FakeNodes.profile("front"), nodes.view, nodes, nodes, node -> true, clock);

    @Test
    void aLeaderIsSoughtForThirtySecondsAfterTheFirstFailure() {
        assertThatThrownBy(() -> cluster.onLeader(FakeNodes.SHARD, this::failSlowly))
                .hasMessageContaining("has no leader");

        assertThat(clock.since(startNanos)).isEqualTo(Duration.ofSeconds(5 + 30));
    }

    @Test
    void aReadThatHasTriedEveryCopyIsNotRetriedAfterTenSeconds() {
        assertThatThrownBy(() -> cluster.onAnyCopy(FakeNodes.SHARD, Preference.ANY, this::failSlowly))
                .hasMessageContaining("no copy that can serve");

        assertThat(clock.since(startNanos)).isEqualTo(Duration.ofSeconds(3 * 5));
    }

    @Test
    void aNodeThatDidNotAnswerIsShunnedForFiveSeconds() {
        Preference fixed = Preference.parse("session");
        String usual = read(fixed);
        nodes.down.add(usual);
        assertThat(read(fixed)).isNotEqualTo(usual);

        nodes.down.clear();
        clock.advanceMillis(4_999);
        assertThat(read(fixed)).isNotEqualTo(usual);
        clock.advanceMillis(1);
        assertThat(read(fixed)).isEqualTo(usual);
    }

    private String read(Preference preference) {
        return cluster.onAnyCopy(FakeNodes.SHARD, preference, nodes::read).nodeId();
    }

    private String failSlowly(Channel channel) {
        clock.advanceMillis(5_000);
        throw new KindredException(ErrorCode.SHARD_UNAVAILABLE, channel.authority() + " is starting");
    }
}
