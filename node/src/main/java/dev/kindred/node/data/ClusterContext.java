package dev.kindred.node.data;

import dev.kindred.coordinator.cluster.NodeChannels;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ShardLeasesGrpc;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.ClusterView;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.routing.state.GroupId;
import dev.kindred.runtime.time.MonotonicClock;
import io.grpc.Channel;
import java.util.concurrent.TimeUnit;

/** What the copies on a node know of the cluster around them. */
record ClusterContext(String nodeId, ClusterView view, NodeChannels channels, MonotonicClock clock) {
    ClusterState state() {
        return view.current();
    }

    GroupAllocation allocation(GroupId id) {
        return state().group(id).orElseGet(() -> GroupAllocation.unassigned(id));
    }

    /** The channel to another node, or to this one. */
    Channel channel(String peerId) {
        return peerId.equals(nodeId)
                ? channels.local()
                : channels.to(state().node(peerId)
                        .orElseThrow(() ->
                                new KindredException(ErrorCode.NODE_UNAVAILABLE, "node [" + peerId + "] has left"))
                        .grpcAddress());
    }

    /** A stub for calls to another copy, or to this one, that gives up after a timeout. */
    ShardLeasesGrpc.ShardLeasesBlockingStub leases(String peerId, long timeoutNanos) {
        return ShardLeasesGrpc.newBlockingStub(channel(peerId)).withDeadlineAfter(timeoutNanos, TimeUnit.NANOSECONDS);
    }
}
