package dev.kindred.engine.budget;

import dev.kindred.runtime.memory.HeapPool;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** Arrays of zeros that searches have finished with, so that the next search need not allocate and clear its own. */
final class ScratchPool {
    /** An array may be this many times longer than asked, since all of it is charged to the borrower. */
    private static final int MAX_OVERSIZE = 4;

    private static final int MAX_ARRAYS = 64;

    private final long limitBytes;
    private final Deque<int[]> newestFirst = new ArrayDeque<>();
    private final HeapPool heap;
    private long idleBytes;

    ScratchPool(long limitBytes, HeapPool heap) {
        this.heap = heap;
        this.limitBytes = limitBytes;
    }

    synchronized int @Nullable [] take(int length) {
        for (Iterator<int[]> arrays = newestFirst.iterator(); arrays.hasNext(); ) {
            int[] zeros = arrays.next();
            if (zeros.length >= length && zeros.length / MAX_OVERSIZE <= length) {
                arrays.remove();
                forget(zeros);
                return zeros;
            }
        }
        return null;
    }

    synchronized void put(int[] zeros) {
        if (bytesOf(zeros) > limitBytes || !heap.tryTake(bytesOf(zeros), idleBytes)) {
            return;
        }
        newestFirst.addFirst(zeros);
        idleBytes += bytesOf(zeros);
        while (idleBytes > limitBytes || newestFirst.size() > MAX_ARRAYS) {
            forget(newestFirst.removeLast());
        }
    }

    synchronized void clear() {
        while (!newestFirst.isEmpty()) {
            forget(newestFirst.removeLast());
        }
    }

    private void forget(int[] zeros) {
        idleBytes -= bytesOf(zeros);
        heap.giveBack(bytesOf(zeros));
    }

    private static long bytesOf(int[] array) {
        return (long) array.length * Integer.BYTES;
    }
}
