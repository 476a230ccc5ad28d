package dev.kindred.engine.shard;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.engine.documents.ParseMemory;
import dev.kindred.runtime.memory.HeapPlan;
import dev.kindred.runtime.memory.HeapPool;
import dev.kindred.schema.mapping.MappingLimits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.lucene.search.LRUQueryCache;
import org.apache.lucene.util.IOSupplier;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/** What the shards of a node share: threads for indexing and refreshing, indexing memory, and the filter cache. */
public final class ShardRuntime implements RefreshSchedule.Refreshers, AutoCloseable {
    private static final int MAX_CACHED_QUERIES = 1_000;

    private static final long BUSY_NANOS = TimeUnit.SECONDS.toNanos(5);

    private final int threads;
    private final ExecutorService helpers;
    private final ScheduledThreadPoolExecutor refresher;
    private final LRUQueryCache queryCache;
    private final ParseMemory parseMemory;
    private final BufferMemory bufferMemory;
    private final Semaphore turns;
    private final ReturnedSources.Room returnedSourcesRoom;

    private volatile long lastWaitNanos = System.nanoTime() - BUSY_NANOS;

    public ShardRuntime(HeapPlan plan, HeapPool pool) {
        this(plan, pool, Runtime.getRuntime().availableProcessors());
    }

    /** For an engine that runs outside a node, with the plan that gives its indexing buffers so many bytes. */
    public ShardRuntime(long indexingBytes) {
        this(indexingBytes, Runtime.getRuntime().availableProcessors());
    }

    ShardRuntime(long indexingBytes, int threads) {
        this(HeapPlan.giving(HeapPlan.Part.INDEXING_BUFFERS, indexingBytes), HeapPool.unlimited(), threads);
    }

    private ShardRuntime(HeapPlan plan, HeapPool pool, int threads) {
        long parsedBytes = plan.bytes(HeapPlan.Cap.PARSED_DOCUMENTS);
        this.bufferMemory = new BufferMemory(plan.bytes(HeapPlan.Part.INDEXING_BUFFERS), pool);
        this.turns = new Semaphore(Math.clamp(parsedBytes / MappingLimits.MAX_SOURCE_BYTES, 2, 2 * threads), true);
        this.returnedSourcesRoom = new ReturnedSources.Room(
                Math.clamp(plan.bytes(HeapPlan.Cap.RETURNED_SOURCES), 1, Integer.MAX_VALUE), pool);
        this.threads = threads;
        this.parseMemory = new ParseMemory(parsedBytes, pool);
        this.helpers = Executors.newFixedThreadPool(
                Math.max(1, threads - 1),
                Thread.ofPlatform().daemon().name("index-", 0).factory());
        this.refresher = new ScheduledThreadPoolExecutor(
                Math.max(2, threads / 2),
                Thread.ofPlatform().daemon().name("refresh-", 0).factory(),
                new ThreadPoolExecutor.DiscardPolicy());
        refresher.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
        refresher.setRemoveOnCancelPolicy(true);
        this.queryCache = new LRUQueryCache(MAX_CACHED_QUERIES, plan.bytes(HeapPlan.Part.FILTER_CACHE));
    }

    /** Close the shards first. Threads are not interrupted, since that would close Lucene's files under them. */
    @Override
    public void close() {
        refresher.close();
        helpers.close();
    }

    BufferMemory bufferMemory() {
        return bufferMemory;
    }

    ReturnedSources.Room returnedSourcesRoom() {
        return returnedSourcesRoom;
    }

    int threads() {
        return threads;
    }

    ParseMemory parseMemory() {
        return parseMemory;
    }

    LRUQueryCache queryCache() {
        return queryCache;
    }

    @Override
    public Future<?> schedule(Runnable refresh, long delayMillis) {
        return refresher.schedule(refresh, delayMillis, TimeUnit.MILLISECONDS);
    }

    /**
     * Does a short piece of work on a document, of which only a few run at once however many shards are applying. That
     * bounds the heap that nobody can weigh beforehand. The work must not wait for other shards.
     */
    <T> T inTurn(IOSupplier<T> work) throws IOException {
        if (turns.availablePermits() == 0) {
            lastWaitNanos = System.nanoTime();
        }
        turns.acquireUninterruptibly();
        try {
            return work.get();
        } finally {
            turns.release();
        }
    }

    /** Whether writes have lately had to wait for a turn. */
    @Override
    public boolean isBusy() {
        return System.nanoTime() - lastWaitNanos < BUSY_NANOS;
    }

    /** The same work, with each range done {@link #inTurn}. */
    RangeWork inTurns(RangeWork work) {
        return (from, to) -> inTurn(() -> {
            work.run(from, to);
            return work;
        });
    }

    /** Work on the items from one position up to, but not including, another. */
    @FunctionalInterface
    interface RangeWork {
        void run(int from, int to) throws IOException;
    }

    /**
     * Works through items in ranges, on the caller's thread and on whichever helpers are free. It returns or throws only
     * when no thread is at work any more.
     */
    void inParallel(int items, int itemsPerRange, RangeWork work) throws IOException {
        int ranges = Math.ceilDiv(items, itemsPerRange);
        if (ranges <= 1) {
            work.run(0, items);
            return;
        }
        AtomicInteger next = new AtomicInteger();
        Callable<@Nullable Void> worker = () -> {
            for (int range = next.getAndIncrement(); range < ranges; range = next.getAndIncrement()) {
                work.run(range * itemsPerRange, Math.min(items, (range + 1) * itemsPerRange));
            }
            return null;
        };
        List<FutureTask<@Nullable Void>> tasks = new ArrayList<>();
        for (int i = 0; i < Math.min(threads, ranges); i++) {
            tasks.add(new FutureTask<>(worker));
        }
        tasks.subList(1, tasks.size()).forEach(helpers::execute);
        // A task runs once, so this takes over those that no busy helper has begun.
        tasks.forEach(FutureTask::run);
        IOUtils.applyToAll(tasks, ShardRuntime::await);
    }

    private static void await(Future<?> task) throws IOException {
        try {
            Uninterruptibles.getUninterruptibly(task);
        } catch (ExecutionException e) {
            throw IOUtils.rethrowAlways(e.getCause());
        }
    }
}
