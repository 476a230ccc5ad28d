package dev.kindred.routing.allocation;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Multiset;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterSetting;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.Feature;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.routing.state.GroupId;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToIntFunction;

/**
 * Gives each new shard its Raft group, for good. A group costs threads and wake-ups on each of its nodes, so their
 * number has a budget. Half of it is for groups of one shard; once that is spent, shards share the groups of the other
 * half.
 *
 * <p>A shard joins a group whose indices ask for as many copies as its own does. To make that possible the budget is
 * exceeded by up to one group a node. After that the shard joins a group with more copies. Without that rule, every
 * index that is loaded without replicas and given them later would leave groups behind. A new group is founded only if
 * there is none to join.
 */
final class GroupAssignment {
    private final WorkingAllocation allocation;
    private final AllocationRules rules;
    private final CopyCounts counts;
    private final boolean sharing;

    /** How many group copies the cluster has room for: this many of one-shard groups, and as many of shared ones. */
    private final long budget;

    /** The shared groups that can take writes, by how many copies their indices ask for. */
    private final ListMultimap<Integer, Host> usable = ArrayListMultimap.create();

    private long ownCopies;
    private long sharedCopies;

    /** A shared group, with the nodes that it had when the round began. */
    private record Host(GroupId id, List<NodeLoad> nodes, Multiset<String> shardsByIndex) {
        int highest(ToIntFunction<NodeLoad> measure) {
            int highest = 0;
            for (NodeLoad load : nodes) {
                highest = Math.max(highest, measure.applyAsInt(load));
            }
            return highest;
        }
    }

    GroupAssignment(WorkingAllocation allocation, AllocationRules rules, CopyCounts counts) {
        ClusterState state = allocation.state();
        this.allocation = allocation;
        this.rules = rules;
        this.counts = counts;
        this.sharing = Feature.SHARED_GROUPS.isEnabledAt(state.featureLevel());
        this.budget = state.settings().number(ClusterSetting.GROUPS_PER_NODE) * counts.openNodes() / 2;
        state.groups().values().forEach(this::add);
    }

    /**
     * Decides for the shard of a group that has no copies yet.
     *
     * @return whether the group is to be founded; if not, its shard has joined another, and it is gone
     */
    boolean assign(GroupId id) {
        GroupAllocation fresh = allocation.group(id);
        int copies = Math.min(counts.wanted(fresh), counts.openNodes());
        if (!sharing
                || fresh.isShared()
                || copies == 0
                || rules.obstacle(fresh) != null
                || ownCopies + copies <= budget) {
            return true;
        }
        ShardId shard = id.firstShard();
        Optional<Host> host = best(hosts(counts.wantedAtMost(fresh), copies), shard.indexUuid());
        if (host.isEmpty()) {
            boolean placeable = rules.best(fresh, "").isPresent();
            allocation.put(placeable ? fresh.withShard(shard) : fresh);
            return true;
        }
        allocation.remove(id);
        allocation.put(allocation.group(host.get().id()).withShard(shard));
        host.get().shardsByIndex().add(shard.indexUuid());
        return false;
    }

    /** Counts a group against the budget, whether it existed or has just been founded. */
    void add(GroupAllocation group) {
        int copies = WorkingAllocation.lasting(group).size();
        if (!group.isShared()) {
            ownCopies += copies;
        } else if (hasLiveMajority(group)) {
            sharedCopies += copies;
            List<NodeLoad> nodes = WorkingAllocation.lasting(group).stream()
                    .map(copy -> allocation.load(copy.getNodeId()))
                    .toList();
            Multiset<String> indices = HashMultiset.create(Lists.transform(group.shards(), ShardId::indexUuid));
            usable.put(counts.wantedAtMost(group), new Host(group.id(), nodes, indices));
        }
    }

    /** The groups that a shard may join. There are none if it is to found one, which would have this many copies now. */
    private List<Host> hosts(int wanted, int copies) {
        long excess = sharedCopies + copies - budget;
        if (excess <= 0) {
            return List.of();
        }
        List<Host> alike = usable.get(wanted);
        if (alike.stream().mapToInt(host -> host.nodes().size()).sum() >= counts.openNodes()) {
            return alike;
        }
        List<Host> large = List.copyOf(
                Multimaps.filterKeys(usable, asked -> asked >= wanted).values());
        return excess > counts.openNodes() && large.size() > alike.size() ? large : List.of();
    }

    /**
     * The group whose disks are least full, then with fewest shards of the index in it and on its nodes, then the
     * emptiest.
     */
    private Optional<Host> best(List<Host> hosts, String index) {
        return hosts.stream()
                .filter(host -> host.highest(load -> rules.hasRoomForShard(load) ? 0 : 1) == 0)
                .min(Comparator.<Host>comparingInt(
                                host -> host.highest(load -> load.node.record().getDiskValue()))
                        .thenComparingInt(host -> host.shardsByIndex().count(index))
                        .thenComparingInt(host -> host.highest(load -> load.shardsByIndex.count(index)))
                        .thenComparingInt(host -> host.shardsByIndex().size())
                        .thenComparingInt(host -> host.highest(NodeLoad::copies)));
    }

    /** Does not ask for a leader, or shards created during an election would found needless groups. */
    private boolean hasLiveMajority(GroupAllocation group) {
        List<CopyRecord> voters =
                group.copies().stream().filter(Majorities::votes).toList();
        return 2
                        * voters.stream()
                                .filter(copy ->
                                        !copy.getFailed() && allocation.state().isAlive(copy.getNodeId()))
                                .count()
                > voters.size();
    }
}
