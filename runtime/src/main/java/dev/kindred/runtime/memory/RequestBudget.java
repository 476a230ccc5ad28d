package dev.kindred.runtime.memory;

/**
 * The heap that clients' requests may take on a node, over REST and gRPC together. Thread-safe.
 */
public final class RequestBudget {
    private static final int MAX_REQUEST_BYTES = 100 << 20;
    private static final int SMALL_REQUEST_BYTES = 64 << 10;

    private final int maxRequestBytes;
    private final long budgetBytes;
    private final HeapPool pool;
    private long usedBytes;

    /** @param maxRequestBytes the largest request, after decompression */
    public RequestBudget(int maxRequestBytes, long budgetBytes, HeapPool pool) {
        this.pool = pool;
        this.maxRequestBytes = maxRequestBytes;
        this.budgetBytes = budgetBytes;
    }

    public static RequestBudget of(HeapPlan plan, HeapPool pool) {
        long budgetBytes = plan.bytes(HeapPlan.Cap.REQUESTS);
        return new RequestBudget((int) Math.min(MAX_REQUEST_BYTES, budgetBytes), budgetBytes, pool);
    }

    /** Starts the share of one request, which the caller must close. */
    public RequestShare open() {
        return new RequestShare(this);
    }

    HeapPool pool() {
        return pool;
    }

    int maxRequestBytes() {
        return maxRequestBytes;
    }

    long budgetBytes() {
        return budgetBytes;
    }

    /**
     * Changes what a request holds. One that is refused holds nothing from that moment, so that of several which grow at
     * once, one always gets through.
     */
    synchronized boolean tryResize(long heldBytes, long wantedBytes) {
        // The margin lets the largest request in beside small ones, and small ones in beside it.
        long marginBytes = budgetBytes / (wantedBytes <= SMALL_REQUEST_BYTES ? 4 : 8);
        usedBytes -= heldBytes;
        if (wantedBytes == 0
                || usedBytes + wantedBytes > budgetBytes + marginBytes
                || !pool.tryTake(wantedBytes - heldBytes, heldBytes)) {
            pool.giveBack(heldBytes);
            return wantedBytes == 0;
        }
        usedBytes += wantedBytes;
        return true;
    }
}
