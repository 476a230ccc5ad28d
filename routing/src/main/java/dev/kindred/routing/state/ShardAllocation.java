package dev.kindred.routing.state;

import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyStage;
import dev.kindred.proto.internal.ShardRecord;
import dev.kindred.routing.catalog.ShardId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Where the copies of one shard belong, and what their nodes last reported. */
public record ShardAllocation(ShardId id, ShardRecord record) {
    public static ShardAllocation of(ShardRecord record) {
        return new ShardAllocation(ShardId.of(record.getShard()), record);
    }

    public static ShardAllocation unassigned(ShardId id) {
        return new ShardAllocation(
                id, ShardRecord.newBuilder().setShard(id.toRef()).build());
    }

    public List<CopyRecord> copies() {
        return record.getCopiesList();
    }

    public Optional<CopyRecord> copyOn(String nodeId) {
        for (CopyRecord copy : copies()) {
            if (copy.getNodeId().equals(nodeId)) {
                return Optional.of(copy);
            }
        }
        return Optional.empty();
    }

    /** The copies that are not leaving: those that the shard's leader makes the members of its group. */
    public List<CopyRecord> staying() {
        List<CopyRecord> staying = new ArrayList<>(copies().size());
        for (CopyRecord copy : copies()) {
            if (copy.getStage() != CopyStage.COPY_STAGE_LEAVING) {
                staying.add(copy);
            }
        }
        return staying;
    }

    /** The leader as last reported. After an election it is out of date for a moment. */
    public Optional<String> leaderId() {
        return record.getLeaderId().isEmpty() ? Optional.empty() : Optional.of(record.getLeaderId());
    }

    public boolean isLedBy(String nodeId) {
        return record.getLeaderId().equals(nodeId);
    }

    public ShardAllocation with(UnaryOperator<ShardRecord.Builder> edit) {
        return new ShardAllocation(id, edit.apply(record.toBuilder()).build());
    }

    /** Edits the copy on a node, if there is one. */
    public ShardAllocation withCopy(String nodeId, UnaryOperator<CopyRecord.Builder> edit) {
        for (int i = 0; i < copies().size(); i++) {
            CopyRecord copy = copies().get(i);
            if (copy.getNodeId().equals(nodeId)) {
                return new ShardAllocation(
                        id,
                        record.toBuilder()
                                .setCopies(i, edit.apply(copy.toBuilder()))
                                .build());
            }
        }
        return this;
    }

    /** Marks the copy on a node as leaving, in a new epoch. */
    public ShardAllocation withLeaving(String nodeId) {
        return withCopy(
                        nodeId,
                        copy -> copy.setStage(CopyStage.COPY_STAGE_LEAVING)
                                .setServing(false)
                                .clearReplacesNodeId())
                .with(shard -> shard.setEpoch(shard.getEpoch() + 1));
    }
}
