package dev.kindred.routing.allocation;

import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.routing.state.GroupId;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * Decides which Raft group carries each shard, where the copies of a group belong, and which should lead.
 * It is a pure function of the state and the time.
 *
 * <p>It never takes a serving copy away before its replacement serves, never changes a group that has no majority, and
 * never starts a group afresh once it has had a copy. A round costs time in proportion to the number of copies, plus
 * the number of nodes for each copy that it places.
 */
public final class Allocator {
    private Allocator() {}

    /** The state with the next steps decided. Call it again after each change, and as time passes. */
    public static ClusterState allocate(ClusterState current, long nowMillis) {
        ClusterState state = matchCatalog(current);
        WorkingAllocation allocation = new WorkingAllocation(state);
        AllocationRules rules = new AllocationRules(allocation, nowMillis);
        LeaderBalancer leaders = new LeaderBalancer(allocation);
        CopyRepairs repairs = new CopyRepairs(allocation, rules, leaders, nowMillis);
        CopyCounts counts = new CopyCounts(state);
        GroupAssignment grouping = new GroupAssignment(allocation, rules, counts);
        for (GroupId id : state.groups().keySet()) {
            boolean isNew = AllocationRules.isNew(allocation.group(id));
            if (isNew && !grouping.assign(id)) {
                continue;
            }
            leaders.expire(id);
            repairs.repair(id, counts.wanted(allocation.group(id)));
            leaders.expire(id);
            if (isNew) {
                grouping.add(allocation.group(id));
            }
        }
        boolean balancing = state.settings().rebalances();
        // Do not rebalance while a lost node may still return: the imbalance may be temporary.
        if (balancing
                && allocation.loads().stream()
                        .noneMatch(load -> load.copies() > 0 && rules.graceMillis(load.node) > 0)) {
            new Rebalancer(allocation, rules).rebalance();
        }
        allocation.groupIds().forEach(id -> leaders.review(id, balancing));
        return allocation.result();
    }

    /** Gives each shard of a new index a group with no copies, and removes the shards of deleted indices. */
    private static ClusterState matchCatalog(ClusterState state) {
        List<GroupAllocation> changed = new ArrayList<>();
        List<GroupId> removed = new ArrayList<>();
        Predicate<ShardId> exists =
                shard -> state.catalog().findByUuid(shard.indexUuid()).isPresent();
        for (GroupAllocation group : state.groups().values()) {
            if (group.shards().stream().noneMatch(exists)) {
                removed.add(group.id());
            } else if (!group.shards().stream().allMatch(exists)) {
                changed.add(group.retaining(exists));
            }
        }
        for (IndexMetadata index : state.catalog().indices()) {
            if (state.shard(index.shardId(0)).isEmpty()) {
                index.shardIds().forEach(shard -> changed.add(GroupAllocation.unassigned(new GroupId(shard))));
            }
        }
        return state.withGroups(changed, removed);
    }
}
