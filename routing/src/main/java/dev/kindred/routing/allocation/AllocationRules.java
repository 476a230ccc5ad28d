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
import dev.kindred.routing.state.FeatureLevels;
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

    private final Layout layout;
    private final long nowMillis;
    private final long shardsPerNode;
    private final long groupsPerNode;
    private final long nodeRecoveries;
    private final long rebuildDelayMillis;
    private final boolean allocatesNewShards;
    private final boolean allocatesReplicas;
    private final Map<String, LuceneVersion> luceneByNode;

    AllocationRules(Layout layout, long nowMillis) {
        ClusterSettings settings = layout.state().settings();
        this.layout = layout;
        this.nowMillis = nowMillis;
        this.shardsPerNode = settings.number(ClusterSetting.SHARDS_PER_NODE);
        this.groupsPerNode = layout.state().featureLevel() >= FeatureLevels.SHARED_GROUPS
                ? settings.number(ClusterSetting.GROUPS_PER_NODE)
                : Long.MAX_VALUE;
        this.nodeRecoveries = settings.number(ClusterSetting.NODE_RECOVERIES);
        this.rebuildDelayMillis = settings.number(ClusterSetting.REBUILD_DELAY);
        this.allocatesNewShards = settings.allocatesNewShards();
        this.allocatesReplicas = settings.allocatesReplicas();
        this.luceneByNode = layout.state().nodes().stream()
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
        return layout.load(group.record().getLeaderId()).outgoingRecoveries >= nodeRecoveries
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
     * fewest of the index, then with fewest copies. If only throttling stands in the way of a better zone there is none, and the copy waits.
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
        for (NodeLoad load : layout.loads()) {
            if (best == null || order.compare(load, best) < 0) {
                Obstacle obstacle = obstacle(group, load);
                best = obstacle == null || obstacle == Obstacle.THROTTLED ? load : best;
            }
        }
        return Optional.ofNullable(best).filter(load -> obstacle(group, load) == null);
    }

    /** The zones of a group's lasting copies, but for the one on a given node. */
    Multiset<String> zones(GroupAllocation group, String exceptNodeId) {
        Multiset<String> zones = HashMultiset.create();
        for (CopyRecord copy : Layout.lasting(group)) {
            if (!copy.getNodeId().equals(exceptNodeId)) {
                zones.add(layout.load(copy.getNodeId()).node.zone());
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

    /** Any working copy may lead by the time that the files are sent, so all of them count. */
    private boolean hasNewerSource(GroupAllocation group, NodeLoad target) {
        LuceneVersion own = luceneOf(target.id());
        for (CopyRecord copy : group.copies()) {
            if (own.isOlderThan(luceneOf(copy.getNodeId()))
                    && !copy.getFailed()
                    && layout.state().isAlive(copy.getNodeId())) {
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
