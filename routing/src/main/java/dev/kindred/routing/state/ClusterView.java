package dev.kindred.routing.state;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.runtime.time.BoundedWait;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** The newest cluster state that this node has. It only moves forward. */
public final class ClusterView {
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition changed = lock.newCondition();
    private final List<Consumer<ClusterState>> listeners = new CopyOnWriteArrayList<>();
    private volatile ClusterState current = ClusterState.EMPTY;

    /** {@link ClusterState#EMPTY}, whose version is 0, until the node has joined. */
    public ClusterState current() {
        return current;
    }

    /** Waits for a state that meets a condition. Empty if none came in time. */
    public Optional<ClusterState> await(Predicate<ClusterState> condition, Duration timeout) {
        long startNanos = System.nanoTime();
        long timeoutNanos = TimeUnit.NANOSECONDS.convert(timeout);
        for (ClusterState state = current; ; state = current) {
            if (condition.test(state)) {
                return Optional.of(state);
            }
            long leftNanos = timeoutNanos - (System.nanoTime() - startNanos);
            if (leftNanos <= 0) {
                return Optional.empty();
            }
            awaitChange(state.version(), leftNanos);
        }
    }

    /** Waits for a state that meets a condition. Empty if the wait ended first. */
    public Optional<ClusterState> await(Predicate<ClusterState> condition, BoundedWait wait) {
        while (true) {
            Optional<ClusterState> state = await(condition, wait.nextStep());
            if (state.isPresent() || wait.isOver()) {
                return state;
            }
            BoundedWait.checkCaller();
        }
    }

    /** Pauses before another attempt, but only until the state moves on from the one seen. */
    public void pauseAfter(ClusterState seen, BoundedWait wait) {
        await(state -> state.version() > seen.version(), wait.nextPause());
        BoundedWait.checkCaller();
    }

    /** Calls a listener with every later state, in order, on the thread that publishes it. It must not block. */
    public void addListener(Consumer<ClusterState> listener) {
        listeners.add(listener);
    }

    /** Makes a state current, unless a newer one is. */
    public void publish(ClusterState state) {
        lock.lock();
        try {
            if (state.version() > current.version()) {
                current = state;
                changed.signalAll();
                listeners.forEach(listener -> listener.accept(state));
            }
        } finally {
            lock.unlock();
        }
    }

    private void awaitChange(long seenVersion, long timeoutNanos) {
        lock.lock();
        try {
            long leftNanos = timeoutNanos;
            while (current.version() == seenVersion && leftNanos > 0) {
                leftNanos = changed.awaitNanos(leftNanos);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new KindredException(ErrorCode.CANCELLED, "interrupted while waiting for the cluster state", e);
        } finally {
            lock.unlock();
        }
    }
}
