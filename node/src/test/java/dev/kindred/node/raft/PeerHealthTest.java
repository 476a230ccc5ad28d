package dev.kindred.node.raft;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class PeerHealthTest {
    private final PeerHealth health = new PeerHealth(0);
    private long nanos;

    @Test
    void aNodeIsSilentAfterTwoSecondsAndUpWithItsNextAnswer() {
        health.answered();
        rounds(4, PeerHealth.HEARTBEAT_INTERVAL);
        assertThat(health.state()).isEqualTo(PeerHealth.State.UP);
        rounds(1, PeerHealth.HEARTBEAT_INTERVAL);
        assertThat(health.state()).isEqualTo(PeerHealth.State.SILENT);
        health.answered();
        assertThat(health.isDown()).isFalse();
    }

    @Test
    void theListenersOwnStallsAreNotHeldAgainstTheNode() {
        health.answered();
        rounds(3, Duration.ofMinutes(1));
        assertThat(health.state()).isEqualTo(PeerHealth.State.UP);
    }

    @Test
    void oneResetConnectionIsNoDeathButTwoAre() {
        health.answered();
        health.failed();
        assertThat(health.isDown()).isFalse();
        health.answered();
        health.failed();
        assertThat(health.isDown()).isFalse();
        health.failed();
        assertThat(health.state()).isEqualTo(PeerHealth.State.GONE);
    }

    private void rounds(int count, Duration apart) {
        for (int i = 0; i < count; i++) {
            nanos += apart.toNanos();
            health.round(nanos);
        }
    }
}
