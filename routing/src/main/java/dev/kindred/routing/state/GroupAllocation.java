package dev.kindred.routing.state;

import com.google.common.collect.Lists;
import dev.kindred.proto.internal.CarriedShard;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyStage;
import dev.kindred.proto.internal.ShardRecord;
import dev.kindred.proto.internal.SharedGroup;
import dev.kindred.routing.catalog.ShardId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** A Raft group: the shards that it carries, where its copies belong, and what their nodes last reported. */
public record GroupAllocation(GroupId id, ShardRecord record) {
    public static GroupAllocation of(ShardRecord record) {
        return new GroupAllocation(GroupId.of(record.getShard()), record);
    }

    public static GroupAllocation unassigned(GroupId id) {
        return new GroupAllocation(
                id, ShardRecord.newBuilder().setShard(id.toRef()).build());
    }

    /** Whether the group may carry any number of shards, rather than the one that it is named after. */
    public boolean isShared() {
        return record.hasShared();
    }

    public List<ShardId> shards() {
        return isShared()
                ? Lists.transform(record.getShared().getShardsList(), carried -> ShardId.of(carried.getShard()))
                : List.of(id.firstShard());
    }

    /** A shared group with one more shard. */
    public GroupAllocation withShard(ShardId shard) {
        long roster = record.getShared().getRoster() + 1;
        return with(edit -> edit.setShared(edit.getShared().toBuilder()
                .setRoster(roster)
                .addShards(CarriedShard.newBuilder().setShard(shard.toRef()).setSinceRoster(roster))));
    }

    /** A shared group with only some of its shards. */
    public GroupAllocation retaining(Predicate<ShardId> kept) {
        SharedGroup shared = record.getShared();
        List<CarriedShard> left = shared.getShardsList().stream()
                .filter(carried -> kept.test(ShardId.of(carried.getShard())))
                .toList();
        return with(edit -> edit.setShared(
                SharedGroup.newBuilder().setRoster(shared.getRoster() + 1).addAllShards(left)));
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

    /** The copies that are not leaving: those that the group's leader makes the members of its group. */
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

    public GroupAllocation with(UnaryOperator<ShardRecord.Builder> edit) {
        return new GroupAllocation(id, edit.apply(record.toBuilder()).build());
    }

    /** Edits the copy on a node, if there is one. */
    public GroupAllocation withCopy(String nodeId, UnaryOperator<CopyRecord.Builder> edit) {
        for (int i = 0; i < copies().size(); i++) {
            CopyRecord copy = copies().get(i);
            if (copy.getNodeId().equals(nodeId)) {
                return new GroupAllocation(
                        id,
                        record.toBuilder()
                                .setCopies(i, edit.apply(copy.toBuilder()))
                                .build());
            }
        }
        return this;
    }

    /** Marks the copy on a node as leaving, in a new epoch. */
    public GroupAllocation withLeaving(String nodeId) {
        return withCopy(
                        nodeId,
                        copy -> copy.setStage(CopyStage.COPY_STAGE_LEAVING)
                                .setServing(false)
                                .clearReplacesNodeId())
                .with(group -> group.setEpoch(group.getEpoch() + 1));
    }
}
