package dev.kindred.node.data;

import dev.kindred.runtime.time.MonotonicClock;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The nodes that a leader must assume to hold a {@link SearchLease}, and until when. Thread-safe. */
final class LeaseHolders {
    /** The margin allows for a holder whose clock runs slow. */
    static final long HONOURED_NANOS = SearchLease.LENGTH_NANOS * 11 / 10;

    private final MonotonicClock clock;
    private final Map<String, Long> expiryNanos = new ConcurrentHashMap<>();

    LeaseHolders(MonotonicClock clock) {
        this.clock = clock;
    }

    void extend(String nodeId) {
        expiryNanos.compute(nodeId, (unused, earlier) -> clock.nanos() + HONOURED_NANOS);
    }

    /** When each lease that has not run out will. The map is the caller's to change. */
    Map<String, Long> current() {
        long now = clock.nanos();
        expiryNanos.values().removeIf(expiry -> expiry - now <= 0);
        return new HashMap<>(expiryNanos);
    }

    void sleepUntil(long leaseEndNanos) {
        clock.sleep(Duration.ofNanos(leaseEndNanos - clock.nanos()));
    }
}
