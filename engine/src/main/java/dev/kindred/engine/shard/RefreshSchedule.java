package dev.kindred.engine.shard;

import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.runtime.time.MonotonicClock;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a shard's writes are due to become visible. A shard with no writes costs no timer.
 *
 * <p>Unless the index sets its own interval, a shard that nobody has searched lately skips the periodic refresh and
 * makes it up for the next search. No search can tell the difference, and a load writes fewer, larger segments. While
 * the node is busy with writes, "lately" means within the interval.
 */
final class RefreshSchedule {
    private static final long SEARCH_IDLE_NANOS = TimeUnit.SECONDS.toNanos(30);

    private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Refreshers refreshers;
    private final MonotonicClock clock;
    private final Runnable refresh;

    private volatile long lastSearchNanos;
    private volatile long lastWriteNanos;
    private volatile boolean overdue;
    private boolean unrefreshed;
    private @Nullable Future<?> timer;

    /** The threads of a node that refresh. */
    interface Refreshers {
        Future<?> schedule(Runnable refresh, long delayMillis);

        /** Whether the node has no processor to spare. */
        boolean isBusy();
    }

    RefreshSchedule(Refreshers refreshers, MonotonicClock clock, Runnable refresh) {
        this.refreshers = refreshers;
        this.clock = clock;
        this.lastSearchNanos = clock.nanos() - SEARCH_IDLE_NANOS;
        this.refresh = refresh;
    }

    synchronized void written(IndexMetadata index) {
        unrefreshed = true;
        lastWriteNanos = clock.nanos();
        if (timer == null) {
            boolean maySkip = !index.settings().hasRefreshIntervalMillis();
            timer = index.refreshInterval()
                    .map(interval -> refreshers.schedule(() -> fallDue(maySkip, interval), interval.toMillis()))
                    .orElse(null);
        }
    }

    synchronized void intervalChanged(IndexMetadata index) {
        cancel();
        if (unrefreshed) {
            written(index);
        }
    }

    synchronized void refreshed() {
        cancel();
        unrefreshed = false;
        overdue = false;
    }

    void searched() {
        lastSearchNanos = clock.nanos();
    }

    /** Whether a refresh was skipped, so that a reader must have one first. */
    boolean isOverdue() {
        return overdue;
    }

    /** Whether writing has paused. */
    boolean isQuiet() {
        return clock.nanos() - lastWriteNanos >= QUIET_NANOS;
    }

    private void fallDue(boolean maySkip, Duration interval) {
        long idleNanos = refreshers.isBusy() ? interval.toNanos() : SEARCH_IDLE_NANOS;
        if (maySkip && clock.nanos() - lastSearchNanos >= idleNanos) {
            overdue = true;
        } else {
            refresh.run();
        }
    }

    private void cancel() {
        if (timer != null) {
            timer.cancel(false);
            timer = null;
        }
    }
}
