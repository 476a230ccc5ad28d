package dev.kindred.node.raft;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The entries that a member must not apply for now, remembered while it restarts. It never skips one on its own: it
 * stops there until the log brings a {@link SkipDecision}, or a peer's snapshot takes it past the entry.
 */
final class PoisonEntries {
    private static final Logger LOG = LoggerFactory.getLogger(PoisonEntries.class);

    /** Each on freshly verified files. */
    private static final int ATTEMPTS = 3;

    private final String group;
    private final Map<LogPosition, Integer> failures = new ConcurrentHashMap<>();
    private final List<SkipDecision> expected = new CopyOnWriteArrayList<>();

    PoisonEntries(String group) {
        this.group = group;
    }

    void noteFailure(LogPosition position, PoisonException failure) {
        if (failures.merge(position, 1, Integer::sum) == ATTEMPTS) {
            LOG.error(
                    "Group [{}] has failed {} times to apply entry {}, and stops there",
                    group,
                    ATTEMPTS,
                    position.index(),
                    failure);
        }
    }

    /** Sets the decisions that lie in the log, so that a replay skips an entry even if this version could apply it. */
    void expect(List<SkipDecision> logged) {
        expected.clear();
        expected.addAll(logged);
    }

    /** Forgets the decisions on an entry that a later, committed one has settled. */
    void settle(LogPosition skipped, LogPosition committed) {
        expected.removeIf(decision -> decision.skipped().equals(skipped) && decision.isSettledBy(committed));
    }

    boolean hasFailed(LogPosition position) {
        return !failures.isEmpty() && failures.getOrDefault(position, 0) >= ATTEMPTS;
    }

    boolean holdsBack(LogPosition position) {
        return hasFailed(position)
                || (!expected.isEmpty()
                        && expected.stream()
                                .anyMatch(decision -> decision.skipped().equals(position)));
    }
}
