package dev.kindred.node.raft;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.node.raft.PeerHealth.State;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PeerHealthTest {
    private final PeerHealth health = new PeerHealth(0);
    private long nanos;

    @BeforeEach
    void connect() {
        health.answered(TimeUnit.SECONDS.toNanos(3));
    }

    @Test
    void aNodeIsSilentAfterTwoSecondsLostAfterFiveAndUpWithItsNextAnswer() {
        assertThat(after(4)).isEqualTo(State.UP);
        assertThat(after(1)).isEqualTo(State.SILENT);
        assertThat(after(5)).isEqualTo(State.SILENT);
        assertThat(after(1)).isEqualTo(State.LOST);
        health.answered(TimeUnit.SECONDS.toNanos(5));
        assertThat(after(4)).isEqualTo(State.UP);
        assertThat(after(1)).isEqualTo(State.SILENT);
    }

    @Test
    void theListenersOwnStallsAreNotHeldAgainstTheNode() {
        for (int stall = 0; stall < 3; stall++) {
            nanos += TimeUnit.MINUTES.toNanos(1);
            health.round(nanos);
        }
        assertThat(health.state()).isEqualTo(State.UP);
    }

    @Test
    void aNodeThatHasBeenSlowIsGivenLongerForAWhile() {
        health.answered(TimeUnit.SECONDS.toNanos(1));
        assertThat(after(10)).isEqualTo(State.UP);
        for (int round = 0; round < 60; round++) {
            health.answered(0);
            after(1);
        }
        assertThat(after(4)).isEqualTo(State.SILENT);
    }

    @Test
    void otherMessagesKeepANodeUpButDoNotBringItBack() {
        for (int round = 0; round < 20; round++) {
            health.heard();
            assertThat(after(1)).isEqualTo(State.UP);
        }
        assertThat(after(4)).isEqualTo(State.SILENT);
        health.heard();
        assertThat(health.state()).isEqualTo(State.SILENT);
    }

    @Test
    void oneResetConnectionIsNoDeathButTwoAre() {
        health.failed();
        health.answered(0);
        health.failed();
        assertThat(health.isDown()).isFalse();
        health.failed();
        assertThat(health.state()).isEqualTo(State.LOST);
    }

    private State after(int rounds) {
        for (int i = 0; i < rounds; i++) {
            nanos += PeerHealth.HEARTBEAT_INTERVAL.toNanos();
            health.round(nanos);
        }
        return health.state();
    }
}
