package dev.kindred.routing.allocation;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multiset;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterSetting;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.FeatureLevels;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.routing.state.GroupId;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;

/**
 * Gives each new shard its Raft group, for good. A group costs threads and wake-ups on each of its nodes, so their number
 * has a budget. Half of it is for groups of one shard; once that is spent, shards share the groups of the other half.
 *
 * <p>A shard joins a group whose indices ask for as many copies as its own does. To make that possible the budget is
 * exceeded by up to one group a node for each such number.
 */
final class Grouping {
    private final Layout layout;
    private final Placement placement;
    private final CopyCounts counts;
    private final boolean sharing;

    /** The copies of groups that the cluster has room for, of each of the two kinds. */
    private final long budget;

    /** The shared groups that can take writes, by how many copies their indices ask for. */
    private final ListMultimap<Integer, GroupId> usable = ArrayListMultimap.create();

    private final Multiset<Seat> seats = HashMultiset.create();
    private long ownCopies;
    private long sharedCopies;

    /** Counts the shards that an index has in a group. */
    private record Seat(GroupId group, String indexUuid) {}

    Grouping(Layout layout, Placement placement, CopyCounts counts) {
        ClusterState state = layout.state();
        this.layout = layout;
        this.placement = placement;
        this.counts = counts;
        this.sharing = state.featureLevel() >= FeatureLevels.SHARED_GROUPS;
        this.budget = state.settings().number(ClusterSetting.GROUPS_PER_NODE) * counts.openNodes() / 2;
        state.groups().values().forEach(this::add);
    }

    /**
     * Decides for the shard of a group that has no copies yet.
     *
     * @return whether the group is to be founded; if not, its shard has joined another, and it is gone
     */
    boolean assign(GroupId id) {
        GroupAllocation fresh = layout.group(id);
        int copies = Math.min(counts.wanted(fresh), counts.openNodes());
        if (!sharing
                || fresh.isShared()
                || copies == 0
                || placement.obstacle(fresh) != null
                || ownCopies + copies <= budget) {
            return true;
        }
        ShardId shard = id.firstShard();
        List<GroupAllocation> alike = usable.get(counts.wantedAtMost(fresh)).stream()
                .map(layout::group)
                .toList();
        boolean onEveryNode =
                alike.stream().mapToInt(group -> group.copies().size()).sum() >= counts.openNodes();
        Optional<GroupAllocation> host =
                onEveryNode && sharedCopies + copies > budget ? best(alike, shard) : Optional.empty();
        if (host.isEmpty()) {
            boolean placeable = placement.best(fresh, "").isPresent();
            layout.put(placeable ? fresh.withShard(shard) : fresh);
            return true;
        }
        layout.remove(id);
        layout.put(host.get().withShard(shard));
        seats.add(new Seat(host.get().id(), shard.indexUuid()));
        return false;
    }

    /** Takes account of a group, and of one that has just been founded. */
    void add(GroupAllocation group) {
        int copies = Layout.lasting(group).size();
        if (!group.isShared()) {
            ownCopies += copies;
        } else if (hasLiveMajority(group)) {
            sharedCopies += copies;
            usable.put(counts.wantedAtMost(group), group.id());
            group.shards().forEach(shard -> seats.add(new Seat(group.id(), shard.indexUuid())));
        }
    }

    /** The group on the soundest disks, then with fewest of the index on its nodes and in itself, then the emptiest. */
    private Optional<GroupAllocation> best(List<GroupAllocation> groups, ShardId shard) {
        String index = shard.indexUuid();
        return groups.stream()
                .filter(group -> holders(group).allMatch(placement::hasRoomForShard))
                .min(Comparator.<GroupAllocation>comparingInt(group ->
                                highest(group, load -> load.node.record().getDiskValue()))
                        .thenComparingInt(group -> seats.count(new Seat(group.id(), index)))
                        .thenComparingInt(group -> highest(group, load -> load.shardsByIndex.count(index)))
                        .thenComparingInt(group -> group.shards().size())
                        .thenComparingInt(group -> highest(group, NodeLoad::copies)));
    }

    private int highest(GroupAllocation group, ToIntFunction<NodeLoad> measure) {
        return holders(group).mapToInt(measure).max().orElse(0);
    }

    private Stream<NodeLoad> holders(GroupAllocation group) {
        return Layout.lasting(group).stream().map(copy -> layout.load(copy.getNodeId()));
    }

    /** It need not have a leader, so that an election does not make for more groups. */
    private boolean hasLiveMajority(GroupAllocation group) {
        List<CopyRecord> voters = group.copies().stream().filter(Quorum::votes).toList();
        return 2
                        * voters.stream()
                                .filter(copy ->
                                        !copy.getFailed() && layout.state().isAlive(copy.getNodeId()))
                                .count()
                > voters.size();
    }
}
