package dev.kindred.routing.allocation;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyStage;
import dev.kindred.proto.internal.DiskLevel;
import dev.kindred.proto.internal.ShardRecord;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterSetting;
import dev.kindred.routing.state.ClusterSettings;
import dev.kindred.routing.state.Feature;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.routing.state.LuceneVersion;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The rules for where a copy may go, and which of those nodes is best. */
final class AllocationRules {
    private static final int FAILURES_BEFORE_BACKOFF = 2;
    private static final int MAX_BACKOFF_DOUBLINGS = 8;

    private final WorkingAllocation allocation;
    private final long nowMillis;
    private final long shardsPerNode;
    private final long groupsPerNode;
    private final long nodeRecoveries;
    private final long rebuildDelayMillis;
    private final boolean allocatesNewShards;
    private final boolean allocatesReplicas;
    private final Map<String, LuceneVersion> luceneByNode;

    AllocationRules(WorkingAllocation allocation, long nowMillis) {
        ClusterSettings settings = allocation.state().settings();
        this.allocation = allocation;
        this.nowMillis = nowMillis;
        this.shardsPerNode = settings.number(ClusterSetting.SHARDS_PER_NODE);
        this.groupsPerNode =
                Feature.SHARED_GROUPS.isEnabledAt(allocation.state().featureLevel())
                        ? settings.number(ClusterSetting.GROUPS_PER_NODE)
                        : Long.MAX_VALUE;
        this.nodeRecoveries = settings.number(ClusterSetting.NODE_RECOVERIES);
        this.rebuildDelayMillis = settings.number(ClusterSetting.REBUILD_DELAY);
        this.allocatesNewShards = settings.allocatesNewShards();
        this.allocatesReplicas = settings.allocatesReplicas();
        this.luceneByNode = allocation.state().nodes().stream()
                .collect(Collectors.toMap(ClusterMember::id, ClusterMember::luceneVersion));
    }

    /** A new group has never had a copy, so its copies start empty instead of being recovered from a leader. */
    static boolean isNew(GroupAllocation group) {
        return group.record().getFounderIdsCount() == 0;
    }

    /** How much longer a lost node's copies are kept for it. */
    long graceMillis(ClusterMember node) {
        if (node.isAlive() || node.record().getReplaced() || node.record().getDraining()) {
            return 0;
        }
        return Math.max(0, node.record().getLostAtMillis() + rebuildDelayMillis - nowMillis);
    }

    /** What keeps a group from gaining a copy on any node. */
    @Nullable
    Obstacle obstacle(GroupAllocation group) {
        if (isNew(group)) {
            return allocatesNewShards ? null : Obstacle.DISABLED;
        }
        if (!Majorities.isWritable(group)) {
            return Obstacle.NO_MAJORITY;
        }
        if (!allocatesReplicas) {
            return Obstacle.DISABLED;
        }
        if (group.staying().size() < group.copies().size()) {
            return Obstacle.CHANGING;
        }
        if (isBackingOff(group.record())) {
            return Obstacle.BACKING_OFF;
        }
        return allocation.load(group.record().getLeaderId()).outgoingRecoveries >= nodeRecoveries
                ? Obstacle.LEADER_THROTTLED
                : null;
    }

    /** What keeps a node from taking a copy of a group. */
    @Nullable
    Obstacle obstacle(GroupAllocation group, NodeLoad target) {
        ClusterMember node = target.node;
        if (!node.holdsData()) {
            return Obstacle.NO_DATA_ROLE;
        }
        if (!node.isAlive()) {
            return Obstacle.LOST;
        }
        if (group.copyOn(node.id()).isPresent()) {
            return Obstacle.HOLDS_COPY;
        }
        if (node.record().getDraining()) {
            return Obstacle.DRAINING;
        }
        if (!isNew(group) && hasNewerSource(group, target)) {
            return Obstacle.OLDER_LUCENE;
        }
        if (target.copies() + group.shards().size() > shardsPerNode) {
            return Obstacle.SHARD_LIMIT;
        }
        // An empty copy takes no space, so a filling disk only makes the node a last choice.
        return isNew(group) ? null : obstacleToRecovery(target);
    }

