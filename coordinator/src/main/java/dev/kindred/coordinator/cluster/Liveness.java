package dev.kindred.coordinator.cluster;

import dev.kindred.routing.state.ClusterMember;

/** What heartbeats, which load does not hold up, say about other nodes. */
@FunctionalInterface
public interface Liveness {
    /** False also while nothing is known of the node yet. It does not block. */
    boolean isUp(ClusterMember node);
}
