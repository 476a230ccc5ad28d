package dev.kindred.node.search;

import dev.kindred.engine.budget.JoinWork;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;

/** What the joins of a node's searches have done since it started. Thread-safe. */
public final class JoinTally {
    private final Map<Kind, Sums> byKind = new ConcurrentHashMap<>();
    private final LongAdder firstRounds = new LongAdder();
    private final LongAdder furtherRounds = new LongAdder();

    private record Kind(String join, JoinWork.Side side) {}

    private record Sums(LongAdder runs, LongAdder documents, LongAdder nanos) {}

    /** The sums of the runs of one join query from one side. */
    public record Total(String join, JoinWork.Side side, long runs, long documents, long nanos) {}

    void add(List<JoinWork> runs) {
        for (JoinWork work : runs) {
            Sums sums = byKind.computeIfAbsent(
                    new Kind(work.join(), work.side()),
                    kind -> new Sums(new LongAdder(), new LongAdder(), new LongAdder()));
            sums.runs().increment();
            sums.documents().add(work.documents());
            sums.nanos().add(work.nanos());
        }
    }

    /** Counts a shard's round of {@code top_children}, the first being number 1. */
    void addRound(int number) {
        (number <= 1 ? firstRounds : furtherRounds).increment();
    }

    public List<Total> totals() {
        List<Total> totals = new ArrayList<>();
        byKind.forEach((kind, sums) -> totals.add(new Total(
                kind.join(),
                kind.side(),
                sums.runs().sum(),
                sums.documents().sum(),
                sums.nanos().sum())));
        return totals;
    }

    public long firstRounds() {
        return firstRounds.sum();
    }

    public long furtherRounds() {
        return furtherRounds.sum();
    }
}
