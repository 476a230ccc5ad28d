package dev.kindred.runtime.time;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;

/** The time that leases, failure detectors and retries go by. It has no relation to the date, and never steps back. */
public interface MonotonicClock {
    MonotonicClock SYSTEM = new MonotonicClock() {
        @Override
        public long nanos() {
            return System.nanoTime();
        }

        @Override
        public void sleep(Duration length) {
            Uninterruptibles.sleepUninterruptibly(length);
        }
    };

    /** Readings may wrap around, so compare their difference with zero, and never one with another. */
    long nanos();

    /** It cannot be interrupted, and returns at once if the length is not positive. */
    void sleep(Duration length);

    default Duration since(long earlierNanos) {
        return Duration.ofNanos(nanos() - earlierNanos);
    }
}
