package dev.kindred.node.raft;

import com.google.common.collect.Comparators;
import dev.kindred.runtime.time.MonotonicClock;
import java.time.Duration;
import java.util.random.RandomGenerator;

/** Spaces out a member's attempts to be elected, further apart each time. For one thread. */
final class CampaignPacing {
    private static final Duration FIRST_PAUSE = Duration.ofMillis(30);
    private static final Duration LONGEST_PAUSE = Duration.ofMillis(500);
    private static final Duration FIRST_ELECTION_TIME = Duration.ofMillis(700);
    private static final Duration LONGEST_ELECTION_TIME = Duration.ofSeconds(5);

    private final MonotonicClock clock;
    private final RandomGenerator random;
    private Duration pause = FIRST_PAUSE;
    private Duration electionTime = FIRST_ELECTION_TIME;

    CampaignPacing(MonotonicClock clock, RandomGenerator random) {
        this.clock = clock;
        this.random = random;
    }

    /** How long after a vote the member starts no election, so that the one under way can finish. */
    Duration electionTime() {
        return electionTime;
    }

    /** Notes that the member has stood for election. If it must again, that one gets twice the time. */
    void campaigned() {
        electionTime = Comparators.min(electionTime.multipliedBy(2), LONGEST_ELECTION_TIME);
    }

    /** Sleeps until the next attempt. The length is random, so that members do not keep splitting the vote. */
    void pause() {
        long pauseMillis = pause.toMillis();
        clock.sleep(Duration.ofMillis(random.nextLong(pauseMillis / 2, pauseMillis)));
        pause = Comparators.min(pause.multipliedBy(3).dividedBy(2), LONGEST_PAUSE);
    }
}
