package dev.kindred.node.search;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import io.grpc.Context;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;

/**
 * Bounds how many searches run at once, and how many wait. A search keeps its own thread and only takes a turn here,
 * which saves it two thread switches. Thread-safe.
 */
public final class SearchPool {
    private static final int QUEUE_LENGTH = 1_000;

    private final int maxRunning;
    private final int maxWaiting;
    private final Deque<CompletableFuture<Void>> waiting = new ArrayDeque<>();
    private int running;
    private long rejections;

    SearchPool(int maxRunning, int maxWaiting) {
        this.maxRunning = maxRunning;
        this.maxWaiting = maxWaiting;
    }

    /** A few more turns than processors, since a search also waits for the disk. */
    static SearchPool ofProcessors() {
        return new SearchPool(Runtime.getRuntime().availableProcessors() * 3 / 2 + 1, QUEUE_LENGTH);
    }

    /** The right to run, until it is closed. */
    @FunctionalInterface
    interface Turn extends AutoCloseable {
        @Override
        void close();
    }

    /**
     * Waits for a turn, unless the current call is cancelled first.
     *
     * @param finishing the call ends a search that has done most of its work, so it goes first and is never refused
     */
    Turn enter(boolean finishing) {
        CompletableFuture<Void> granted;
        synchronized (this) {
            if (running < maxRunning) {
                running++;
                return this::leave;
            }
            granted = new CompletableFuture<>();
            if (finishing) {
                waiting.addFirst(granted);
            } else if (waiting.size() < maxWaiting) {
                waiting.addLast(granted);
            } else {
                rejections++;
                throw new KindredException(
                        ErrorCode.OVERLOADED, "the search queue is full, with " + maxWaiting + " waiting; retry later");
            }
        }
        await(granted);
        return this::leave;
    }

    public synchronized int running() {
        return running;
    }

    public synchronized int waiting() {
        return waiting.size();
    }

    /** How many calls were refused since the node started. */
    public synchronized long rejections() {
        return rejections;
    }

    private void await(CompletableFuture<Void> granted) {
        Context call = Context.current();
        Context.CancellationListener listener = cancelled -> granted.cancel(false);
        call.addListener(listener, Runnable::run);
        try {
            granted.join();
        } catch (CancellationException e) {
            synchronized (this) {
                waiting.removeIf(CompletableFuture::isCancelled);
            }
            throw CallCancellation.failureOf(call);
        } finally {
            call.removeListener(listener);
        }
    }

    private synchronized void leave() {
        for (CompletableFuture<Void> next = waiting.pollFirst(); next != null; next = waiting.pollFirst()) {
            if (next.complete(null)) {
                return;
            }
        }
        running--;
    }
}
