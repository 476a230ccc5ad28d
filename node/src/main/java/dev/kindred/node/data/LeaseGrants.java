package dev.kindred.node.data;

import com.google.protobuf.ByteString;
import dev.kindred.node.raft.RaftGroup;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.LeaseGrant;
import dev.kindred.proto.internal.LeaseRequest;
import dev.kindred.proto.internal.ShowRequest;
import dev.kindred.routing.state.GroupId;
import dev.kindred.runtime.threads.Scatter;
import io.grpc.StatusRuntimeException;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** The leader's side of {@link SearchLease}: it knows who may be serving searches, and waits for them on a refresh. */
final class LeaseGrants {

    private final GroupId id;
    private final ClusterContext clusterContext;
    private final RaftGroup<?> group;
    private final GroupMachine machine;
    private final LeaseHolders leases;

    /** The first leader has no predecessor. */
    private long inheritedTerm = 1;

    LeaseGrants(GroupId id, ClusterContext clusterContext, RaftGroup<?> group, GroupMachine machine) {
        this.machine = machine;
        this.id = id;
        this.clusterContext = clusterContext;
        this.group = group;
        this.leases = new LeaseHolders(clusterContext.clock());
    }

    LeaseGrant grant(LeaseRequest request) {
        // Noted first: a refresh either finds the lease, or was applied before the indices below are read.
        leases.extend(request.getNodeId());
        group.confirmLeadership();
        if (request.getStalled()) {
            // Ratis sends a follower the entries that it has lost to a torn log only along with a new one.
            var unused = group.propose(ByteString.EMPTY);
        }
        LeaseGrant grant = LeaseGrant.newBuilder()
                .setRefreshIndex(machine.refreshIndex())
                .setLogIndex(group.appliedIndex())
                .build();
        if (!request.getNodeId().equals(clusterContext.nodeId())) {
            group.announceCommits();
        }
        return grant;
    }

    /** A new leader assumes that every copy holds a lease from the last one. Call this early, so that those run out early. */
    synchronized void inheritLeases() {
        long term = group.term();
        if (term > inheritedTerm) {
            inheritedTerm = term;
            group.members().forEach(member -> leases.extend(member.id()));
            clusterContext.allocation(id).copies().forEach(copy -> leases.extend(copy.getNodeId()));
        }
    }

    /**
     * Returns once every other copy shows an applied entry, or has lost its lease.
     *
     * @param alsoAsked copies that are worth a short wait even if they hold no lease
     */
    void awaitShown(long logIndex, Collection<String> alsoAsked) {
        inheritLeases();
        long now = clusterContext.clock().nanos();
        Map<String, Long> holders = leases.current();
        alsoAsked.forEach(nodeId -> holders.putIfAbsent(nodeId, now));
        holders.remove(clusterContext.nodeId());
        if (!group.isAlone()) {
            group.announceCommits();
        }
        Scatter.all(List.copyOf(holders.entrySet()), holder -> show(holder.getKey(), logIndex, holder.getValue()));
    }

    private boolean show(String nodeId, long logIndex, long leaseEndNanos) {
        try {
            clusterContext
                    .leases(nodeId, LeaseHolders.HONOURED_NANOS)
                    .show(ShowRequest.newBuilder()
                            .setShard(id.toRef())
                            .setLogIndex(logIndex)
                            .build());
            return true;
        } catch (StatusRuntimeException | KindredException unreachable) {
            leases.sleepUntil(leaseEndNanos);
            return false;
        }
    }
}
