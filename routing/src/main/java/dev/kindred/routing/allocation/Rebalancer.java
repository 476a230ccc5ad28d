package dev.kindred.routing.allocation;

import com.google.common.collect.Multiset;
import dev.kindred.routing.state.ClusterSetting;
import dev.kindred.routing.state.GroupAllocation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Moves healthy copies to spread shards over zones and even out the nodes. A move either spreads a group over more
 * zones, or keeps its spread and narrows a difference between two nodes that is larger than the group. So rebalancing
 * always ends.
 */
final class Rebalancer {
    private static final Comparator<NodeLoad> BY_COPIES = Comparator.comparingInt(NodeLoad::copies);

    private final WorkingAllocation allocation;
    private final AllocationRules rules;
    private final long maxMoves;

    Rebalancer(WorkingAllocation allocation, AllocationRules rules) {
        this.allocation = allocation;
        this.rules = rules;
        this.maxMoves = allocation.state().settings().number(ClusterSetting.CLUSTER_MOVES);
    }

    void rebalance() {
        List<NodeLoad> nodes = allocation.loads().stream()
                .filter(load -> load.node.holdsData()
                        && load.node.isAlive()
                        && !load.node.record().getDraining())
                .collect(Collectors.toCollection(ArrayList::new));
        Set<String> zones = nodes.stream().map(load -> load.node.zone()).collect(Collectors.toSet());
        if (zones.size() > 1) {
            allocation.groupIds().forEach(id -> spreadOverZones(allocation.group(id), zones));
        }
        // A node that has nothing to give is not searched again in this round.
        List<NodeLoad> sources = new ArrayList<>(nodes);
        while (!sources.isEmpty() && allocation.moves() < maxMoves) {
            nodes.sort(BY_COPIES);
            NodeLoad source = Collections.max(sources, BY_COPIES);
            if (!relieve(source, nodes)) {
                sources.remove(source);
            }
        }
    }

    private void spreadOverZones(GroupAllocation group, Set<String> allZones) {
        if (allocation.moves() >= maxMoves || !canMove(group)) {
            return;
        }
        Multiset<String> zones = rules.zones(group, "");
        NodeLoad source = group.copies().stream()
                .map(copy -> allocation.load(copy.getNodeId()))
                .max(Comparator.<NodeLoad>comparingInt(load -> zones.count(load.node.zone()))
                        .thenComparingInt(NodeLoad::copies))
                .orElseThrow();
        Predicate<String> emptier = zone -> zones.count(source.node.zone()) - zones.count(zone) > 1;
        if (allZones.stream().anyMatch(emptier)) {
            rules.best(group, source.id())
                    .filter(target -> emptier.test(target.node.zone()))
                    .ifPresent(target -> allocation.put(AllocationRules.withCopyOn(group, target, source.id())));
        }
    }

    /** Moves one copy to the emptiest node that can take one, and has at least two fewer. */
    private boolean relieve(NodeLoad source, List<NodeLoad> emptiestFirst) {
        List<NodeLoad> targets = emptiestFirst.stream()
                .takeWhile(target -> source.copies() - target.copies() > 1)
                .filter(target -> rules.obstacleToRecovery(target) == null)
                .toList();
        List<Movable> movable = targets.isEmpty() ? List.of() : movableFrom(source);
        for (NodeLoad target : targets) {
            boolean hasRoom = rules.hasRoomForGroup(target) || target.groups.size() < source.groups.size();
            if (moveOne(hasRoom ? movable : worthAnExtraGroup(movable, source, target), source, target)) {
                return true;
            }
        }
        return false;
    }

    /** A group that could leave a node, and the zones of its other copies. */
    private record Movable(GroupAllocation group, Multiset<String> otherZones) {}

    private List<Movable> movableFrom(NodeLoad source) {
        return source.groups.stream()
                .map(allocation::group)
                .filter(this::canMove)
                .map(group -> new Movable(group, rules.zones(group, source.id())))
                .toList();
    }

    /**
     * A node that has spent its budget of groups on small ones would stay nearly empty. So while it lags the source by
     * more shards than any movable group has, it may take one more group: the largest that fits.
     */
    private List<Movable> worthAnExtraGroup(List<Movable> movable, NodeLoad source, NodeLoad target) {
        int gap = source.copies() - target.copies();
        if (movable.stream().anyMatch(candidate -> candidate.group().shards().size() >= gap)) {
            return List.of();
        }
        return movable.stream()
                .filter(candidate -> fits(candidate, source, target))
                .max(Comparator.comparingInt(
                        candidate -> candidate.group().shards().size()))
                .stream()
                .toList();
    }

    private boolean fits(Movable candidate, NodeLoad source, NodeLoad target) {
        Multiset<String> zones = candidate.otherZones();
        return source.copies() - target.copies() > candidate.group().shards().size()
                && zones.count(target.node.zone()) <= zones.count(source.node.zone())
                && rules.obstacle(candidate.group(), target) == null;
    }

    /** Moves a copy of the index that is most unevenly shared between the two nodes. */
    private boolean moveOne(List<Movable> movable, NodeLoad source, NodeLoad target) {
        GroupAllocation best = null;
        int bestGain = Integer.MIN_VALUE;
        for (Movable candidate : movable) {
            GroupAllocation group = candidate.group();
            if (fits(candidate, source, target)) {
                int gain = 2 * (source.copiesOf(group) - target.copiesOf(group)) - (group.isLedBy(source.id()) ? 1 : 0);
                if (gain > bestGain) {
                    best = group;
                    bestGain = gain;
                }
            }
        }
        if (best != null) {
            allocation.put(AllocationRules.withCopyOn(best, target, source.id()));
        }
        return best != null;
    }

    private boolean canMove(GroupAllocation group) {
        return CopyRepairs.isSettled(group) && Majorities.hasEveryShard(group) && rules.obstacle(group) == null;
    }
}
