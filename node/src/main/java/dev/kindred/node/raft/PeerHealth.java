package dev.kindred.node.raft;

import java.time.Duration;

/** Whether one node is up, judged by its answers to heartbeats. It reads no clock. Thread-safe. */
final class PeerHealth {
    static final Duration HEARTBEAT_INTERVAL = Duration.ofMillis(500);

    /** Longer than a busy machine keeps a thread waiting, and than most collections. */
    static final Duration MAX_SILENCE = Duration.ofSeconds(2);

    /** A round that comes later than this shows that the listener itself stalled, and could have heard nothing. */
    private static final long LONGEST_ROUND_NANOS = HEARTBEAT_INTERVAL.toNanos() * 5 / 4;

    /** One may be a connection that was reset. The second was made afresh. */
    private static final int MAX_FAILURES = 2;

    enum State {
        UNKNOWN,
        UP,

        /** Paused, cut off, or on a machine that is gone. Its connections are still open, and may never work again. */
        SILENT,

        /** Its connections fail. */
        GONE
    }

    private volatile State state = State.UNKNOWN;
    private long lastRoundNanos;
    private long silentNanos;
    private int failures;

    PeerHealth(long nowNanos) {
        this.lastRoundNanos = nowNanos;
    }

    State state() {
        return state;
    }

    boolean isDown() {
        return state == State.SILENT || state == State.GONE;
    }

    /** Notes that another round of heartbeats begins. */
    synchronized void round(long nowNanos) {
        silentNanos += Math.min(nowNanos - lastRoundNanos, LONGEST_ROUND_NANOS);
        lastRoundNanos = nowNanos;
        if (silentNanos > MAX_SILENCE.toNanos() && state != State.GONE) {
            state = State.SILENT;
        }
    }

    synchronized void answered() {
        state = State.UP;
        silentNanos = 0;
        failures = 0;
    }

    synchronized void failed() {
        if (++failures >= MAX_FAILURES && state != State.SILENT) {
            state = State.GONE;
        }
    }
}
