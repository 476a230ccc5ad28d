package dev.kindred.routing.allocation;

import static java.util.Objects.requireNonNull;

import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyStage;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.ShardAllocation;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The working copy of an allocation round: every shard, and counts by node that follow each change to one. */
final class Layout {
    private final ClusterState state;
    private final Map<String, NodeLoad> loads = new LinkedHashMap<>();
    private final Map<ShardId, ShardAllocation> changed = new LinkedHashMap<>();
    private int moves;
    private int handovers;

    Layout(ClusterState state) {
        this.state = state;
        state.nodes().stream()
                .sorted(Comparator.comparing(ClusterMember::name).thenComparing(ClusterMember::id))
                .forEach(node -> loads.put(node.id(), new NodeLoad(node)));
        state.shards().values().forEach(shard -> count(shard, 1));
    }

    /** The copies that are here to stay: neither leaving, nor about to be replaced. */
    static List<CopyRecord> lasting(ShardAllocation shard) {
        List<CopyRecord> lasting = shard.staying();
        for (CopyRecord copy : shard.copies()) {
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

    ShardAllocation shard(ShardId id) {
        ShardAllocation shard = changed.get(id);
        return shard != null ? shard : requireNonNull(state.shards().get(id));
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

    void put(ShardAllocation shard) {
        ShardAllocation before = shard(shard.id());
        if (!shard.equals(before)) {
            count(before, -1);
            count(shard, 1);
            changed.put(shard.id(), shard);
        }
    }

    ClusterState result() {
        return state.withShards(changed.values(), List.of());
    }

    private void count(ShardAllocation shard, int sign) {
        for (CopyRecord copy : lasting(shard)) {
            NodeLoad load = load(copy.getNodeId());
            if (sign > 0) {
                load.shards.add(shard.id());
                load.shardsByIndex.add(shard.id().indexUuid());
            } else {
                load.shards.remove(shard.id());
                load.shardsByIndex.remove(shard.id().indexUuid());
            }
            // A recovery with no leader is stalled, and must not use up what others could.
            if (copy.getStage() == CopyStage.COPY_STAGE_JOINING
                    && shard.leaderId().isPresent()) {
                load.incomingRecoveries += sign;
                load(shard.record().getLeaderId()).outgoingRecoveries += sign;
                moves += copy.getReplacesNodeId().isEmpty() ? 0 : sign;
            }
        }
        String preferred = shard.record().getPreferredLeaderId();
        if (!preferred.isEmpty()) {
            load(preferred).leaders += sign;
            handovers += shard.leaderId().isPresent() ? sign : 0;
        } else if (shard.leaderId().isPresent()) {
            load(shard.record().getLeaderId()).leaders += sign;
        }
    }
}