    boolean hasRoomForGroup(NodeLoad load) {
        return load.groups.size() < groupsPerNode;
    }

    boolean hasRoomForShard(NodeLoad load) {
        return load.copies() < shardsPerNode;
    }

    /** What keeps a node from building a copy of any group from a peer. */
    @Nullable
    Obstacle obstacleToRecovery(NodeLoad target) {
        if (target.node.record().getDisk() != DiskLevel.DISK_LEVEL_NORMAL) {
            return Obstacle.DISK;
        }
        return target.incomingRecoveries >= nodeRecoveries ? Obstacle.THROTTLED : null;
    }

    /**
     * The best node for a copy: in the zone that has fewest of the group, then with room for another group, then with
     * fewest of the index, then with fewest copies. If a better zone is only throttled, no node is returned, so that
     * the copy waits for it.
     *
     * @param leavingNodeId the node whose copy this one replaces, or empty
     */
    Optional<NodeLoad> best(GroupAllocation group, String leavingNodeId) {
        Multiset<String> zones = zones(group, leavingNodeId);
        Comparator<NodeLoad> order = Comparator.<NodeLoad>comparingInt(
                        load -> load.node.record().getDiskValue())
                .thenComparingInt(load -> zones.count(load.node.zone()))
                .thenComparing(load -> !isNew(group) && load.incomingRecoveries >= nodeRecoveries)
                .thenComparing(load -> !hasRoomForGroup(load))
                .thenComparingInt(load -> load.copiesOf(group))
                .thenComparingInt(NodeLoad::copies);
        NodeLoad best = null;
        for (NodeLoad load : allocation.loads()) {
            if (best == null || order.compare(load, best) < 0) {
                Obstacle obstacle = obstacle(group, load);
                best = obstacle == null || obstacle == Obstacle.THROTTLED ? load : best;
            }
        }
        return Optional.ofNullable(best).filter(load -> obstacle(group, load) == null);
    }

    /** The zones of the copies that a group is keeping, leaving out the one on a given node. */
    Multiset<String> zones(GroupAllocation group, String exceptNodeId) {
        Multiset<String> zones = HashMultiset.create();
        for (CopyRecord copy : WorkingAllocation.lasting(group)) {
            if (!copy.getNodeId().equals(exceptNodeId)) {
                zones.add(allocation.load(copy.getNodeId()).node.zone());
            }
        }
        return zones;
    }

    /** The group with a further copy, which replaces the one on another node unless that id is empty. */
    static GroupAllocation withCopyOn(GroupAllocation group, NodeLoad target, String replacedNodeId) {
        long epoch = group.record().getEpoch() + 1;
        return group.with(record -> record.setEpoch(epoch)
                .addCopies(CopyRecord.newBuilder()
                        .setNodeId(target.id())
                        .setCopyId(epoch)
                        .setStage(isNew(group) ? CopyStage.COPY_STAGE_FOUNDING : CopyStage.COPY_STAGE_JOINING)
                        .setReplacesNodeId(replacedNodeId)));
    }

    /** Whether a working copy has a newer Lucene than the target. Any of them may lead when the files are sent. */
    private boolean hasNewerSource(GroupAllocation group, NodeLoad target) {
        LuceneVersion own = luceneOf(target.id());
        for (CopyRecord copy : group.copies()) {
            if (own.isOlderThan(luceneOf(copy.getNodeId()))
                    && !copy.getFailed()
                    && allocation.state().isAlive(copy.getNodeId())) {
                return true;
            }
        }
        return false;
    }

    private LuceneVersion luceneOf(String nodeId) {
        return requireNonNull(luceneByNode.get(nodeId), nodeId);
    }

    private boolean isBackingOff(ShardRecord group) {
        int doublings = Math.min(group.getFailures() - FAILURES_BEFORE_BACKOFF, MAX_BACKOFF_DOUBLINGS);
        return doublings >= 0 && nowMillis < group.getFailedAtMillis() + (1_000L << doublings);
    }
}
