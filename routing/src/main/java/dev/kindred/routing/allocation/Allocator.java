package dev.kindred.routing.allocation;

import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.ShardAllocation;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Decides where copies belong and which should lead. It is a pure function of the state and the time.
 *
 * <p>It never takes a serving copy away before its replacement serves, never changes a shard that has no majority, and
 * never starts a shard afresh once it has had a copy. A round costs time in proportion to the number of copies, plus
 * the number of nodes for each copy that it places.
 */
public final class Allocator {
    private Allocator() {}

    /** The state with the next steps decided. Call it again after each change, and as time passes. */
    public static ClusterState allocate(ClusterState current, long nowMillis) {
        ClusterState state = matchCatalog(current);
        Layout layout = new Layout(state);
        Placement placement = new Placement(layout, nowMillis);
        Leaders leaders = new Leaders(layout);
        Repairs repairs = new Repairs(layout, placement, leaders, nowMillis);
        CopyCounts counts = new CopyCounts(state);
        for (IndexMetadata index : state.catalog().indices()) {
            for (ShardAllocation shard : state.shardsOf(index)) {
                leaders.expire(shard.id());
                repairs.repair(shard.id(), counts.wanted(index, shard));
                leaders.expire(shard.id());
            }
        }
        boolean balancing = state.settings().rebalances();
        // While a node may yet return, the gaps that it leaves are not worth closing.
        if (balancing
                && layout.loads().stream()
                        .noneMatch(load -> load.copies() > 0 && placement.graceMillis(load.node) > 0)) {
            new Rebalancer(layout, placement).rebalance();
        }
        state.shards().keySet().forEach(id -> leaders.review(id, balancing));
        return layout.result();
    }

    /** Adds the shards of new indices, and removes those of deleted ones. */
    private static ClusterState matchCatalog(ClusterState state) {
        Set<String> uuids = new HashSet<>();
        List<ShardAllocation> added = new ArrayList<>();
        for (IndexMetadata index : state.catalog().indices()) {
            uuids.add(index.uuid());
            if (state.shard(new ShardId(index.uuid(), 0)).isEmpty()) {
                added.addAll(state.shardsOf(index));
            }
        }
        return state.withShards(
                added,
                state.shards().keySet().stream()
                        .filter(id -> !uuids.contains(id.indexUuid()))
                        .toList());
    }
}
