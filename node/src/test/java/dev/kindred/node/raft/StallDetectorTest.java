package dev.kindred.node.raft;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class StallDetectorTest {
    private final StallDetector detector = new StallDetector();
    private long nanos;

    @Test
    void anIdleMemberIsWell() {
        assertThat(observe(600, true, 7, 7, 7)).isEmpty();
    }

    @Test
    void aMemberThatLagsButAdvancesIsWell() {
        for (int applied = 0; applied < 20; applied++) {
            assertThat(observe(20, true, applied, 1_000, 1_000)).isEmpty();
        }
    }

    @Test
    void aMemberThatIsSentNothingIsStalledUntilItAdvances() {
        assertThat(observe(29, true, 7, 7, 9)).isEmpty();
        assertThat(observe(3, true, 7, 7, 9)).get().asString().contains("entry 8 has not reached its log");
        assertThat(observe(1, true, 8, 8, 9)).isEmpty();
    }

    @Test
    void aMemberThatHangsInAnEntryIsStalled() {
        assertThat(observe(32, true, 7, 9, 9)).get().asString().contains("entry 8 is taking long to apply");
    }

    @Test
    void anElectionIsNoStallButLastingSilenceIs() {
        assertThat(observe(5, false, 7, 7, 7)).isEmpty();
        assertThat(observe(6, false, 7, 7, 7)).contains("hears no leader");
        assertThat(observe(1, true, 7, 7, 7)).isEmpty();
    }

    @Test
    void aPauseOfTheWholeProcessDoesNotCount() {
        observe(2, false, 7, 9, 9);
        nanos += TimeUnit.MINUTES.toNanos(5);
        assertThat(observe(1, false, 7, 9, 9)).isEmpty();
    }

    private Optional<String> observe(int seconds, boolean hasLeader, long applied, long committed, long expected) {
        Optional<String> stall = Optional.empty();
        for (int i = 0; i < seconds; i++) {
            nanos += TimeUnit.SECONDS.toNanos(1);
            stall = detector.observe(new StallDetector.Sample(nanos, hasLeader, applied, committed, expected));
        }
        return stall;
    }
}
