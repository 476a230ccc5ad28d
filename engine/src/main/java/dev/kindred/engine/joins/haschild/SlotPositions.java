package dev.kindred.engine.joins.haschild;

import com.carrotsearch.hppc.IntIntHashMap;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.joins.matches.Pairs;
import dev.kindred.engine.joins.plan.JoinContext;
import java.util.Arrays;

/** Numbers slots from 0 in the order they are met: in a borrowed array if many will be, else in a hash table. */
sealed interface SlotPositions {

    /** An array is faster if at least one slot in this many may be touched. */
    int MAX_SLOTS_PER_MATCH = 128;

    /** An array for more slots than this is used only if a hash table would be no smaller. */
    int MAX_SLOTS_FOR_SPEED = 1 << 22;

    static SlotPositions forMatches(long expectedMatches, int slotLimit, SearchAccount account) {
        boolean faster = expectedMatches > slotLimit / MAX_SLOTS_PER_MATCH && slotLimit <= MAX_SLOTS_FOR_SPEED;
        boolean smaller = expectedMatches * Sparse.BYTES_PER_SLOT > (long) slotLimit * Integer.BYTES;
        return faster || smaller ? new Dense(slotLimit, account) : new Sparse((int) expectedMatches, account);
    }

    /** Writes the position of each of some slots, and returns how many different slots have been met so far. */
    int assign(int[] slots, int count, int[] positions);

    /** Gives the memory back, at a cost in proportion to the slots that were met, which are the keys of the pairs. */
    void release(Pairs metSlots);

    final class Dense implements SlotPositions {
        /** Past one touched slot in a cache line, clearing everything is faster than picking them out. */
        private static final int SLOTS_PER_CACHE_LINE = 16;

        private final SearchAccount account;

        /** For each slot, one more than its position, or 0. */
        private final int[] cells;

        private int size;

        private Dense(int slotLimit, SearchAccount account) {
            this.account = account;
            this.cells = account.borrowZeros(slotLimit, JoinContext.PARENTS_PURPOSE);
        }

        @Override
        public int assign(int[] slots, int count, int[] positions) {
            int met = size;
            for (int index = 0; index < count; index++) {
                int cell = cells[slots[index]];
                int allOnesIfNew = (cell - 1) >> (Integer.SIZE - 1);
                met -= allOnesIfNew;
                cell |= met & allOnesIfNew;
                cells[slots[index]] = cell;
                positions[index] = cell - 1;
            }
            size = met;
            return met;
        }

        @Override
        public void release(Pairs metSlots) {
            if (metSlots.size() > cells.length / SLOTS_PER_CACHE_LINE) {
                Arrays.fill(cells, 0);
            } else {
                for (int index = 0; index < metSlots.size(); index++) {
                    cells[metSlots.key(index)] = 0;
                }
            }
            account.returnZeros(cells);
        }
    }

    final class Sparse implements SlotPositions {
        /** An entry takes 8 bytes, in a table that may be only three eighths full. */
        private static final long BYTES_PER_SLOT = 22;

        private final SearchAccount account;
        private final IntIntHashMap known;
        private long reservedSlots;

        private Sparse(int expectedSlots, SearchAccount account) {
            this.account = account;
            reserve(expectedSlots + 1);
            this.known = new IntIntHashMap(expectedSlots);
        }

        @Override
        public int assign(int[] slots, int count, int[] positions) {
            if (known.size() + count > reservedSlots) {
                reserve(Math.max(count, reservedSlots));
            }
            for (int index = 0; index < count; index++) {
                positions[index] = known.putOrAdd(slots[index], known.size(), 0);
            }
            return known.size();
        }

        @Override
        public void release(Pairs metSlots) {
            account.release(reservedSlots * BYTES_PER_SLOT);
        }

        private void reserve(long slots) {
            account.reserve(slots * BYTES_PER_SLOT, JoinContext.PARENTS_PURPOSE);
            reservedSlots += slots;
        }
    }
}
