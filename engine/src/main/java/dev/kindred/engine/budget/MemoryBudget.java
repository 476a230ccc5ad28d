package dev.kindred.engine.budget;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** The heap that all searches of a node may hold together. Thread-safe. */
public final class MemoryBudget {
    private static final double HEAP_SHARE = 0.4;
    private static final double IDLE_SCRATCH_SHARE = 0.25;

    /** Others always hold a little, so a search that needs more than this share would be told to retry for ever. */
    private static final double HOPELESS_SHARE = 0.9;

    private final long limitBytes;
    private final ScratchPool scratch;
    private final AtomicLong usedBytes = new AtomicLong();
    private final AtomicLong refusals = new AtomicLong();
    private final Set<SearchAccount> shardAccounts = ConcurrentHashMap.newKeySet();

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

    /** Whether a search that was refused some bytes is too large whatever other searches do. */
    boolean isHopeless(SearchAccount refused, long bytes) {
        long heldBytes = refused.searchId().isEmpty()
                ? refused.reservedBytes()
                : shardAccounts.stream()
                        .filter(account -> account.searchId().equals(refused.searchId()))
                        .mapToLong(SearchAccount::reservedBytes)
                        .sum();
        return bytes > HOPELESS_SHARE * limitBytes - heldBytes;
    }

    void forget(SearchAccount closed) {
        shardAccounts.remove(closed);
    }

    void giveBack(long bytes) {
        usedBytes.addAndGet(-bytes);
    }
}
