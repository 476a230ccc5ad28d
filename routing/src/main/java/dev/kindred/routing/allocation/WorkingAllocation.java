package dev.kindred.routing.allocation;

import static java.util.Objects.requireNonNull;

import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyStage;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.routing.state.GroupId;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The working copy of an allocation round: every group, and counts by node that follow each change to one. */
final class WorkingAllocation {
    private final ClusterState state;
    private final Map<String, NodeLoad> loads = new LinkedHashMap<>();
    private final Map<GroupId, GroupAllocation> changed = new LinkedHashMap<>();
    private final Set<GroupId> removed = new LinkedHashSet<>();
    private int moves;
    private int handovers;

    WorkingAllocation(ClusterState state) {
        this.state = state;
        state.nodes().stream()
                .sorted(Comparator.comparing(ClusterMember::name).thenComparing(ClusterMember::id))
                .forEach(node -> loads.put(node.id(), new NodeLoad(node)));
        state.groups().values().forEach(group -> count(group, 1));
    }

    /** The copies that are here to stay: neither leaving, nor about to be replaced. */
    static List<CopyRecord> lasting(GroupAllocation group) {
        List<CopyRecord> lasting = group.staying();
        for (CopyRecord copy : group.copies()) {
            if (!copy.getReplacesNodeId().isEmpty()) {
                lasting.removeIf(other -> other.getNodeId().equals(copy.getReplacesNodeId()));
            }
        }
        return lasting;
    }

    /** The state that the round began with. */
    ClusterState state() {
        return state;
    }

    GroupAllocation group(GroupId id) {
        GroupAllocation group = changed.get(id);
        return group != null ? group : requireNonNull(state.groups().get(id));
    }

    Collection<NodeLoad> loads() {
        return loads.values();
    }

    /** A node stays a member for as long as any copy names it. */
    NodeLoad load(String nodeId) {
        return requireNonNull(loads.get(nodeId), nodeId);
    }

    int moves() {
        return moves;
    }

    int handovers() {
        return handovers;
    }

    void put(GroupAllocation group) {
        GroupAllocation before = group(group.id());
        if (!group.equals(before)) {
            count(before, -1);
            count(group, 1);
            changed.put(group.id(), group);
        }
    }

    /** Drops a group that has never had a copy. */
    void remove(GroupId id) {
        changed.remove(id);
        removed.add(id);
    }

    /** The groups that the round began with, less those that it has removed. */
    List<GroupId> groupIds() {
        return state.groups().keySet().stream()
                .filter(id -> !removed.contains(id))
                .toList();
    }

    ClusterState result() {
        return state.withGroups(changed.values(), removed);
    }

    private void count(GroupAllocation group, int sign) {
        List<ShardId> shards = group.shards();
        for (CopyRecord copy : lasting(group)) {
            NodeLoad load = load(copy.getNodeId());
            if (sign > 0) {
                load.groups.add(group.id());
                shards.forEach(shard -> load.shardsByIndex.add(shard.indexUuid()));
            } else {
                load.groups.remove(group.id());
                shards.forEach(shard -> load.shardsByIndex.remove(shard.indexUuid()));
            }
            // A recovery with no leader is stalled, so it does not count towards the limit on concurrent recoveries.
            if (copy.getStage() == CopyStage.COPY_STAGE_JOINING
                    && group.leaderId().isPresent()) {
                load.incomingRecoveries += sign;
                load(group.record().getLeaderId()).outgoingRecoveries += sign;
                moves += copy.getReplacesNodeId().isEmpty() ? 0 : sign;
            }
        }
        String preferred = group.record().getPreferredLeaderId();
        if (!preferred.isEmpty()) {
            load(preferred).leaders += sign * shards.size();
            handovers += group.leaderId().isPresent() ? sign : 0;
        } else if (group.leaderId().isPresent()) {
            load(group.record().getLeaderId()).leaders += sign * shards.size();
        }
    }
}
