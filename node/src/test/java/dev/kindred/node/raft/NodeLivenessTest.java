package dev.kindred.node.raft;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.net.InetAddresses;
import dev.kindred.runtime.time.ManualClock;
import java.io.IOException;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** The peer accepts connections and never answers, as a paused process does. */
class NodeLivenessTest {
    private final ManualClock clock = new ManualClock();

    @Test
    void aSilentNodeIsDownThenLostAndIsForgottenOnceNobodyAsks() throws IOException {
        try (ServerSocket paused = new ServerSocket(0, 50, InetAddresses.forString("127.0.0.1"));
                NodeLiveness liveness =
                        new NodeLiveness(new RaftSettings("self", "127.0.0.1", 0, null), () -> {}, peer -> {}, clock)) {
            List<String> reported = new CopyOnWriteArrayList<>();
            liveness.onDown(reported::add);
            liveness.watch(new Member("paused", "127.0.0.1", paused.getLocalPort()));

            runRounds(liveness, 4);
            assertThat(liveness.isDown("paused")).isFalse();
            runRounds(liveness, 1);
            assertThat(liveness.isDown("paused")).isTrue();
            assertThat(liveness.isLost("paused")).isFalse();
            assertThat(reported).containsExactly("paused");
            runRounds(liveness, 6);
            assertThat(liveness.isLost("paused")).isTrue();

            clock.sleep(Duration.ofSeconds(30));
            liveness.round();
            assertThat(liveness.isDown("paused")).isFalse();
        }
    }

    private void runRounds(NodeLiveness liveness, int rounds) {
        for (int round = 0; round < rounds; round++) {
            clock.sleep(PeerHealth.HEARTBEAT_INTERVAL);
            liveness.round();
        }
    }
}
