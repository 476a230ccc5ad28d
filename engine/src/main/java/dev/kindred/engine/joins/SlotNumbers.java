package dev.kindred.engine.joins;

import com.carrotsearch.hppc.IntIntHashMap;
import dev.kindred.engine.budget.SearchAccount;
import java.util.Arrays;

/** A number for each slot, zero at first: in a borrowed array if many slots will be touched, else in a hash table. */
sealed interface SlotNumbers {
    String PURPOSE = "the parents of a join";

    /** An array is faster if at least one slot in this many may be touched. */
    int MAX_SLOTS_PER_MATCH = 128;

    /** An array for more slots than this is used only if a hash table would be no smaller. */
    int MAX_SLOTS_FOR_SPEED = 1 << 22;

    static SlotNumbers forMatches(long expectedMatches, int slotLimit, SearchAccount account) {
        boolean faster = expectedMatches > slotLimit / MAX_SLOTS_PER_MATCH && slotLimit <= MAX_SLOTS_FOR_SPEED;
        boolean smaller = expectedMatches * Sparse.BYTES_PER_SLOT > (long) slotLimit * Integer.BYTES;
        return faster || smaller
                ? new Dense(account.borrowZeros(slotLimit, PURPOSE), account)
                : new Sparse((int) expectedMatches, account);
    }

    int get(int slot);

    void set(int slot, int number);

    /** Gives the memory back, at a cost in proportion to the slots that were set, which are the keys of the pairs. */
    void release(Pairs touchedSlots);

    record Dense(int[] numbers, SearchAccount account) implements SlotNumbers {
        /** Past one touched slot in a cache line, clearing everything is faster than picking them out. */
        private static final int SLOTS_PER_CACHE_LINE = 16;

        @Override
        public int get(int slot) {
            return numbers[slot];
        }

        @Override
        public void set(int slot, int number) {
            numbers[slot] = number;
        }

        @Override
        public void release(Pairs touchedSlots) {
            if (touchedSlots.size() > numbers.length / SLOTS_PER_CACHE_LINE) {
                Arrays.fill(numbers, 0);
            } else {
                for (int index = 0; index < touchedSlots.size(); index++) {
                    numbers[touchedSlots.key(index)] = 0;
                }
            }
            account.returnZeros(numbers);
        }
    }

    final class Sparse implements SlotNumbers {
        /** An entry takes 8 bytes, in a table that may be only three eighths full. */
        private static final long BYTES_PER_SLOT = 22;

        private final SearchAccount account;
        private final IntIntHashMap numbers;
        private long reservedSlots;

        Sparse(int expectedSlots, SearchAccount account) {
            this.account = account;
            reserve(expectedSlots + 1);
            this.numbers = new IntIntHashMap(expectedSlots);
        }

        @Override
        public int get(int slot) {
            return numbers.get(slot);
        }

        @Override
        public void set(int slot, int number) {
            if (numbers.size() == reservedSlots) {
                reserve(reservedSlots);
            }
            numbers.put(slot, number);
        }

        @Override
        public void release(Pairs touchedSlots) {
            account.release(reservedSlots * BYTES_PER_SLOT);
        }

        private void reserve(long slots) {
            account.reserve(slots * BYTES_PER_SLOT, PURPOSE);
            reservedSlots += slots;
        }
    }
}
