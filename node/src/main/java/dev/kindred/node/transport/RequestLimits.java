package dev.kindred.node.transport;

/**
 * How much of the heap clients' requests may take, on each of the two ports. A request is held a few times over on its
 * way to Lucene: whole, in log entries, and parsed.
 *
 * @param maxBytes the largest request
 * @param budgetBytes the most that the requests being served may hold together
 */
public record RequestLimits(int maxBytes, int budgetBytes) {
    private static final int MAX_BYTES = 100 << 20;

    public static RequestLimits ofHeap() {
        int budgetBytes = (int) Math.min(Runtime.getRuntime().maxMemory() / 8, Integer.MAX_VALUE);
        return new RequestLimits(Math.min(MAX_BYTES, budgetBytes), budgetBytes);
    }
}
