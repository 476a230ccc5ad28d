package dev.kindred.routing.state;

import com.google.common.base.Suppliers;
import dev.kindred.proto.internal.CarriedShard;
import dev.kindred.routing.catalog.ShardId;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** The Raft groups of a cluster state, and which of them carries each shard. It is immutable. */
final class GroupTable {
    static final GroupTable EMPTY = new GroupTable(Map.of());

    private final Map<GroupId, GroupAllocation> groups;

    /** Only of shared groups, and made on first use, since the masters pass through states that nobody asks. */
    private final Supplier<Map<ShardId, Seat>> seats = Suppliers.memoize(this::findSeats);

    private record Seat(GroupAllocation group, long sinceRoster) {}

    GroupTable(Map<GroupId, GroupAllocation> groups) {
        this.groups = groups;
    }

    Map<GroupId, GroupAllocation> groups() {
        return groups;
    }

    Optional<ShardAllocation> shard(ShardId id) {
        GroupAllocation own = groups.get(new GroupId(id));
        if (own != null && !own.isShared()) {
            return Optional.of(new ShardAllocation(id, own));
        }
        return Optional.ofNullable(seats.get().get(id))
                .map(seat -> ShardAllocation.of(id, seat.group(), seat.sinceRoster()));
    }

    private Map<ShardId, Seat> findSeats() {
        Map<ShardId, Seat> found = new HashMap<>();
        for (GroupAllocation group : groups.values()) {
            for (CarriedShard carried : group.record().getShared().getShardsList()) {
                found.put(ShardId.of(carried.getShard()), new Seat(group, carried.getSinceRoster()));
            }
        }
        return found;
    }
}
