package dev.kindred.node.data;

import dev.kindred.proto.internal.LeaseGrant;
import dev.kindred.runtime.time.MonotonicClock;
import java.util.concurrent.TimeUnit;

/** Times the holder's side of a {@link SearchLease}: how much of it is left, and how long the copy has lagged. */
final class LeaseTimer {
    /** A copy may take this long to apply what its leader had applied. After that it gets no lease until it has. */
    private static final long MAX_LAG_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final MonotonicClock clock;
    /** An entry that the leader had applied at {@link #goalSinceNanos}, and that this copy has yet to reach. */
    private long goalIndex = -1;

    private long goalSinceNanos;

    enum Validity {
        FRESH,
        DUE_FOR_RENEWAL,
        EXPIRED
    }

    LeaseTimer(MonotonicClock clock) {
        this.clock = clock;
    }

    /** @param askedNanos when the lease was asked for, which is before the leader starts to count */
    Validity validity(long askedNanos) {
        long ageNanos = clock.nanos() - askedNanos;
        if (ageNanos >= SearchLease.LENGTH_NANOS) {
            return Validity.EXPIRED;
        }
        return ageNanos > SearchLease.LENGTH_NANOS / 2 ? Validity.DUE_FOR_RENEWAL : Validity.FRESH;
    }

    /** The entry that the copy must apply before it may use a grant. For one thread at a time. */
    long requiredIndex(LeaseGrant grant, long appliedIndex) {
        long nowNanos = clock.nanos();
        if (appliedIndex >= goalIndex) {
            goalIndex = grant.getLogIndex();
            goalSinceNanos = nowNanos;
        }
        long refreshIndex = grant.hasRefreshIndex() ? grant.getRefreshIndex() : grant.getLogIndex();
        return nowNanos - goalSinceNanos > MAX_LAG_NANOS ? Math.max(refreshIndex, goalIndex) : refreshIndex;
    }
}
