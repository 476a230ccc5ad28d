package dev.kindred.node.raft;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** Tells a member that has stopped advancing from one that is only idle, or slow. For one thread. */
final class StallDetector {
    static final Duration WITHOUT_LEADER = Duration.ofSeconds(10);

    /** Long enough for the largest command on a busy machine. */
    static final Duration WITHOUT_PROGRESS = Duration.ofSeconds(30);

    /** A longer gap between samples means that the whole process was paused, which says nothing about the member. */
    private static final long LONGEST_STEP_NANOS = TimeUnit.SECONDS.toNanos(2);

    private long lastNanos;
    private long lastAppliedIndex = Long.MIN_VALUE;
    private long leaderlessNanos;
    private long stuckNanos;

    /** @param expectedIndex the last entry that the member knows it should come to apply */
    record Sample(long nanos, boolean hasLeader, long appliedIndex, long committedIndex, long expectedIndex) {}

    /** Takes the next sample, and says what is wrong, if anything. */
    Optional<String> observe(Sample sample) {
        long stepNanos = Math.clamp(sample.nanos() - lastNanos, 0, LONGEST_STEP_NANOS);
        boolean stuck = sample.appliedIndex() == lastAppliedIndex && sample.appliedIndex() < sample.expectedIndex();
        leaderlessNanos = sample.hasLeader() ? 0 : leaderlessNanos + stepNanos;
        stuckNanos = stuck ? stuckNanos + stepNanos : 0;
        lastNanos = sample.nanos();
        lastAppliedIndex = sample.appliedIndex();
        if (leaderlessNanos > WITHOUT_LEADER.toNanos()) {
            return Optional.of("hears no leader");
        }
        if (stuckNanos > WITHOUT_PROGRESS.toNanos()) {
            return Optional.of("has stopped advancing: entry " + (sample.appliedIndex() + 1)
                    + (sample.appliedIndex() < sample.committedIndex()
                            ? " is taking long to apply"
                            : " has not reached its log, or is not committed"));
        }
        return Optional.empty();
    }
}
