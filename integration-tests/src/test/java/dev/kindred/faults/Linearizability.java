package dev.kindred.faults;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Decides whether the history of one compare-and-set register is linearizable, by searching for an order of its
 * operations that respects both real time and the register (the algorithm of Wing and Gong, with Lowe's cache).
 */
final class Linearizability {
    /** The end of an operation whose answer never came: it may take effect at any later time, or never. */
    static final long NEVER = Long.MAX_VALUE;

    private Linearizability() {}

    sealed interface Operation {
        long start();

        long end();
    }

    record Read(long start, long end, long value) implements Operation {}

    record Swap(long start, long end, long expected, long value) implements Operation {}

    /** A swap that was refused because the register held something else. */
    record Conflict(long start, long end, long expected) implements Operation {}

    private record State(BitSet done, long value) {}

    static boolean holds(long initialValue, Collection<Operation> history) {
        List<Operation> operations = history.stream()
                .sorted(Comparator.comparingLong(Operation::start))
                .toList();
        Set<State> seen = new HashSet<>();
        Deque<State> open = new ArrayDeque<>(List.of(new State(new BitSet(), initialValue)));
        while (!open.isEmpty()) {
            State state = open.pop();
            long horizon = earliestEnd(operations, state.done());
            if (horizon == NEVER) {
                return true;
            }
            successors(operations, state, horizon).stream().filter(seen::add).forEach(open::push);
        }
        return false;
    }

    private static long earliestEnd(List<Operation> operations, BitSet done) {
        long earliest = NEVER;
        for (int i = done.nextClearBit(0);
                i < operations.size() && operations.get(i).start() <= earliest;
                i = done.nextClearBit(i + 1)) {
            earliest = Math.min(earliest, operations.get(i).end());
        }
        return earliest;
    }

    /** An operation may come next if it began before every other one that is left has ended. */
    private static List<State> successors(List<Operation> operations, State state, long horizon) {
        List<State> next = new ArrayList<>();
        BitSet done = state.done();
        for (int i = done.nextClearBit(0);
                i < operations.size() && operations.get(i).start() <= horizon;
                i = done.nextClearBit(i + 1)) {
            Operation operation = operations.get(i);
            boolean fits = switch (operation) {
                case Read read -> read.value() == state.value();
                case Swap swap -> swap.expected() == state.value();
                case Conflict conflict -> conflict.expected() != state.value();
            };
            if (!fits) {
                continue;
            }
            BitSet after = (BitSet) done.clone();
            after.set(i);
            if (operation instanceof Swap swap) {
                next.add(new State(after, swap.value()));
            } else {
                // It changes nothing, so taking it now rules out no order.
                return List.of(new State(after, state.value()));
            }
        }
        return next;
    }
}
