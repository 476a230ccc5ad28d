package dev.kindred.engine.budget;

/** Tells a running search that nobody waits for its answer any more. */
@FunctionalInterface
public interface Cancellation {
    Cancellation NEVER = () -> {};

    /**
     * Throws if the search must stop; the exception reaches the search's caller unchanged. Long loops call this every
     * few thousand documents, so it may read the clock but must not block.
     */
    void check();
}
