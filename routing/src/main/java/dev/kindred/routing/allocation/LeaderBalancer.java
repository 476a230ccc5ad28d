package dev.kindred.routing.allocation;

import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyStage;
import dev.kindred.proto.internal.ShardCondition;
import dev.kindred.proto.internal.ShardPhase;
import dev.kindred.proto.internal.ShardRef;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.routing.state.GroupId;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Chooses preferred leaders. Raft elects; a preference only asks the elected leader to hand over. */
final class LeaderBalancer {
    /** A handover pauses a group's writes for a moment, so only this many are made at once for balance alone. */
    private static final int MAX_BALANCING_HANDOVERS = 32;

    private final WorkingAllocation allocation;

    LeaderBalancer(WorkingAllocation allocation) {
        this.allocation = allocation;
    }

    /** Picks which founder of a new group should stand for election first. */
    void chooseFirst(GroupId id) {
        GroupAllocation group = allocation.group(id);
        leastLeading(group.copies().stream()).ifPresent(load -> prefer(group, load.id()));
    }

    /** Drops a preference that has been met, or no longer can be. */
    void expire(GroupId id) {
        GroupAllocation group = allocation.group(id);
        String preferred = group.record().getPreferredLeaderId();
        if (preferred.isEmpty()) {
            return;
        }
        boolean possible = allocation.load(preferred).node.mayLead()
                && group.copyOn(preferred)
                        .filter(copy -> copy.getServing()
                                || (copy.getStage() == CopyStage.COPY_STAGE_FOUNDING && !copy.getFailed()))
                        .isPresent();
        if (group.isLedBy(preferred) || !possible) {
            prefer(group, "");
        }
    }

    /** Asks the leader to hand over to any other copy, unless it has been asked already. */
    void handOver(GroupId id) {
        GroupAllocation group = allocation.group(id);
        if (group.record().getPreferredLeaderId().isEmpty()) {
            successor(group).ifPresent(load -> prefer(group, load.id()));
        }
    }

    /** Moves the leadership off a node that may not lead or has lost a shard, and for balance if that is allowed. */
    void review(GroupId id, boolean balancing) {
        GroupAllocation group = allocation.group(id);
        if (group.leaderId().isEmpty() || !group.record().getPreferredLeaderId().isEmpty()) {
            return;
        }
        NodeLoad leader = allocation.load(group.record().getLeaderId());
        if (!leader.node.mayLead()) {
            handOver(id);
        } else if (!lackedBy(group, leader.id()).isEmpty()) {
            leastLeading(followers(group).stream()
                            .filter(copy -> isAsWhole(group, allocation.load(copy.getNodeId()))
                                    && !lackedBy(group, copy.getNodeId()).equals(lackedBy(group, leader.id()))))
                    .ifPresent(load -> prefer(group, load.id()));
        } else if (balancing && allocation.handovers() < MAX_BALANCING_HANDOVERS && CopyRepairs.isSettled(group)) {
            successor(group)
                    .filter(load ->
                            leader.leaders - load.leaders > group.shards().size() && isAsWhole(group, load))
                    .ifPresent(load -> prefer(group, load.id()));
        }
    }

    /** A copy that has every shard that the leader has, if there is one. */
    private Optional<NodeLoad> successor(GroupAllocation group) {
        List<CopyRecord> others = followers(group);
        return leastLeading(others.stream().filter(copy -> isAsWhole(group, allocation.load(copy.getNodeId()))))
                .or(() -> leastLeading(others.stream()));
    }

    private static List<CopyRecord> followers(GroupAllocation group) {
        return WorkingAllocation.lasting(group).stream()
                .filter(copy -> copy.getServing() && !group.isLedBy(copy.getNodeId()))
                .toList();
    }

    private static boolean isAsWhole(GroupAllocation group, NodeLoad successor) {
        return lackedBy(group, group.record().getLeaderId()).containsAll(lackedBy(group, successor.id()));
    }

    /**
     * The shards that a copy has lost. A shard that is being restored does not count, since every copy is restoring it.
     */
    private static Set<ShardRef> lackedBy(GroupAllocation group, String nodeId) {
        return group.copyOn(nodeId).stream()
                .flatMap(copy -> copy.getConditionsList().stream())
                .filter(condition -> condition.getPhase() == ShardPhase.SHARD_PHASE_REBUILDING
                        || condition.getPhase() == ShardPhase.SHARD_PHASE_FAILED)
                .map(ShardCondition::getShard)
                .collect(Collectors.toSet());
    }

    private Optional<NodeLoad> leastLeading(Stream<CopyRecord> copies) {
        return copies.map(copy -> allocation.load(copy.getNodeId()))
                .filter(load -> load.node.mayLead())
                .min(Comparator.comparingInt(load -> load.leaders));
    }

    private void prefer(GroupAllocation group, String nodeId) {
        allocation.put(group.with(record -> record.setPreferredLeaderId(nodeId)));
    }
}
