package dev.kindred.engine.budget;

import java.util.concurrent.atomic.AtomicLong;

/** The heap that all searches of a node may hold together. Thread-safe. */
public final class MemoryBudget {
    private static final double HEAP_SHARE = 0.4;
    private static final double IDLE_SCRATCH_SHARE = 0.25;

    private final long limitBytes;
    private final ScratchPool scratch;
    private final AtomicLong usedBytes = new AtomicLong();
    private final AtomicLong refusals = new AtomicLong();

    public MemoryBudget(long limitBytes) {
        this.limitBytes = limitBytes;
        this.scratch = new ScratchPool((long) (limitBytes * IDLE_SCRATCH_SHARE));
    }

    /** The default: 40% of this JVM's largest heap. */
    public static MemoryBudget ofHeap() {
        return new MemoryBudget((long) (Runtime.getRuntime().maxMemory() * HEAP_SHARE));
    }

    /** Starts the account of one search, which the caller must close. */
    public SearchAccount open(Cancellation cancellation) {
        return new SearchAccount(this, cancellation);
    }

    public long limitBytes() {
        return limitBytes;
    }

    public long usedBytes() {
        return usedBytes.get();
    }

    /** How many reservations were refused since the node started. */
    public long refusals() {
        return refusals.get();
    }

    ScratchPool scratch() {
        return scratch;
    }

    boolean tryTake(long bytes) {
        long used;
        do {
            used = usedBytes.get();
            if (bytes > limitBytes - used) {
                refusals.incrementAndGet();
                return false;
            }
        } while (!usedBytes.compareAndSet(used, used + bytes));
        return true;
    }

    void giveBack(long bytes) {
        usedBytes.addAndGet(-bytes);
    }
}
