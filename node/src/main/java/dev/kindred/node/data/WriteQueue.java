package dev.kindred.node.data;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * The writes that a group's leader has logged and not yet applied. Once they have waited too long it takes no more, so
 * that how much is admitted follows how fast the group is, whatever slows it. Thread-safe.
 */
final class WriteQueue {
    /** Well within the 30 seconds after which most clients give up, and leave their write in doubt. */
    static final Duration MAX_WAIT = Duration.ofSeconds(15);

    private final LongSupplier nanoClock;

    /** When each was admitted, the oldest first. */
    private final SequencedMap<Object, Long> waiting = new LinkedHashMap<>();

    WriteQueue(LongSupplier nanoClock) {
        this.nanoClock = nanoClock;
    }

    /** Starts a write, unless an earlier one has been waiting for too long. */
    <T> CompletableFuture<T> admit(Supplier<CompletableFuture<T>> write) {
        Object ticket = enter();
        CompletableFuture<T> started = null;
        try {
            started = write.get();
            return started.whenComplete((result, failure) -> leave(ticket));
        } finally {
            if (started == null) {
                leave(ticket);
            }
        }
    }

    private synchronized Object enter() {
        long nowNanos = nanoClock.getAsLong();
        if (!waiting.isEmpty() && nowNanos - waiting.firstEntry().getValue() > MAX_WAIT.toNanos()) {
            throw new KindredException(
                    ErrorCode.OVERLOADED,
                    "earlier writes to the shard have been waiting for over " + MAX_WAIT.toSeconds()
                            + " s; retry later");
        }
        Object ticket = new Object();
        waiting.put(ticket, nowNanos);
        return ticket;
    }

    private synchronized void leave(Object ticket) {
        waiting.remove(ticket);
    }
}
