package dev.kindred.routing.state;

import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyStage;
import dev.kindred.proto.internal.ShardCondition;
import dev.kindred.proto.internal.ShardPhase;
import dev.kindred.proto.internal.ShardRecord;
import dev.kindred.proto.internal.ShardRef;
import dev.kindred.routing.catalog.ShardId;
import java.util.List;
import java.util.Optional;

/**
 * Where the copies of one shard are: wherever those of its group are.
 *
 * @param group as it stands for this shard. A copy that serves the group's other shards but lacks this one does not serve here
 */
public record ShardAllocation(ShardId id, GroupAllocation group) {
    public static ShardAllocation unassigned(ShardId id) {
        return new ShardAllocation(id, GroupAllocation.unassigned(new GroupId(id)));
    }

    /** @param sinceRoster the first roster of a shared group that had the shard */
    static ShardAllocation of(ShardId id, GroupAllocation group, long sinceRoster) {
        if (!group.isShared()
                || group.copies().stream()
                        .allMatch(copy -> copy.getRoster() >= sinceRoster && copy.getConditionsCount() == 0)) {
            return new ShardAllocation(id, group);
        }
        ShardRecord.Builder record = group.record().toBuilder();
        ShardRef ref = id.toRef();
        for (CopyRecord.Builder copy : record.getCopiesBuilderList()) {
            ShardCondition condition = copy.getConditionsList().stream()
                    .filter(each -> each.getShard().equals(ref))
                    .findFirst()
                    .orElse(ShardCondition.getDefaultInstance());
            ShardPhase phase = condition.getPhase();
            boolean starting = copy.getRoster() < sinceRoster || phase == ShardPhase.SHARD_PHASE_RESTORING;
            if (starting && copy.getServing()) {
                copy.setStage(CopyStage.COPY_STAGE_FOUNDING);
            }
            copy.setServing(copy.getServing() && !starting && phase == ShardPhase.SHARD_PHASE_SERVING);
            if (phase == ShardPhase.SHARD_PHASE_FAILED) {
                copy.setFailed(true);
                record.setLastFailure(condition.getProblem());
            } else if (copy.getProblem().isEmpty()) {
                copy.setProblem(condition.getProblem());
            }
        }
        return new ShardAllocation(id, new GroupAllocation(group.id(), record.build()));
    }

    public List<CopyRecord> copies() {
        return group.copies();
    }

    public Optional<CopyRecord> copyOn(String nodeId) {
        return group.copyOn(nodeId);
    }

    /** The copies that are not leaving. */
    public List<CopyRecord> staying() {
        return group.staying();
    }

    /** The leader as last reported. After an election it is out of date for a moment. */
    public Optional<String> leaderId() {
        return group.leaderId();
    }

    public boolean isLedBy(String nodeId) {
        return group.isLedBy(nodeId);
    }
}
