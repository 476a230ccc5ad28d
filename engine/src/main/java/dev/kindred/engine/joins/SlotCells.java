package dev.kindred.engine.joins;

import com.carrotsearch.hppc.IntLongHashMap;
import dev.kindred.engine.budget.SearchAccount;

/** A number for each slot, zero at first: in a borrowed array if many slots will be touched, else in a hash table. */
sealed interface SlotCells {
    String PURPOSE = "the parents of a join";

    /** An array is used if at least one slot in this many may be touched. */
    int MAX_SLOTS_PER_MATCH = 128;

    static SlotCells forMatches(long expectedMatches, int slotLimit, SearchAccount account) {
        return expectedMatches > slotLimit / MAX_SLOTS_PER_MATCH
                ? new Dense(account.borrowZeros(slotLimit, PURPOSE), account)
                : new Sparse((int) expectedMatches, account);
    }

    long get(int slot);

    void set(int slot, long cell);

    /** Reads a cell for the last time. */
    long drain(int slot);

    /** Gives the memory back. Every cell that was set must have been drained. */
    void release();

    record Dense(long[] cells, SearchAccount account) implements SlotCells {
        @Override
        public long get(int slot) {
            return cells[slot];
        }

        @Override
        public void set(int slot, long cell) {
            cells[slot] = cell;
        }

        @Override
        public long drain(int slot) {
            long cell = cells[slot];
            cells[slot] = 0;
            return cell;
        }

        @Override
        public void release() {
            account.returnZeros(cells);
        }
    }

    final class Sparse implements SlotCells {
        /** An entry takes 12 bytes, in a table that may be only three eighths full. */
        private static final long BYTES_PER_SLOT = 32;

        private final SearchAccount account;
        private final IntLongHashMap cells;
        private long reservedSlots;

        Sparse(int expectedSlots, SearchAccount account) {
            this.account = account;
            reserve(expectedSlots + 1);
            this.cells = new IntLongHashMap(expectedSlots);
        }

        @Override
        public long get(int slot) {
            return cells.get(slot);
        }

        @Override
        public void set(int slot, long cell) {
            if (cells.size() == reservedSlots) {
                reserve(reservedSlots);
            }
            cells.put(slot, cell);
        }

        @Override
        public long drain(int slot) {
            return cells.get(slot);
        }

        @Override
        public void release() {
            account.release(reservedSlots * BYTES_PER_SLOT);
        }

        private void reserve(long slots) {
            account.reserve(slots * BYTES_PER_SLOT, PURPOSE);
            reservedSlots += slots;
        }
    }
}
