package dev.kindred.node.membership;

import dev.kindred.runtime.time.MonotonicClock;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/** Spaces out a warning about something that lasts. */
final class LogThrottle {
    private final MonotonicClock clock;
    private final Duration interval;
    private final AtomicLong nextNanos;

    LogThrottle(Duration interval, MonotonicClock clock) {
        this.clock = clock;
        this.nextNanos = new AtomicLong(clock.nanos());
        this.interval = interval;
    }

    /** True at first, and then at most once an interval. */
    boolean isDue() {
        long now = clock.nanos();
        long next = nextNanos.get();
        return now - next >= 0 && nextNanos.compareAndSet(next, now + interval.toNanos());
    }
}
