package dev.kindred.engine.shard;

import dev.kindred.runtime.memory.HeapPool;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** Bounds the heap that all shards of a node fill with writes that are not yet in a segment. Thread-safe. */
final class BufferMemory {
    private final long targetBytes;
    private final HeapPool pool;
    private final AtomicLong usedBytes = new AtomicLong();
    private final Set<Shard> shards = ConcurrentHashMap.newKeySet();

    private record Holder(Shard shard, long bytes) {}

    /** What the shards hold beyond the target is borrowed from the pool. */
    BufferMemory(long targetBytes, HeapPool pool) {
        this.pool = pool;
        this.targetBytes = targetBytes;
    }

    void add(Shard shard) {
        shards.add(shard);
    }

    void remove(Shard shard) {
        shards.remove(shard);
    }

    void changeBy(long bytes) {
        long after = usedBytes.addAndGet(bytes);
        long borrowed = Math.max(after, targetBytes) - Math.max(after - bytes, targetBytes);
        if (borrowed > 0) {
            pool.take(borrowed);
        } else if (borrowed < 0) {
            pool.giveBack(-borrowed);
        }
    }

    long usedBytes() {
        return usedBytes.get();
    }

    /** Whether batches must make room before they go on. Below this it is made between them, which is cheaper. */
    boolean isExhausted() {
        long used = usedBytes.get();
        return used > targetBytes + (pool.isFull() ? 0 : targetBytes / 2);
    }

    /** If the shards hold too much, the caller writes out the fullest, which also slows it down. Hold no shard's lock. */
    void keepNearTarget() {
        if (usedBytes.get() > targetBytes) {
            fullestFirst().stream().findFirst().ifPresent(Shard::releaseMemory);
        }
    }

    /**
     * For a shard in the middle of a batch. It writes out the idle shards that hold more than it does, and never waits
     * for a busy one, which will come here itself.
     *
     * @return whether that was enough; if not, the caller must write out its own buffers
     */
    boolean makeRoomFor(Shard caller) {
        for (Shard shard : fullestFirst()) {
            if (shard.equals(caller) || !isExhausted()) {
                break;
            }
            shard.releaseMemoryIfIdle();
        }
        return !isExhausted();
    }

    private List<Shard> fullestFirst() {
        return shards.stream()
                .map(shard -> new Holder(shard, shard.bufferedBytes()))
                .sorted(Comparator.comparingLong(Holder::bytes).reversed())
                .map(Holder::shard)
                .toList();
    }
}
