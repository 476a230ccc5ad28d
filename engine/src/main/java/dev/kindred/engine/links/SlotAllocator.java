package dev.kindred.engine.links;

import java.util.BitSet;

/**
 * Hands out the slots of one parent relation, lowest first. There is no reference count for a slot. Instead the slots
 * in use are marked afresh from time to time, seldom enough that the amortized cost of an allocation is constant.
 */
final class SlotAllocator {
    private static final int MIN_RECLAIMED = 16;
    private static final int SLOTS_PER_WASTED_SLOT = 8;
    private static final int DOCUMENTS_PER_WASTED_SLOT = 64;

    private BitSet taken = new BitSet();
    private int takenCount;
    private int lowestFree;
    private long allocatedSinceReclaim;

    /** Starts with every slot below a limit taken. Which of those are really free is not known yet. */
    SlotAllocator(int slotLimit) {
        taken.set(0, slotLimit);
        takenCount = slotLimit;
        allocatedSinceReclaim = slotLimit;
    }

    synchronized int allocate() {
        int slot = taken.nextClearBit(lowestFree);
        taken.set(slot);
        takenCount++;
        allocatedSinceReclaim++;
        lowestFree = slot + 1;
        return slot;
    }

    /** Whether so many slots may be free that a scan for them is worth its cost. Never true if nothing is deleted. */
    synchronized boolean isWorthReclaiming(int liveParents, int documents) {
        int tolerated = Math.max(takenCount / SLOTS_PER_WASTED_SLOT, documents / DOCUMENTS_PER_WASTED_SLOT);
        return Math.min(takenCount - liveParents, allocatedSinceReclaim) >= Math.max(MIN_RECLAIMED, tolerated);
    }

    synchronized void reclaimAllBut(BitSet carried) {
        taken = carried;
        takenCount = carried.cardinality();
        lowestFree = 0;
        allocatedSinceReclaim = 0;
    }
}
