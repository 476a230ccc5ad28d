package dev.kindred.node.data;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** Bounds the bytes of the writes that a node has logged and not yet applied. */
final class WriteBudget {
    /** What a batch costs besides its own bytes. */
    private static final int OVERHEAD_BYTES = 2_048;

    private final long limitBytes;
    private final AtomicLong usedBytes = new AtomicLong();

    WriteBudget(long limitBytes) {
        this.limitBytes = limitBytes;
    }

    /**
     * Starts a write if it fits, and counts it until it ends, even if its caller has gone by then. A write that is alone
     * always fits.
     */
    <T> CompletableFuture<T> admit(long batchBytes, Supplier<CompletableFuture<T>> write) {
        long bytes = batchBytes + OVERHEAD_BYTES;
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
            return started.whenComplete((result, failure) -> usedBytes.addAndGet(-bytes));
        } finally {
            if (started == null) {
                usedBytes.addAndGet(-bytes);
            }
        }
    }
}
