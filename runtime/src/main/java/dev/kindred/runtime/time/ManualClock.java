package dev.kindred.runtime.time;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/** A clock for tests, which moves only when it is told to or slept on. Thread-safe. */
public final class ManualClock implements MonotonicClock {
    /** It wraps around after a second, which exposes code that compares readings directly. */
    private final AtomicLong nanos =
            new AtomicLong(Long.MAX_VALUE - Duration.ofSeconds(1).toNanos());

    @Override
    public long nanos() {
        return nanos.get();
    }

    @Override
    public void sleep(Duration length) {
        nanos.addAndGet(Math.max(0, length.toNanos()));
    }

    public void advanceMillis(long millis) {
        sleep(Duration.ofMillis(millis));
    }
}
