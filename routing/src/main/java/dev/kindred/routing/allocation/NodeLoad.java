package dev.kindred.routing.allocation;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.routing.state.GroupId;
import java.util.LinkedHashSet;
import java.util.Set;

/** What one node holds and leads once the moves under way have ended. It changes as an allocation round decides. */
final class NodeLoad {
    final ClusterMember node;
    final Set<GroupId> groups = new LinkedHashSet<>();
    final Multiset<String> shardsByIndex = HashMultiset.create();

    /** Counts shards, not groups. */
    int leaders;

    int incomingRecoveries;
    int outgoingRecoveries;

    NodeLoad(ClusterMember node) {
        this.node = node;
    }

    String id() {
        return node.id();
    }

    /** Counts shards, not groups. */
    int copies() {
        return shardsByIndex.size();
    }

    /** How many shards the node has of the same index, summed over the shards of a group. */
    int copiesOf(GroupAllocation group) {
        int count = 0;
        for (ShardId shard : group.shards()) {
            count += shardsByIndex.count(shard.indexUuid());
        }
        return count;
    }
}
