package dev.kindred.routing.allocation;

import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyStage;
import dev.kindred.proto.internal.DiskLevel;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ShardAllocation;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** The changes that a shard needs: its first copies, and those that replace, add or drop one. */
final class Repairs {
    private final Layout layout;
    private final Placement placement;
    private final Leaders leaders;
    private final long nowMillis;

    Repairs(Layout layout, Placement placement, Leaders leaders, long nowMillis) {
        this.layout = layout;
        this.placement = placement;
        this.leaders = leaders;
        this.nowMillis = nowMillis;
    }

    void repair(ShardId id, int wanted) {
        if (Placement.isNew(layout.shard(id))) {
            found(id, wanted);
            return;
        }
        if (!Quorum.isWritable(layout.shard(id))) {
            return;
        }
        dropUseless(id);
        finishMoves(id);
        dropSurplus(id, wanted);
        addMissing(id, wanted);
        replaceUnwelcome(id);
        ShardAllocation shard = layout.shard(id);
        if (shard.record().getFailures() > 0
                && isSettled(shard)
                && shard.copies().size() >= wanted) {
            layout.put(shard.with(
                    record -> record.clearFailures().clearFailedAtMillis().clearLastFailure()));
        }
    }

    /** Whether the shard has a leader, and every copy serves and stays. */
    static boolean isSettled(ShardAllocation shard) {
        for (CopyRecord copy : shard.copies()) {
            if (!copy.getServing() || !copy.getReplacesNodeId().isEmpty()) {
                return false;
            }
        }
        return shard.leaderId().isPresent();
    }

    private void found(ShardId id, int wanted) {
        addMissing(id, wanted);
        ShardAllocation shard = layout.shard(id);
        layout.put(
                shard.with(record -> record.addAllFounderIds(Lists.transform(shard.copies(), CopyRecord::getNodeId))));
        leaders.chooseFirst(id);
    }

    /** Drops, without waiting for a replacement, the copies that will never serve. */
    private void dropUseless(ShardId id) {
        for (CopyRecord copy : layout.shard(id).staying()) {
            ClusterMember node = nodeOf(copy);
            boolean stalled = copy.getStage() == CopyStage.COPY_STAGE_JOINING
                    && (!node.isAlive() || node.record().getDraining());
            boolean givenUp = !node.isAlive()
                    && (node.record().getReplaced() || node.record().getDraining());
            if ((copy.getFailed() || stalled || givenUp || !node.holdsData())
                    && drop(id, copy.getNodeId())
                    && copy.getFailed()) {
                layout.put(layout.shard(id)
                        .with(record ->
                                record.setFailures(record.getFailures() + 1).setFailedAtMillis(nowMillis)));
            }
        }
    }

    private void finishMoves(ShardId id) {
        for (CopyRecord copy : layout.shard(id).copies()) {
            String source = copy.getReplacesNodeId();
            if (source.isEmpty() || copy.getStage() != CopyStage.COPY_STAGE_MEMBER) {
                continue;
            }
            if (copy.getServing() && !isUnwelcome(copy)) {
                drop(id, source);
            } else {
                // The new copy is no better than the old one now. Whichever is less useful goes as surplus.
                layout.put(layout.shard(id).withCopy(copy.getNodeId(), CopyRecord.Builder::clearReplacesNodeId));
            }
        }
    }

    private void dropSurplus(ShardId id, int wanted) {
        ShardAllocation shard = layout.shard(id);
        List<CopyRecord> lasting = Layout.lasting(shard);
        if (lasting.size() <= wanted || lasting.size() < shard.copies().size()) {
            return;
        }
        Multiset<String> zones = placement.zones(shard, "");
        Comparator<CopyRecord> leastUseful = Comparator.<CopyRecord, Boolean>comparing(this::isUnwelcome)
                .thenComparing(copy -> !copy.getServing())
                .thenComparingInt(copy -> zones.count(nodeOf(copy).zone()))
                .thenComparing(copy -> !shard.isLedBy(copy.getNodeId()))
                .thenComparingInt(copy -> layout.load(copy.getNodeId()).copies());
        drop(id, Collections.max(lasting, leastUseful).getNodeId());
    }

    private void addMissing(ShardId id, int wanted) {
        boolean added = true;
        while (added && Layout.lasting(layout.shard(id)).size() < wanted) {
            added = add(id, "");
        }
    }

    private void replaceUnwelcome(ShardId id) {
        for (CopyRecord copy : Layout.lasting(layout.shard(id))) {
            if (copy.getStage() != CopyStage.COPY_STAGE_JOINING
                    && copy.getReplacesNodeId().isEmpty()
                    && isUnwelcome(copy)) {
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

    private boolean add(ShardId id, String replacedNodeId) {
        ShardAllocation shard = layout.shard(id);
        Optional<NodeLoad> target =
                placement.obstacle(shard) == null ? placement.best(shard, replacedNodeId) : Optional.empty();
        target.ifPresent(load -> layout.put(Placement.withCopyOn(shard, load, replacedNodeId)));
        return target.isPresent();
    }

    /** Marks a copy as leaving, if a majority remains. A leader hands over first, which spares an election. */
    private boolean drop(ShardId id, String nodeId) {
        ShardAllocation shard = layout.shard(id);
        if (!Quorum.holdsWithout(shard, nodeId)) {
            return false;
        }
        if (shard.isLedBy(nodeId)) {
            leaders.handOver(id);
            return false;
        }
        for (CopyRecord copy : shard.copies()) {
            if (copy.getReplacesNodeId().equals(nodeId)) {
                shard = shard.withCopy(copy.getNodeId(), CopyRecord.Builder::clearReplacesNodeId);
            }
        }
        layout.put(shard.withLeaving(nodeId));
        return true;
    }

    private ClusterMember nodeOf(CopyRecord copy) {
        return layout.load(copy.getNodeId()).node;
    }
}
