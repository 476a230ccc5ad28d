package dev.kindred.node.data;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.node.data.LeaseTimer.Validity;
import dev.kindred.proto.internal.LeaseGrant;
import dev.kindred.runtime.time.ManualClock;
import java.time.Duration;
import java.util.Random;
import org.junit.jupiter.api.Test;

class LeaseTimingTest {
    private final ManualClock leaderClock = new ManualClock();
    private final ManualClock holderClock = new ManualClock();
    private final LeaseHolders holders = new LeaseHolders(leaderClock);
    private final LeaseTimer timer = new LeaseTimer(holderClock);

    @Test
    void aLeaseIsRenewedAtHalfTimeAndEndsAfterASecond() {
        long asked = holderClock.nanos();
        holderClock.advanceMillis(500);
        assertThat(timer.validity(asked)).isEqualTo(Validity.FRESH);
        holderClock.advanceMillis(499);
        assertThat(timer.validity(asked)).isEqualTo(Validity.DUE_FOR_RENEWAL);
        holderClock.advanceMillis(1);
        assertThat(timer.validity(asked)).isEqualTo(Validity.EXPIRED);
    }

    @Test
    void theLeaderHonoursALeaseForAsLongAsAHolderWithASlowClockUsesIt() {
        Random random = new Random(1);
        for (int lease = 0; lease < 500; lease++) {
            double holderSpeed = random.nextDouble(0.91, 1.1);
            long asked = holderClock.nanos();
            pass(random.nextInt(20), holderSpeed);
            holders.extend("holder");
            while (timer.validity(asked) != Validity.EXPIRED) {
                assertThat(holders.current()).containsKey("holder");
                pass(random.nextInt(30), holderSpeed);
            }
        }
    }

    @Test
    void anUnreachableHolderIsWaitedForUntilItsLeaseEndsAndNoLonger() {
        long granted = leaderClock.nanos();
        holders.extend("holder");
        leaderClock.advanceMillis(300);

        holders.sleepUntil(holders.current().get("holder"));

        assertThat(leaderClock.since(granted)).isEqualTo(Duration.ofMillis(1_100));
        assertThat(holders.current()).isEmpty();
    }

    @Test
    void aCopyMayLagBehindWritesForTenSecondsButNeverBehindARefresh() {
        assertThat(timer.requiredIndex(grant(100), 10)).isEqualTo(7);
        holderClock.advanceMillis(10_000);
        assertThat(timer.requiredIndex(grant(200), 50)).isEqualTo(7);
        holderClock.advanceMillis(1);
        assertThat(timer.requiredIndex(grant(300), 60)).isEqualTo(100);
        assertThat(timer.requiredIndex(grant(400), 100)).isEqualTo(7);
    }

    private void pass(int millis, double holderSpeed) {
        leaderClock.advanceMillis(millis);
        holderClock.sleep(Duration.ofNanos((long) (millis * 1e6 * holderSpeed)));
    }

    private static LeaseGrant grant(long leadersIndex) {
        return LeaseGrant.newBuilder()
                .setLogIndex(leadersIndex)
                .setRefreshIndex(7)
                .build();
    }
}
