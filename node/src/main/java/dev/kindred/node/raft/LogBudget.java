package dev.kindred.node.raft;

/**
 * How much log a group may hold, given how many groups share the heap. Ratis keeps a record of every entry that has not
 * been purged, and the entries themselves of the last two segments.
 */
record LogBudget(long heapBytes, int groups) {
    private static final int RECORD_BYTES = 400;

    /** Larger segments take fewer syncs. Small entries need about three times their size on the heap. */
    long segmentBytes() {
        return Math.clamp(heapBytes / 128 / groups, RatisConfig.MAX_ENTRY_BYTES + 4_096, 2 << 20);
    }

    /** After how many entries a snapshot is due. */
    long snapshotEntries() {
        return Math.clamp(heapBytes / 8 / RECORD_BYTES / groups, 1_000, 20_000);
    }

    /** How many entries are kept for a member that lags. */
    long keptEntries() {
        return 2 * snapshotEntries();
    }
}
