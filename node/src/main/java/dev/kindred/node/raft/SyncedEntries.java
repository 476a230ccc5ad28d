package dev.kindred.node.raft;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.LongSupplier;

/**
 * Knows which entries of a log are on disk. Ratis's flush index says so except while a truncation waits in the writer's
 * queue: until then it counts the entries that are being cut off, not those that take their place.
 */
final class SyncedEntries {
    private long queuedTruncations;
    private long finishedTruncations;

    /** Entries from here on may be the old ones on disk. */
    private volatile long doubtfulFrom = Long.MAX_VALUE;

    /** Notes a truncation as it is queued. The log's writer asks for the result once it has cut the files. */
    synchronized CompletableFuture<Void> truncating(long firstIndex) {
        queuedTruncations++;
        doubtfulFrom = Math.min(doubtfulFrom, firstIndex);
        CompletableFuture<Void> done = new CompletableFuture<>() {
            @Override
            public Void get() throws InterruptedException, ExecutionException {
                truncated();
                return super.get();
            }
        };
        done.complete(null);
        return done;
    }

    /** Notes that the writer is about to sync, by when it has lowered its flush index for any truncation before. */
    synchronized void syncing() {
        if (finishedTruncations == queuedTruncations) {
            doubtfulFrom = Long.MAX_VALUE;
        }
    }

    boolean include(long index, LongSupplier flushIndex) {
        return index < doubtfulFrom && index <= flushIndex.getAsLong();
    }

    private synchronized void truncated() {
        finishedTruncations++;
    }
}
