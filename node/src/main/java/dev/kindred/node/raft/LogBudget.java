package dev.kindred.node.raft;

import dev.kindred.runtime.memory.HeapPlan;

/**
 * How much log a group may hold, given how many groups share the heap. Ratis keeps a record of every entry that has not
 * been purged, and the entries themselves of the last two segments.
 */
record LogBudget(HeapPlan plan, int groups) {
    private static final int RECORD_BYTES = 400;

    private static final int CACHED_SEGMENTS = 2;
    /** Small entries take about this many times their size on the heap. */
    private static final int ENTRY_EXPANSION = 3;
    /** The log that is kept for a member that lags is this many times as long as that between snapshots. */
    private static final int KEPT_SNAPSHOTS = 2;

    /** Larger segments take fewer syncs.  */
    long segmentBytes() {
        long cachedBytes = plan.bytes(HeapPlan.Part.RAFT_LOG_CACHE) / groups;
        return Math.clamp(
                cachedBytes / CACHED_SEGMENTS / ENTRY_EXPANSION, RatisConfig.MAX_ENTRY_BYTES + 4_096, 2 << 20);
    }

    /** After how many entries a snapshot is due. */
    long snapshotEntries() {
        long records = plan.bytes(HeapPlan.Part.RAFT_LOG_INDEX) / RECORD_BYTES / groups;
        return Math.clamp(records / KEPT_SNAPSHOTS, 1_000, 20_000);
    }

    /** How many entries are kept for a member that lags. */
    long keptEntries() {
        return KEPT_SNAPSHOTS * snapshotEntries();
    }
}
