package dev.kindred.node.data;

import dev.kindred.node.raft.Coalescer;
import dev.kindred.node.raft.Member;
import dev.kindred.node.raft.RaftGroup;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyReport;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.routing.state.GroupId;
import dev.kindred.runtime.time.MonotonicClock;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a group's leader does for the masters: it makes the group's members the copies that the cluster state names,
 * one change at a time, and hands over to the leader that they prefer.
 */
final class MemberReconciler {
    private static final Logger LOG = LoggerFactory.getLogger(MemberReconciler.class);

    /** Writes wait while a transfer is tried, so one that failed is not repeated at once. */
    private static final long TRANSFER_RETRY_NANOS = TimeUnit.SECONDS.toNanos(3);

    private final MonotonicClock clock;
    private final GroupId id;
    private final ClusterContext clusterContext;
    private final RaftGroup<?> group;
    private final Runnable onChange;
    private final Coalescer<Boolean> steps = new Coalescer<>(this::step);

    private volatile Roll roll = new Roll(-1, -1, List.of());
    /** The last allocation that needed nothing done. */
    private volatile @Nullable GroupAllocation satisfied;

    private long transferAtNanos;

    /** The committed members, read between changes and after an epoch of the allocation had been seen. */
    private record Roll(long term, long epoch, List<String> memberIds) {}

    MemberReconciler(GroupId id, ClusterContext clusterContext, RaftGroup<?> group, Runnable onChange) {
        this.clock = clusterContext.clock();
        this.transferAtNanos = clock.nanos();
        this.id = id;
        this.clusterContext = clusterContext;
        this.group = group;
        this.onChange = onChange;
    }

    /** Starts whatever is due. It does not block. */
    void tend() {
        if (group.isLeader()
                && (roll.term() != group.term()
                        || !clusterContext.allocation(id).equals(satisfied))) {
            steps.request();
        }
    }

    void describe(CopyReport.Builder report) {
        long term = group.term();
        if (!group.isLeader() || group.term() != term) {
            return;
        }
        report.setLeader(true).setTerm(term);
        Roll last = roll;
        if (last.term() == term) {
            report.setEpoch(last.epoch()).addAllMemberIds(last.memberIds());
        }
    }

    private boolean step() {
        try {
            satisfied = null;
            GroupAllocation allocation = clusterContext.allocation(id);
            long term = group.term();
            List<Member> members = group.committedMembers().orElse(List.of());
            if (members.isEmpty() || allocation.copies().isEmpty()) {
                return false;
            }
            publish(new Roll(
                    term,
                    allocation.record().getEpoch(),
                    members.stream().map(Member::id).toList()));
            if (changeMembers(allocation, members) || followPreference(allocation)) {
                return false;
            }
            satisfied = allocation;
            return true;
        } catch (KindredException e) {
            LOG.debug("Group {} will try again: {}", id, e.reason());
            return false;
        }
    }

    private void publish(Roll current) {
        if (!current.equals(roll)) {
            // The masters drop a copy on the strength of this, so it must not come from a replaced leader.
            group.confirmLeadership();
            if (current.term() > 1
                    && current.memberIds().size() > 1
                    && (current.term() != roll.term() || !current.memberIds().equals(roll.memberIds()))) {
                LOG.info(
                        "This node leads group {} in term {}, with the members {}",
                        id,
                        current.term(),
                        current.memberIds());
            }
            roll = current;
            onChange.run();
        }
    }

    /** Returns whether the members differed from the allocation. */
    private boolean changeMembers(GroupAllocation allocation, List<Member> members) {
        List<String> staying =
                allocation.staying().stream().map(CopyRecord::getNodeId).toList();
        List<String> memberIds = members.stream().map(Member::id).toList();
        List<Member> changed = new ArrayList<>(members);
        Optional<Member> leaver = members.stream()
                .filter(member -> !staying.contains(member.id()) && !member.id().equals(clusterContext.nodeId()))
                .findFirst();
        Optional<ClusterMember> joiner = allocation.staying().stream()
                .filter(copy -> !memberIds.contains(copy.getNodeId()) && !copy.getFailed())
                .flatMap(copy -> clusterContext.state().node(copy.getNodeId()).stream())
                .filter(ClusterMember::isAlive)
                .findFirst();
        if (!staying.contains(clusterContext.nodeId()) && !Collections.disjoint(staying, memberIds)) {
            // A leader that removes itself leaves the group with none for an election timeout.
            transfer(() -> group.handOver(staying::contains));
            return true;
        } else if (leaver.isPresent()) {
            changed.remove(leaver.get());
        } else if (joiner.isPresent()) {
            changed.add(Member.of(joiner.get().profile()));
        } else {
            return !Set.copyOf(staying).equals(Set.copyOf(memberIds));
        }
        group.setMembers(changed);
        steps.request();
        return true;
    }

    /** Returns whether another leader is preferred. */
    private boolean followPreference(GroupAllocation allocation) {
        String preferred = allocation.record().getPreferredLeaderId();
        if (preferred.isEmpty() || preferred.equals(clusterContext.nodeId())) {
            return false;
        }
        transfer(() -> group.transferLeadership(preferred));
        return true;
    }

    private void transfer(BooleanSupplier attempt) {
        if (clock.nanos() - transferAtNanos >= 0 && !attempt.getAsBoolean()) {
            transferAtNanos = clock.nanos() + TRANSFER_RETRY_NANOS;
        }
    }
}
