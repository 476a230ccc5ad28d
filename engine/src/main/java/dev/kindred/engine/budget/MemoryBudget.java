package dev.kindred.engine.budget;

import dev.kindred.runtime.memory.HeapPlan;
import dev.kindred.runtime.memory.HeapPool;
import dev.kindred.runtime.memory.RequestShare;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** The heap that all searches of a node may hold together. Thread-safe. */
public final class MemoryBudget {

    private static final double IDLE_SCRATCH_SHARE = 0.25;

    /** A search that needs more than this share fails for good. Others always hold a little, so a retry would never fit. */
    private static final double HOPELESS_SHARE = 0.9;

    private final long limitBytes;
    private final HeapPool pool;
    private final ScratchPool scratch;
    private final AtomicLong usedBytes = new AtomicLong();
    private final AtomicLong refusals = new AtomicLong();
    private final Set<SearchAccount> shardAccounts = ConcurrentHashMap.newKeySet();

    /** A budget that shares the heap with no other. */
    public MemoryBudget(long limitBytes) {
        this(limitBytes, HeapPool.unlimited());
    }

    public MemoryBudget(long limitBytes, HeapPool pool) {
        this.limitBytes = limitBytes;
        this.pool = pool;
        this.scratch = new ScratchPool((long) (limitBytes * IDLE_SCRATCH_SHARE), pool);
        pool.onShortage(scratch::clear);
    }

    /** The planned share of this JVM's heap, for an engine that runs outside a node. */
    public static MemoryBudget ofHeap() {
        return new MemoryBudget(HeapPlan.ofJvm().bytes(HeapPlan.Cap.SEARCHES));
    }

    /** Starts the account of one search, which the caller must close. */
    public SearchAccount open(Cancellation cancellation) {
        return new SearchAccount(this, cancellation, "");
    }

    /** Starts the account of one shard of a search, which may be running on other shards of this node too. */
    public SearchAccount open(Cancellation cancellation, String searchId) {
        SearchAccount account = new SearchAccount(this, cancellation, searchId);
        shardAccounts.add(account);
        return account;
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

    boolean tryTake(long bytes, long heldBytes) {
        long used;
        do {
            used = usedBytes.get();
            if (bytes > limitBytes - used) {
                refusals.incrementAndGet();
                return false;
            }
        } while (!usedBytes.compareAndSet(used, used + bytes));
        if (!pool.tryTake(bytes, heldBytes)) {
            usedBytes.addAndGet(-bytes);
            refusals.incrementAndGet();
            return false;
        }
        return true;
    }

    /** Whether a search that was refused some bytes is too large whatever other searches do. */
    boolean isHopeless(SearchAccount refused, long bytes) {
        long heldBytes = refused.searchId().isEmpty()
                ? refused.reservedBytes()
                : shardAccounts.stream()
                        .filter(account -> account.searchId().equals(refused.searchId()))
                        .mapToLong(SearchAccount::reservedBytes)
                        .sum();
        return bytes > HOPELESS_SHARE * limitBytes - heldBytes
                || bytes > pool.largestLoanBytes() - RequestShare.borrowedBytes() - heldBytes;
    }

    void forget(SearchAccount closed) {
        shardAccounts.remove(closed);
    }

    void giveBack(long bytes) {
        pool.giveBack(bytes);
        usedBytes.addAndGet(-bytes);
    }
}
