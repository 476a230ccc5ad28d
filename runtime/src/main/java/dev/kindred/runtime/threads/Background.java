package dev.kindred.runtime.threads;

import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * Runs short-lived blocking work on platform threads, which are made on demand and end when they have been idle.
 *
 * <p>A node uses no virtual threads. One that waits for a lock inside a class loader keeps its carrier, and the JVM may
 * hand that lock to another that has none; once every carrier is kept so, the process hangs. Java 21 also keeps the
 * carrier in any {@code synchronized} block, where Lucene and Ratis wait.
 */
public final class Background {
    /** For all requests together. */
    private static final int MAX_HELPERS = 256;

    private static final Duration IDLE_TIME = Duration.ofSeconds(10);
    private static final Executor CHORES = threads("chore-", Integer.MAX_VALUE);
    private static final Executor HELPERS = threads("helper-", MAX_HELPERS);

    private Background() {}

    /** Starts work at once. The caller bounds how much, as by one task a shard, a peer or a call under way. */
    public static void start(Runnable chore) {
        CHORES.execute(chore);
    }

    /** Starts work that grows with the requests, if a helper is free. If not, it returns false and the work is the caller's. */
    public static boolean tryStart(Runnable work) {
        try {
            HELPERS.execute(work);
            return true;
        } catch (RejectedExecutionException allBusy) {
            return false;
        }
    }

    /** A pool with no queue, which rejects a task when all its threads are busy. It needs no shutting down. */
    public static ThreadPoolExecutor threads(String namePrefix, int maxThreads) {
        return new ThreadPoolExecutor(
                0,
                maxThreads,
                IDLE_TIME.toMillis(),
                TimeUnit.MILLISECONDS,
                new SynchronousQueue<>(),
                Thread.ofPlatform().name(namePrefix, 0).daemon().factory());
    }
}
