package dev.kindred.engine.budget;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * One search's share of the {@link MemoryBudget}, its cancellation check, and the record of its joins. Closing it gives
 * back everything that was reserved or borrowed, so code that reserves needs no {@code finally}; queries and weights
 * that were made with the account must not be used afterwards.
 *
 * <p>Not thread-safe: a search may move between threads, but runs on one at a time.
 */
public final class SearchAccount implements AutoCloseable {
    private static final long KILOBYTE = 1024;

    private final MemoryBudget budget;
    private final List<Runnable> closers = new ArrayList<>();
    private final List<Supplier<List<JoinWork>>> joins = new ArrayList<>();
    private Cancellation cancellation;
    private long reservedBytes;

    SearchAccount(MemoryBudget budget, Cancellation cancellation) {
        this.budget = budget;
        this.cancellation = cancellation;
    }

    /** An account with no limit that is never cancelled, for work that is bounded in another way. */
    public static SearchAccount unlimited() {
        return new MemoryBudget(Long.MAX_VALUE).open(Cancellation.NEVER);
    }

    /**
     * Reserves heap before it is allocated. Each call updates a counter shared by the node, so reserve by the array or
     * the page, not by the element.
     *
     * @param purpose completes the sentence "no memory for ...", as in "the buckets of [tags]"
     * @throws KindredException {@code LIMIT_EXCEEDED} if this search alone is too large, and {@code OVERLOADED} if it
     *     would fit once others have finished
     */
    public void reserve(long bytes, String purpose) {
        if (!budget.tryTake(bytes)) {
            throw refusal(bytes, purpose);
        }
        reservedBytes += bytes;
    }

    /** Gives back part of what was reserved, ahead of {@link #close}. */
    public void release(long bytes) {
        long released = Math.min(bytes, reservedBytes);
        reservedBytes -= released;
        budget.giveBack(released);
    }

    public long reservedBytes() {
        return reservedBytes;
    }

    /** Throws if the search was cancelled or is out of time. */
    public void checkCancelled() {
        cancellation.check();
    }

    /** Replaces the cancellation check, when the next phase of the search arrives in a call of its own. */
    public void continueUnder(Cancellation next) {
        cancellation = next;
    }

    /** Runs an action when the account closes, such as handing borrowed scratch space back. */
    public void onClose(Runnable action) {
        closers.add(action);
    }

    /** Registers a join, which is asked what it did only if someone wants to know. */
    public void track(Supplier<List<JoinWork>> join) {
        joins.add(join);
    }

    /** What the joins of this search have done so far. Still readable after closing. */
    public List<JoinWork> joinWork() {
        List<JoinWork> work = new ArrayList<>();
        joins.forEach(join -> work.addAll(join.get()));
        return work;
    }

    @Override
    public void close() {
        try {
            closers.forEach(Runnable::run);
        } finally {
            closers.clear();
            release(reservedBytes);
        }
    }

    private KindredException refusal(long bytes, String purpose) {
        String need = "no memory for %s: it needs %d KB more, and the searches of a node share %d KB"
                .formatted(purpose, Math.ceilDiv(bytes, KILOBYTE), budget.limitBytes() / KILOBYTE);
        if (bytes > budget.limitBytes() - reservedBytes) {
            return new KindredException(ErrorCode.LIMIT_EXCEEDED, need + "; ask for less, or raise the heap");
        }
        return new KindredException(ErrorCode.OVERLOADED, need + "; retry when other searches have finished");
    }
}
