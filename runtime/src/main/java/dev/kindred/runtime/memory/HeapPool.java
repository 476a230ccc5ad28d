package dev.kindred.runtime.memory;

import dev.kindred.runtime.time.BoundedWait;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;

/** The part of the {@link HeapPlan} that requests, searches, answers and writes in progress borrow. Thread-safe. */
public final class HeapPool {
    /** Work that holds no more than this may use the end of the pool, so that large work never locks it out. */
    private static final long SMALL_BYTES = 256 << 10;

    private static final int END_DIVISOR = 32;

    private final long limitBytes;
    private final AtomicLong usedBytes = new AtomicLong();
    private final List<Runnable> reclaimers = new CopyOnWriteArrayList<>();

    public HeapPool(long limitBytes) {
        this.limitBytes = limitBytes;
    }

    /** For a budget that shares the heap with no other. */
    public static HeapPool unlimited() {
        return new HeapPool(Long.MAX_VALUE);
    }

    /** Adds a way to free memory that is kept only for reuse. It runs before anything is refused, and must not block. */
    public void onShortage(Runnable reclaim) {
        reclaimers.add(reclaim);
    }

    /**
     * Borrows bytes if there is room.
     *
     * @param heldBytes what the same piece of work has borrowed already
     */
    public boolean tryTake(long bytes, long heldBytes) {
        long ceilingBytes = bytes <= SMALL_BYTES - heldBytes ? limitBytes : largestLoanBytes();
        if (tryTakeBelow(ceilingBytes, bytes)) {
            return true;
        }
        reclaimers.forEach(Runnable::run);
        return tryTakeBelow(ceilingBytes, bytes);
    }

    /** Borrows bytes for work that may wait, and returns false if no room has come in time. */
    public boolean tryTake(long bytes, BoundedWait wait) {
        while (!tryTake(bytes, 0)) {
            if (wait.isOver()) {
                return false;
            }
            wait.pause();
        }
        return true;
    }

    /** Borrows bytes for work that cannot be refused. While that overdraws the pool, all other work is. */
    public void take(long bytes) {
        if (usedBytes.addAndGet(bytes) > limitBytes) {
            reclaimers.forEach(Runnable::run);
        }
    }

    public void giveBack(long bytes) {
        usedBytes.addAndGet(-bytes);
    }

    /** The most that an empty pool would lend. */
    public long largestLoanBytes() {
        return limitBytes - limitBytes / END_DIVISOR;
    }

    /** Whether only small work would still find room. */
    public boolean isFull() {
        return usedBytes.get() >= largestLoanBytes();
    }

    public long usedBytes() {
        return usedBytes.get();
    }

    private boolean tryTakeBelow(long ceilingBytes, long bytes) {
        long used;
        do {
            used = usedBytes.get();
            if (bytes > 0 && bytes > ceilingBytes - used) {
                return false;
            }
        } while (!usedBytes.compareAndSet(used, used + bytes));
        return true;
    }
}
