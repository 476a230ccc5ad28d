package dev.kindred.coordinator.cluster;

import dev.kindred.proto.internal.MasterGrpc;
import java.util.function.Function;

/** This node's connection to the leader of the masters. */
public interface MasterLink {
    /**
     * Makes one call on the leader that this node follows, and abandons it if that leader falls silent.
     *
     * @throws KindredException {@code NO_MASTER} if the node follows none, or stopped following during the call
     */
    <T> T call(Function<MasterGrpc.MasterBlockingStub, T> call);

    /** Whether the node has heard from a leader lately. If it has, it holds every change that has been acknowledged. */
    boolean isCurrent();

    /** Waits a moment for {@link #isCurrent}, unless the masters have been out of reach for a while. */
    void awaitCurrent();
}
