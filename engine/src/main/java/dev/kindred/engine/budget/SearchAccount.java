package dev.kindred.engine.budget;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.util.ArrayUtil;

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
    private final List<JoinWork> joinWork = new ArrayList<>();
    private final String searchId;
    private Cancellation cancellation;
    /** Read by the accounts of the same search on other shards, when they are refused. */
    private volatile long reservedBytes;

    SearchAccount(MemoryBudget budget, Cancellation cancellation, String searchId) {
        this.searchId = searchId;
        this.budget = budget;
        this.cancellation = cancellation;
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
        if (!budget.tryTake(bytes, reservedBytes)) {
            throw refusal(bytes, purpose);
        }
        adjust(bytes);
    }

    /** Gives back part of what was reserved, ahead of {@link #close}. */
    public void release(long bytes) {
        long released = Math.min(bytes, reservedBytes);
        adjust(-released);
        budget.giveBack(released);
    }

    public long reservedBytes() {
        return reservedBytes;
    }

    /** Throws if the search was cancelled or is out of time. */
    public void checkCancelled() {
        cancellation.check();
    }

    public Cancellation cancellation() {
        return cancellation;
    }

    /** Replaces the cancellation check, as a search does while its own timeout applies. */
    public void continueUnder(Cancellation next) {
        cancellation = next;
    }

    /**
     * Lends an array of zeros that is at least as long as asked, and reserves it. An array that is never given back,
     * because the search failed, is left to the garbage collector.
     */
    public int[] borrowZeros(int length, String purpose) {
        int[] idle = budget.scratch().take(length);
        // Room to spare keeps the array useful while its index grows.
        int lent = idle == null ? ArrayUtil.oversize(length, Integer.BYTES) : idle.length;
        reserve((long) lent * Integer.BYTES, purpose);
        return idle == null ? new int[lent] : idle;
    }

    /** Takes a borrowed array back. The borrower, who knows what it touched, must have cleared it. */
    public void returnZeros(int[] zeros) {
        release((long) zeros.length * Integer.BYTES);
        budget.scratch().put(zeros);
    }

    public void record(JoinWork work) {
        joinWork.add(work);
    }

    /** What the joins of this search have done so far, in the order they finished. Still readable after closing. */
    public List<JoinWork> joinWork() {
        return List.copyOf(joinWork);
    }

    @Override
    public void close() {
        release(reservedBytes);
        budget.forget(this);
    }

    /** Empty if no other account is known to belong to the same search. */
    String searchId() {
        return searchId;
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // one thread at a time writes
    private void adjust(long bytes) {
        reservedBytes += bytes;
    }

    private KindredException refusal(long bytes, String purpose) {
        String need = "no memory for %s: it needs %d KB more, and the searches of a node share %d KB"
                .formatted(purpose, Math.ceilDiv(bytes, KILOBYTE), budget.limitBytes() / KILOBYTE);
        if (budget.isHopeless(this, bytes)) {
            return new KindredException(ErrorCode.LIMIT_EXCEEDED, need + "; ask for less, or raise the heap");
        }
        return new KindredException(ErrorCode.OVERLOADED, need + "; retry when other requests have finished");
    }
}
