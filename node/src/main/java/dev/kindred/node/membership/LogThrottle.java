package dev.kindred.node.membership;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/** Spaces out a warning about something that lasts. */
final class LogThrottle {
    private final Duration interval;
    private final AtomicLong nextNanos = new AtomicLong(System.nanoTime());

    LogThrottle(Duration interval) {
        this.interval = interval;
    }

    /** True at first, and then at most once an interval. */
    boolean isDue() {
        long now = System.nanoTime();
        long next = nextNanos.get();
        return now - next >= 0 && nextNanos.compareAndSet(next, now + interval.toNanos());
    }
}
