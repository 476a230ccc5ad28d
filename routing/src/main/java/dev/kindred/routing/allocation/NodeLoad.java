package dev.kindred.routing.allocation;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ShardAllocation;
import java.util.LinkedHashSet;
import java.util.Set;

/** What one node holds and leads once the moves under way have ended. It changes as an allocation round decides. */
final class NodeLoad {
    final ClusterMember node;
    final Set<ShardId> shards = new LinkedHashSet<>();
    final Multiset<String> shardsByIndex = HashMultiset.create();
    int leaders;
    int incomingRecoveries;
    int outgoingRecoveries;

    NodeLoad(ClusterMember node) {
        this.node = node;
    }

    String id() {
        return node.id();
    }

    int copies() {
        return shards.size();
    }

    int copiesOf(ShardAllocation shard) {
        return shardsByIndex.count(shard.id().indexUuid());
    }
}
