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
final class Repairs {
    private final Layout layout;
    private final AllocationRules placement;
    private final Leaders leaders;
    private final long nowMillis;

    Repairs(Layout layout, AllocationRules placement, Leaders leaders, long nowMillis) {
        this.layout = layout;
        this.placement = placement;
        this.leaders = leaders;
        this.nowMillis = nowMillis;
    }

    void repair(GroupId id, int wanted) {
        if (AllocationRules.isNew(layout.group(id))) {
            found(id, wanted);
            return;
        }
        if (!Majorities.isWritable(layout.group(id))) {
            return;
        }
        dropUseless(id);
        finishMoves(id);
        dropSurplus(id, wanted);
        addMissing(id, wanted);
        replaceUnwelcome(id);
        GroupAllocation group = layout.group(id);
        if (group.record().getFailures() > 0
                && isSettled(group)
                && group.copies().size() >= wanted) {
            layout.put(group.with(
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
        GroupAllocation group = layout.group(id);
        layout.put(
                group.with(record -> record.addAllFounderIds(Lists.transform(group.copies(), CopyRecord::getNodeId))));
        leaders.chooseFirst(id);
    }

    /** Drops, without waiting for a replacement, the copies that will never serve. */
    private void dropUseless(GroupId id) {
        for (CopyRecord copy : layout.group(id).staying()) {
            ClusterMember node = nodeOf(copy);
            boolean stalled = copy.getStage() == CopyStage.COPY_STAGE_JOINING
                    && (!node.isAlive() || node.record().getDraining());
            if ((copy.getFailed() || stalled || isGivenUp(node) || !node.holdsData())
                    && drop(id, copy.getNodeId())
                    && copy.getFailed()) {
                layout.put(layout.group(id)
                        .with(record ->
                                record.setFailures(record.getFailures() + 1).setFailedAtMillis(nowMillis)));
            }
        }
    }

    private void finishMoves(GroupId id) {
        for (CopyRecord copy : layout.group(id).copies()) {
            String source = copy.getReplacesNodeId();
            if (source.isEmpty() || copy.getStage() != CopyStage.COPY_STAGE_MEMBER) {
                continue;
            }
            if (copy.getServing() && !isUnwelcome(copy)) {
                drop(id, source);
            } else {
                // The new copy is no better than the old one now. Whichever is less useful goes as surplus.
                layout.put(layout.group(id).withCopy(copy.getNodeId(), CopyRecord.Builder::clearReplacesNodeId));
            }
        }
    }

    private void dropSurplus(GroupId id, int wanted) {
        GroupAllocation group = layout.group(id);
        List<CopyRecord> lasting = Layout.lasting(group);
        if (lasting.size() <= wanted || lasting.size() < group.copies().size()) {
            return;
        }
        Multiset<String> zones = placement.zones(group, "");
        Comparator<CopyRecord> leastUseful = Comparator.<CopyRecord, Boolean>comparing(this::isUnwelcome)
                .thenComparing(copy -> !copy.getServing())
                .thenComparingInt(copy -> zones.count(nodeOf(copy).zone()))
                .thenComparing(copy -> !group.isLedBy(copy.getNodeId()))
                .thenComparingInt(copy -> layout.load(copy.getNodeId()).copies());
        drop(id, Collections.max(lasting, leastUseful).getNodeId());
    }

    private void addMissing(GroupId id, int wanted) {
        boolean added = true;
        while (added && Layout.lasting(layout.group(id)).size() < wanted) {
            added = add(id, "");
        }
    }

    private void replaceUnwelcome(GroupId id) {
        for (CopyRecord copy : Layout.lasting(layout.group(id))) {
            if (copy.getStage() != CopyStage.COPY_STAGE_JOINING
                    && copy.getReplacesNodeId().isEmpty()
                    && isUnwelcome(copy)
                    // A move would delete what is left of a shard that has no majority.
                    && (!copy.getServing() || Majorities.hasEveryShard(layout.group(id)))) {
                add(id, copy.getNodeId());
            }
        }
    }

    /** Whether a copy should be elsewhere, if there is anywhere else. */
    private boolean isUnwelcome(CopyRecord copy) {
        ClusterMember node = nodeOf(copy);
        return node.isAlive()
                ? node.record().getDraining() || node.record().getDisk() == DiskLevel.DISK_LEVEL_HIGH
                : placement.graceMillis(node) == 0;
    }

    private boolean add(GroupId id, String replacedNodeId) {
        GroupAllocation group = layout.group(id);
        Optional<NodeLoad> target =
                placement.obstacle(group) == null ? placement.best(group, replacedNodeId) : Optional.empty();
        target.ifPresent(load -> layout.put(AllocationRules.withCopyOn(group, load, replacedNodeId)));
        return target.isPresent();
    }

    /** Marks a copy as leaving, if a majority remains. A leader hands over first, which spares an election. */
    private boolean drop(GroupId id, String nodeId) {
        GroupAllocation group = layout.group(id);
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
        layout.put(group.withLeaving(nodeId));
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
        return layout.load(copy.getNodeId()).node;
    }
}
