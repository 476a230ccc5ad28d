package dev.kindred.routing.allocation;

import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyStage;
import dev.kindred.proto.internal.DiskLevel;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.routing.state.GroupId;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** The changes that a group needs: its first copies, and those that replace, add or drop one. */
final class CopyRepairs {
    private final WorkingAllocation allocation;
    private final AllocationRules rules;
    private final LeaderBalancer leaders;
    private final long nowMillis;

    CopyRepairs(WorkingAllocation allocation, AllocationRules rules, LeaderBalancer leaders, long nowMillis) {
        this.allocation = allocation;
        this.rules = rules;
        this.leaders = leaders;
        this.nowMillis = nowMillis;
    }

    void repair(GroupId id, int wanted) {
        if (AllocationRules.isNew(allocation.group(id))) {
            found(id, wanted);
            return;
        }
        if (!Majorities.isWritable(allocation.group(id))) {
            return;
        }
        dropUseless(id);
        finishMoves(id);
        dropSurplus(id, wanted);
        addMissing(id, wanted);
        replaceUnwelcome(id);
        GroupAllocation group = allocation.group(id);
        if (group.record().getFailures() > 0
                && isSettled(group)
                && group.copies().size() >= wanted) {
            allocation.put(group.with(
                    record -> record.clearFailures().clearFailedAtMillis().clearLastFailure()));
        }
    }

    /** Whether the group has a leader, and every copy serves and stays. */
    static boolean isSettled(GroupAllocation group) {
        for (CopyRecord copy : group.copies()) {
            if (!copy.getServing() || !copy.getReplacesNodeId().isEmpty()) {
                return false;
            }
        }
        return group.leaderId().isPresent();
    }

    private void found(GroupId id, int wanted) {
        addMissing(id, wanted);
        GroupAllocation group = allocation.group(id);
        allocation.put(
                group.with(record -> record.addAllFounderIds(Lists.transform(group.copies(), CopyRecord::getNodeId))));
        leaders.chooseFirst(id);
    }

    /** Drops, without waiting for a replacement, the copies that will never serve. */
    private void dropUseless(GroupId id) {
        for (CopyRecord copy : allocation.group(id).staying()) {
            ClusterMember node = nodeOf(copy);
            boolean stalled = copy.getStage() == CopyStage.COPY_STAGE_JOINING
                    && (!node.isAlive() || node.record().getDraining());
            if ((copy.getFailed() || stalled || isGivenUp(node) || !node.holdsData())
                    && drop(id, copy.getNodeId())
                    && copy.getFailed()) {
                allocation.put(allocation
                        .group(id)
                        .with(record ->
                                record.setFailures(record.getFailures() + 1).setFailedAtMillis(nowMillis)));
            }
        }
    }

    private void finishMoves(GroupId id) {
        for (CopyRecord copy : allocation.group(id).copies()) {
            String source = copy.getReplacesNodeId();
            if (source.isEmpty() || copy.getStage() != CopyStage.COPY_STAGE_MEMBER) {
                continue;
            }
            if (copy.getServing() && !isUnwelcome(copy)) {
                drop(id, source);
            } else {
                // End the move and keep both copies for now. dropSurplus then removes the less useful one.
                allocation.put(
                        allocation.group(id).withCopy(copy.getNodeId(), CopyRecord.Builder::clearReplacesNodeId));
            }
        }
    }

    private void dropSurplus(GroupId id, int wanted) {
        GroupAllocation group = allocation.group(id);
        List<CopyRecord> lasting = WorkingAllocation.lasting(group);
        if (lasting.size() <= wanted || lasting.size() < group.copies().size()) {
            return;
        }
        Multiset<String> zones = rules.zones(group, "");
        Comparator<CopyRecord> leastUseful = Comparator.<CopyRecord, Boolean>comparing(this::isUnwelcome)
                .thenComparing(copy -> !copy.getServing())
                .thenComparingInt(copy -> zones.count(nodeOf(copy).zone()))
                .thenComparing(copy -> !group.isLedBy(copy.getNodeId()))
                .thenComparingInt(copy -> allocation.load(copy.getNodeId()).copies());
        drop(id, Collections.max(lasting, leastUseful).getNodeId());
    }

    private void addMissing(GroupId id, int wanted) {
        boolean added = true;
        while (added && WorkingAllocation.lasting(allocation.group(id)).size() < wanted) {
            added = add(id, "");
        }
    }

    private void replaceUnwelcome(GroupId id) {
        for (CopyRecord copy : WorkingAllocation.lasting(allocation.group(id))) {
            if (copy.getStage() != CopyStage.COPY_STAGE_JOINING
                    && copy.getReplacesNodeId().isEmpty()
                    && isUnwelcome(copy)
                    // A move would delete what is left of a shard that has no majority.
                    && (!copy.getServing() || Majorities.hasEveryShard(allocation.group(id)))) {
                add(id, copy.getNodeId());
            }
        }
    }

    /** Whether a copy should be elsewhere, if there is anywhere else. */
    private boolean isUnwelcome(CopyRecord copy) {
        ClusterMember node = nodeOf(copy);
        return node.isAlive()
                ? node.record().getDraining() || node.record().getDisk() == DiskLevel.DISK_LEVEL_HIGH
                : rules.graceMillis(node) == 0;
    }

    private boolean add(GroupId id, String replacedNodeId) {
        GroupAllocation group = allocation.group(id);
        Optional<NodeLoad> target =
                rules.obstacle(group) == null ? rules.best(group, replacedNodeId) : Optional.empty();
        target.ifPresent(load -> allocation.put(AllocationRules.withCopyOn(group, load, replacedNodeId)));
        return target.isPresent();
    }

    /** Marks a copy as leaving, if a majority remains. A leader hands over first, which spares an election. */
    private boolean drop(GroupId id, String nodeId) {
        GroupAllocation group = allocation.group(id);
        if (!Majorities.holdsWithout(group, nodeId)
                || !Majorities.keepsShardsWithout(group, nodeId)
                || isAwaited(group, nodeId)) {
            return false;
        }
        if (group.isLedBy(nodeId)) {
            leaders.handOver(id);
            return false;
        }
        for (CopyRecord copy : group.copies()) {
            if (copy.getReplacesNodeId().equals(nodeId)) {
                group = group.withCopy(copy.getNodeId(), CopyRecord.Builder::clearReplacesNodeId);
            }
        }
        allocation.put(group.withLeaving(nodeId));
        return true;
    }

    /** Whether a copy that does not serve may yet come back, with a shard that the others have lost. */
    private boolean isAwaited(GroupAllocation group, String nodeId) {
        return group.copyOn(nodeId)
                .filter(copy -> !copy.getFailed() && nodeOf(copy).holdsData() && !isGivenUp(nodeOf(copy)))
                .filter(copy -> Majorities.isLastWithShard(group, copy))
                .isPresent();
    }

    private static boolean isGivenUp(ClusterMember node) {
        return !node.isAlive() && (node.record().getReplaced() || node.record().getDraining());
    }

    private ClusterMember nodeOf(CopyRecord copy) {
        return allocation.load(copy.getNodeId()).node;
    }
}
