package dev.kindred.node.raft;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.runtime.time.ManualClock;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class CampaignPacingTest {
    private final ManualClock clock = new ManualClock();
    private final CampaignPacing pacing = new CampaignPacing(clock, new Random(1));

    @Test
    void eachElectionGetsTwiceTheTimeUpToFiveSeconds() {
        List<Long> millis = new ArrayList<>();
        for (int election = 0; election < 5; election++) {
            millis.add(pacing.electionTime().toMillis());
            pacing.campaigned();
        }

        assertThat(millis).containsExactly(700L, 1_400L, 2_800L, 5_000L, 5_000L);
    }

    @Test
    void pausesStartShortAndGrowToHalfASecondAtRandom() {
        List<Long> millis = new ArrayList<>();
        for (int attempt = 0; attempt < 20; attempt++) {
            long before = clock.nanos();
            pacing.pause();
            millis.add(clock.since(before).toMillis());
        }

        assertThat(millis.getFirst()).isBetween(15L, 30L);
        assertThat(millis.subList(10, 20)).allMatch(pause -> pause >= 250 && pause < 500);
        assertThat(millis.subList(10, 20).stream().distinct()).hasSizeGreaterThan(1);
    }
}
