package dev.kindred.faults;

/**
 * One fault of an episode.
 *
 * @param node for a fault of the whole cluster, the node that a request goes to
 * @param lengthMillis {@link #LASTING} if it ends only once the other nodes have shown that they serve without this one
 * @param seed decides the details, such as which byte is flipped
 */
record Fault(Kind kind, String node, int startMillis, int lengthMillis, long seed) {
    static final int LASTING = -1;

    enum Kind {
        KILL,
        TERMINATE,
        POWER_CUT,
        /** A power cut of every node at once. */
        BLACKOUT,
        PAUSE,
        SLOW_SYNCS,
        STALLED_SYNCS,
        FAILING_SYNCS,
        RESET,
        /** Connections lose their bytes without a sign, and are then reset. */
        LOSSY_RESET,
        ISOLATE,
        MUTE,
        DEAFEN,
        /** Nothing passes between the node and one other. */
        CUT_LINK,
        /** The node cannot call the others, but they can call it. */
        BLOCK_CALLS,
        TORN_LOG,
        DAMAGED_LOG,
        DAMAGED_INDEX,
        WIPE,
        DRAIN,
        UNDRAIN,
        /** Every copy commits, and purges its log. */
        FLUSH,
        /** The clients begin nothing new, so that no later write mends what a fault has left. */
        LULL;

        /** Whether the node loses data that it had synced. */
        boolean destroys() {
            return this == DAMAGED_LOG || this == DAMAGED_INDEX || this == WIPE;
        }
    }

    boolean isLasting() {
        return lengthMillis == LASTING;
    }

    int endMillis() {
        return startMillis + lengthMillis;
    }

    boolean harms(String name) {
        return switch (kind) {
            case BLACKOUT, CUT_LINK -> true;
            case DRAIN, UNDRAIN, FLUSH, LULL -> false;
            default -> node.equals(name);
        };
    }

    @Override
    public String toString() {
        return "%5d ms  %s of %s, %s"
                .formatted(
                        startMillis,
                        kind,
                        node,
                        isLasting() ? "until the others serve" : "for " + lengthMillis + " ms");
    }
}
