package dev.kindred.routing.allocation;

import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyStage;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ShardAllocation;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;

/** Chooses preferred leaders. Raft elects; a preference only asks the elected leader to hand over. */
final class Leaders {
    /** A handover pauses a shard's writes for a moment, so only this many are made at once for balance alone. */
    private static final int MAX_BALANCING_HANDOVERS = 32;

    private final Layout layout;

    Leaders(Layout layout) {
        this.layout = layout;
    }

    /** Picks which founder of a new shard should stand for election first. */
    void chooseFirst(ShardId id) {
        ShardAllocation shard = layout.shard(id);
        leastLeading(shard.copies().stream()).ifPresent(load -> prefer(shard, load.id()));
    }

    /** Drops a preference that has been met, or no longer can be. */
    void expire(ShardId id) {
        ShardAllocation shard = layout.shard(id);
        String preferred = shard.record().getPreferredLeaderId();
        if (preferred.isEmpty()) {
            return;
        }
        boolean possible = layout.load(preferred).node.mayLead()
                && shard.copyOn(preferred)
                        .filter(copy -> copy.getServing()
                                || (copy.getStage() == CopyStage.COPY_STAGE_FOUNDING && !copy.getFailed()))
                        .isPresent();
        if (shard.isLedBy(preferred) || !possible) {
            prefer(shard, "");
        }
    }

    /** Asks the leader to hand over to any other copy, unless it has been asked already. */
    void handOver(ShardId id) {
        ShardAllocation shard = layout.shard(id);
        if (shard.record().getPreferredLeaderId().isEmpty()) {
            successor(shard).ifPresent(load -> prefer(shard, load.id()));
        }
    }

    /** Moves the leadership off a node that may not lead, and for balance if that is allowed. */
    void review(ShardId id, boolean balancing) {
        ShardAllocation shard = layout.shard(id);
        if (shard.leaderId().isEmpty() || !shard.record().getPreferredLeaderId().isEmpty()) {
            return;
        }
        NodeLoad leader = layout.load(shard.record().getLeaderId());
        if (!leader.node.mayLead()) {
            handOver(id);
        } else if (balancing && layout.handovers() < MAX_BALANCING_HANDOVERS && Repairs.isSettled(shard)) {
            successor(shard)
                    .filter(load -> leader.leaders - load.leaders > 1)
                    .ifPresent(load -> prefer(shard, load.id()));
        }
    }

    private Optional<NodeLoad> successor(ShardAllocation shard) {
        return leastLeading(
                Layout.lasting(shard).stream().filter(copy -> copy.getServing() && !shard.isLedBy(copy.getNodeId())));
    }

    private Optional<NodeLoad> leastLeading(Stream<CopyRecord> copies) {
        return copies.map(copy -> layout.load(copy.getNodeId()))
                .filter(load -> load.node.mayLead())
                .min(Comparator.comparingInt(load -> load.leaders));
    }

    private void prefer(ShardAllocation shard, String nodeId) {
        layout.put(shard.with(record -> record.setPreferredLeaderId(nodeId)));
    }
}
