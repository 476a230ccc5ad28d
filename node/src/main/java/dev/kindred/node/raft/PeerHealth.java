package dev.kindred.node.raft;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Whether one node is up, judged by its answers to heartbeats. It reads no clock. Thread-safe. */
final class PeerHealth {
    static final Duration HEARTBEAT_INTERVAL = Duration.ofMillis(500);

    /** The silence allowed to a node that has answered promptly. A busy machine delays a thread by less. */
    private static final long MIN_TOLERANCE_NANOS = TimeUnit.SECONDS.toNanos(2);

    /** A node whose answers have been slow is overloaded, and is allowed a multiple of its slowest, up to the limit. */
    private static final int TOLERANCE_PER_DELAY = 8;

    private static final long MAX_TOLERANCE_NANOS = TimeUnit.SECONDS.toNanos(10);

    /** The slowest delay is multiplied by this each round, so it halves in ten seconds. */
    private static final double DECAY = 0.966;

    /** A silent node counts as lost after this much more silence. */
    private static final long GRACE_NANOS = TimeUnit.SECONDS.toNanos(3);

    /** A round that comes later than this shows that the listener itself stalled, and could have heard nothing. */
    private static final long LONGEST_ROUND_NANOS = HEARTBEAT_INTERVAL.toNanos() * 5 / 4;

    /** One failure may be only a reset connection. The second heartbeat uses a new one, so its failure counts. */
    private static final int MAX_FAILURES = 2;

    enum State {
        UNKNOWN,
        UP,

        /** It may be paused or cut off. Its followers elect other leaders, and nothing else is given up yet. */
        SILENT,

        /** It has been silent for long, or its connections fail. */
        LOST
    }

    private volatile State state = State.UNKNOWN;
    private long lastRoundNanos;
    private long silentNanos;
    private long slowestNanos;
    private int failures;

    PeerHealth(long nowNanos) {
        this.lastRoundNanos = nowNanos;
    }

    State state() {
        return state;
    }

    boolean isDown() {
        return state == State.SILENT || state == State.LOST;
    }

    /** Notes that another round of heartbeats begins. */
    synchronized void round(long nowNanos) {
        silentNanos += Math.min(nowNanos - lastRoundNanos, LONGEST_ROUND_NANOS);
        lastRoundNanos = nowNanos;
        long toleranceNanos = Math.clamp(TOLERANCE_PER_DELAY * slowestNanos, MIN_TOLERANCE_NANOS, MAX_TOLERANCE_NANOS);
        slowestNanos = (long) (slowestNanos * DECAY);
        if (silentNanos > toleranceNanos + GRACE_NANOS) {
            state = State.LOST;
        } else if (silentNanos > toleranceNanos && state != State.LOST) {
            state = State.SILENT;
        }
    }

    /** @param delayNanos how long the answer took. That says nothing of a node that was down, or not yet connected */
    synchronized void answered(long delayNanos) {
        if (state == State.UP) {
            slowestNanos = Math.max(slowestNanos, delayNanos);
        }
        state = State.UP;
        silentNanos = 0;
        failures = 0;
    }

    /** Any other message shows that the node is up too: its heartbeat may be delayed by that traffic. */
    synchronized void heard() {
        if (state == State.UP) {
            silentNanos = 0;
        }
    }

    synchronized void failed() {
        if (++failures >= MAX_FAILURES) {
            state = State.LOST;
        }
    }
}
