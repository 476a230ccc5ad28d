package dev.kindred.routing.allocation;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyStage;
import dev.kindred.proto.internal.ShardCondition;
import dev.kindred.proto.internal.ShardPhase;
import dev.kindred.proto.internal.ShardRef;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.routing.state.ShardAllocation;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Majorities of a group's voting copies. */
public final class Majorities {
    private Majorities() {}

    /** Whether the group has a leader, and a majority of its voters serve. */
    public static boolean isWritable(GroupAllocation group) {
        return group.leaderId().isPresent() && holdsWithout(group, "");
    }

    /** Like {@link #isWritable(GroupAllocation)}, counting only the copies that have the shard. */
    public static boolean isWritable(ShardAllocation shard) {
        return isWritable(shard.group());
    }

    /** Whether each shard that the copy on a node has would, without it, still be on a majority of the copies. */
    static boolean keepsShardsWithout(GroupAllocation group, String nodeId) {
        Multiset<ShardRef> lacking = HashMultiset.create();
        Set<ShardRef> lackedByLeaver = new HashSet<>();
        int voters = 0;
        int serving = 0;
        for (CopyRecord copy : group.staying()) {
            List<ShardRef> lacked = lackedBy(copy);
            if (copy.getNodeId().equals(nodeId)) {
                if (!copy.getServing()) {
                    return true;
                }
                lackedByLeaver.addAll(lacked);
            } else if (votes(copy)) {
                voters++;
                if (copy.getServing()) {
                    serving++;
                    lacking.addAll(lacked);
                }
            }
        }
        for (Multiset.Entry<ShardRef> shard : lacking.entrySet()) {
            if (!lackedByLeaver.contains(shard.getElement()) && 2 * (serving - shard.getCount()) <= voters) {
                return false;
            }
        }
        return true;
    }

    /** Whether every shard of the group is on a majority of its copies. */
    static boolean hasEveryShard(GroupAllocation group) {
        return group.copies().stream().allMatch(copy -> copy.getConditionsCount() == 0)
                || keepsShardsWithout(group, "");
    }

    /** Whether a copy, when it was last heard of, had a shard that none of the other serving copies has. */
    static boolean isLastWithShard(GroupAllocation group, CopyRecord copy) {
        List<List<ShardRef>> others = group.staying().stream()
                .filter(other -> other.getServing() && !other.equals(copy))
                .map(Majorities::lackedBy)
                .toList();
        return votes(copy)
                && others.stream()
                        .flatMap(List::stream)
                        .filter(shard -> !lackedBy(copy).contains(shard))
                        .anyMatch(shard -> others.stream().allMatch(lacked -> lacked.contains(shard)));
    }

    private static List<ShardRef> lackedBy(CopyRecord copy) {
        return copy.getConditionsList().stream()
                .filter(condition -> condition.getPhase() != ShardPhase.SHARD_PHASE_SERVING)
                .map(ShardCondition::getShard)
                .toList();
    }

    static boolean votes(CopyRecord copy) {
        return copy.getStage() == CopyStage.COPY_STAGE_MEMBER || copy.getStage() == CopyStage.COPY_STAGE_FOUNDING;
    }

    /** Whether a majority of the voters would serve once the copy on a node is gone. */
    static boolean holdsWithout(GroupAllocation group, String nodeId) {
        int voters = 0;
        int serving = 0;
        for (CopyRecord copy : group.copies()) {
            if (votes(copy) && !copy.getNodeId().equals(nodeId)) {
                voters++;
                serving += copy.getServing() ? 1 : 0;
            }
        }
        return 2 * serving > voters;
    }
}
