package dev.kindred.proto.calls;

/**
 * The heap that clients' requests may take on a node, over REST and gRPC together. What is counted is held about three
 * times over on its way to Lucene: whole, in log entries, and parsed. Thread-safe.
 */
public final class RequestBudget {
    private static final int MAX_REQUEST_BYTES = 100 << 20;
    private static final int SMALL_REQUEST_BYTES = 64 << 10;

    private final int maxRequestBytes;
    private final long budgetBytes;
    private long usedBytes;

    /** @param maxRequestBytes the largest request, after decompression */
    public RequestBudget(int maxRequestBytes, long budgetBytes) {
        this.maxRequestBytes = maxRequestBytes;
        this.budgetBytes = budgetBytes;
    }

    /** The default: an eighth of this JVM's largest heap. */
    public static RequestBudget ofHeap() {
        long budgetBytes = Runtime.getRuntime().maxMemory() / 8;
        return new RequestBudget((int) Math.min(MAX_REQUEST_BYTES, budgetBytes), budgetBytes);
    }

    /** Starts the share of one request, which the caller must close. */
    public RequestShare open() {
        return new RequestShare(this);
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
        // With this margin the largest request and small ones never keep each other out.
        long marginBytes = budgetBytes / (wantedBytes <= SMALL_REQUEST_BYTES ? 4 : 8);
        usedBytes -= heldBytes;
        if (wantedBytes > 0 && usedBytes + wantedBytes > budgetBytes + marginBytes) {
            return false;
        }
        usedBytes += wantedBytes;
        return true;
    }
}
