package dev.kindred.runtime.memory;

/**
 * How a node divides its heap. Every size that depends on the heap comes from here, and docs/limits.md lists them.
 *
 * <p>The {@link Part}s are set aside for good, and add up to less than the heap. One of them is the {@link HeapPool},
 * from which all work in progress borrows. A {@link Cap} bounds one kind of work, so that it leaves room for the others.
 * The caps may add up to more than the pool, which refuses whatever does not fit.
 */
public record HeapPlan(long heapBytes) {
    /** A share of the heap that nothing else may use. */
    public enum Part {
        POOL(1.0 / 2),
        /** Writes that are not yet in a segment. */
        INDEXING_BUFFERS(1.0 / 7),
        /** Ratis's record of each entry that has not been purged. */
        RAFT_LOG_INDEX(1.0 / 12),
        /** The entries of the last two log segments of each group, which Ratis caches. */
        RAFT_LOG_CACHE(6.0 / 128),
        FILTER_CACHE(1.0 / 28),
        /** The uncompressed terms that aggregations keep of small fields. */
        TERM_DICTIONARIES(1.0 / 32),
        /**
         * What nothing counts: the cluster state, open segments, link tables, merges, compiled queries and messages
         * between nodes. It also covers a logged write that overdraws the pool.
         */
        HEADROOM(0.15);

        private final double share;

        Part(double share) {
            this.share = share;
        }
    }

    /** The most that one kind of work, or one piece of it, may hold. */
    public enum Cap {
        REQUESTS(1.0 / 8),
        SEARCHES(0.4),
        /** What shards have sent to a coordinator, until the client has its answer. */
        ANSWERS(0.3),
        /** Of one search, from all its shards. They count among the answers. */
        PARTIAL_AGGREGATIONS(1.0 / 5),
        /** Of one search. They count among the answers. */
        AGGREGATION_RESULTS(1.0 / 8),
        /** Logged and not yet applied, by their serialized size. */
        WRITES_IN_FLIGHT(1.0 / 16),
        /** Parsed and not yet indexed. */
        PARSED_DOCUMENTS(1.0 / 7),
        /** The sources that updates return, on the data node. */
        RETURNED_SOURCES(1.0 / 14),
        /** One gRPC message. */
        MESSAGE(1.0 / 4);

        private final double share;

        Cap(double share) {
            this.share = share;
        }
    }

    public static HeapPlan ofJvm() {
        return new HeapPlan(Runtime.getRuntime().maxMemory());
    }

    /** The plan of the heap in which a part has this size. */
    public static HeapPlan giving(Part part, long bytes) {
        return new HeapPlan(Math.round(bytes / part.share));
    }

    public long bytes(Part part) {
        return Math.round(heapBytes * part.share);
    }

    public long bytes(Cap cap) {
        return Math.round(heapBytes * cap.share);
    }

    /** A node makes one, and gives it to all its budgets. */
    public HeapPool newPool() {
        return new HeapPool(bytes(Part.POOL));
    }
}
