package dev.kindred.node.membership;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Repeats a step on a thread of its own: after a pause, or at once when woken. A step that fails is logged. */
public final class Pulse implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Pulse.class);
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(5);

    private final Semaphore wakeUps = new Semaphore(0);
    private final Thread thread;
    private volatile boolean closed;

    public Pulse(String name, Duration pause, Runnable step) {
        this(name, () -> pause, step);
    }

    /** @param pause is asked after each step, so that a node with nothing to do seldom wakes */
    public Pulse(String name, Supplier<Duration> pause, Runnable step) {
        this.thread = Thread.ofPlatform().name(name).daemon().unstarted(() -> repeat(pause, step));
    }

    public void start() {
        thread.start();
    }

    /** Makes the step run once more, starting after this call. */
    public void wake() {
        if (wakeUps.availablePermits() == 0) {
            wakeUps.release();
        }
    }

    /** Lets the step under way end. It is not interrupted, since that would close any file that it is writing. */
    @Override
    public void close() {
        closed = true;
        wakeUps.release();
        if (!thread.equals(Thread.currentThread())) {
            Uninterruptibles.joinUninterruptibly(thread, CLOSE_TIMEOUT);
        }
    }

    private void repeat(Supplier<Duration> pause, Runnable step) {
        while (!closed) {
            try {
                step.run();
            } catch (RuntimeException | OutOfMemoryError e) {
                // A request that exhausts the heap for a moment must not end the node's heartbeats for good.
                if (!closed) {
                    LOG.warn("{} failed, and will try again", thread.getName(), e);
                }
            }
            if (Uninterruptibles.tryAcquireUninterruptibly(wakeUps, pause.get())) {
                wakeUps.drainPermits();
            }
        }
    }
}
