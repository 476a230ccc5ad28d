package dev.kindred.node.data;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.runtime.memory.HeapPool;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** Bounds the bytes of the writes that a node has logged and not yet applied. */
final class WriteBudget {
    /** What a batch costs besides its own bytes. */
    private static final int OVERHEAD_BYTES = 2_048;

    /** A write on its way through the log is on the heap about this many times. */
    private static final int HEAP_EXPANSION = 3;

    private final long limitBytes;
    private final HeapPool pool;
    private final AtomicLong usedBytes = new AtomicLong();

    WriteBudget(long limitBytes, HeapPool pool) {
        this.pool = pool;
        this.limitBytes = limitBytes;
    }

    /**
     * Starts a write if it fits, and counts it until it ends, even if its caller has gone by then. A write that is alone
     * may be larger than the limit.
     */
    <T> CompletableFuture<T> admit(long batchBytes, Supplier<CompletableFuture<T>> write) {
        long bytes = batchBytes + OVERHEAD_BYTES;
        long heapBytes = Math.min(HEAP_EXPANSION * bytes, pool.largestLoanBytes() / 2);
        if (!pool.tryTake(heapBytes, 0)) {
            throw new KindredException(ErrorCode.OVERLOADED, "the node has no memory free for this write; retry later");
        }
        long before = usedBytes.getAndAdd(bytes);
        CompletableFuture<T> started = null;
        try {
            if (before > 0 && before + bytes > limitBytes) {
                throw new KindredException(
                        ErrorCode.OVERLOADED,
                        "the node is applying " + (before >> 20) + " MB of writes, and takes at most "
                                + (limitBytes >> 20) + " MB; retry later");
            }
            started = write.get();
            return started.whenComplete((result, failure) -> giveBack(bytes, heapBytes));
        } finally {
            if (started == null) {
                giveBack(bytes, heapBytes);
            }
        }
    }

    private void giveBack(long bytes, long heapBytes) {
        usedBytes.addAndGet(-bytes);
        pool.giveBack(heapBytes);
    }
}
