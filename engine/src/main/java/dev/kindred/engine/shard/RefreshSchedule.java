package dev.kindred.engine.shard;

import dev.kindred.routing.catalog.IndexMetadata;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a shard's writes are due to become visible. A shard with no writes costs no timer.
 *
 * <p>Unless the index sets its own interval, a shard that nobody has searched lately skips the periodic refresh and
 * makes it up for the next search. No search can tell the difference, and a load writes fewer, larger segments.
 */
final class RefreshSchedule {
    private static final long SEARCH_IDLE_NANOS = TimeUnit.SECONDS.toNanos(30);

    private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final ShardRuntime runtime;
    private final Runnable refresh;

    private volatile long lastSearchNanos = System.nanoTime() - SEARCH_IDLE_NANOS;
    private volatile long lastWriteNanos;
    private volatile boolean overdue;
    private boolean unrefreshed;
    private @Nullable Future<?> timer;

    RefreshSchedule(ShardRuntime runtime, Runnable refresh) {
        this.runtime = runtime;
        this.refresh = refresh;
    }

    synchronized void written(IndexMetadata index) {
        unrefreshed = true;
        lastWriteNanos = System.nanoTime();
        if (timer == null) {
            boolean maySkip = !index.settings().hasRefreshIntervalMillis();
            timer = index.refreshInterval()
                    .map(interval -> runtime.schedule(() -> fallDue(maySkip), interval.toMillis()))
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
        lastSearchNanos = System.nanoTime();
    }

    /** Whether a refresh was skipped, so that a reader must have one first. */
    boolean isOverdue() {
        return overdue;
    }

    /** Whether writing has paused. */
    boolean isQuiet() {
        return System.nanoTime() - lastWriteNanos >= QUIET_NANOS;
    }

    private void fallDue(boolean maySkip) {
        if (maySkip && System.nanoTime() - lastSearchNanos >= SEARCH_IDLE_NANOS) {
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
