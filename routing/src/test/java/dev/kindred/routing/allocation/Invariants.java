package dev.kindred.routing.allocation;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.kindred.proto.internal.CarriedShard;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyStage;
import dev.kindred.proto.internal.SharedGroup;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterSetting;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.Feature;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.routing.state.ShardAllocation;
import java.util.HashSet;
import java.util.Set;

/** What no allocation round may do, whatever state it is given. */
final class Invariants {
    private Invariants() {}

    static void check(ClusterState before, ClusterState after) {
        checkShards(before, after);
        Multiset<String> recovering = HashMultiset.create();
        Set<String> givenRecoveries = new HashSet<>();
        for (GroupAllocation group : after.groups().values()) {
            GroupAllocation earlier = before.group(group.id()).orElseGet(() -> GroupAllocation.unassigned(group.id()));
            if (!group.equals(earlier)) {
                checkChange(after, earlier, group);
            }
            for (CopyRecord copy : group.copies()) {
                if (copy.getStage() == CopyStage.COPY_STAGE_JOINING
                        && group.leaderId().isPresent()) {
                    recovering.add(copy.getNodeId());
                    if (earlier.copyOn(copy.getNodeId()).isEmpty()) {
                        givenRecoveries.add(copy.getNodeId());
                    }
                }
            }
        }
        long limit = after.settings().number(ClusterSetting.NODE_RECOVERIES);
        givenRecoveries.forEach(node -> assertThat((long) recovering.count(node))
                .as("recoveries on %s", node)
                .isLessThanOrEqualTo(limit));
    }

    /** Every shard of the catalog is in exactly one group, and stays in it once that has had a copy. */
    private static void checkShards(ClusterState before, ClusterState after) {
        Set<ShardId> carried = new HashSet<>();
        for (GroupAllocation group : after.groups().values()) {
            require(!group.shards().isEmpty(), "a group has no shard", group);
            require(
                    !group.isShared() || Feature.SHARED_GROUPS.isEnabledAt(after.featureLevel()),
                    "shared too early",
                    group);
            for (ShardId shard : group.shards()) {
                require(carried.add(shard), "a shard is in two groups", group);
                require(after.catalog().findByUuid(shard.indexUuid()).isPresent(), "a deleted shard stays", group);
                require(
                        before.shard(shard)
                                .map(ShardAllocation::group)
                                .filter(earlier -> !AllocationRules.isNew(earlier)
                                        && !earlier.id().equals(group.id()))
                                .isEmpty(),
                        "a shard changed its group",
                        group);
            }
        }
        assertThat(carried)
                .hasSize(after.catalog().indices().stream()
                        .mapToInt(IndexMetadata::shardCount)
                        .sum());
    }

    private static void checkRoster(GroupAllocation before, GroupAllocation after) {
        SharedGroup earlier = before.record().getShared();
        SharedGroup later = after.record().getShared();
        require(
                AllocationRules.isNew(before) || before.isShared() == after.isShared(),
                "a group changed its kind",
                after);
        require(later.equals(earlier) || later.getRoster() > earlier.getRoster(), "the roster did not rise", after);
        for (CarriedShard shard : later.getShardsList()) {
            require(
                    earlier.getShardsList().contains(shard)
                            || (shard.getSinceRoster() > earlier.getRoster()
                                    && shard.getSinceRoster() <= later.getRoster()),
                    "a shard came with the wrong roster",
                    after);
        }
    }

    private static void checkChange(ClusterState state, GroupAllocation before, GroupAllocation after) {
        require(
                after.copies().stream().map(CopyRecord::getNodeId).distinct().count()
                        == after.copies().size(),
                "two copies on a node",
                after);
        require(
                before.copies().stream()
                        .allMatch(copy -> after.copyOn(copy.getNodeId()).isPresent()),
                "a record went unconfirmed",
                after);
        checkRoster(before, after);
        boolean founded = before.record().getFounderIdsCount() > 0;
        require(
                !founded
                        || before.record()
                                .getFounderIdsList()
                                .equals(after.record().getFounderIdsList()),
                "founded twice",
                after);
        require(
                !founded || Majorities.isWritable(before) || before.copies().equals(after.copies()),
                "changed without a majority",
                after);
        require(!Majorities.isWritable(before) || Majorities.isWritable(after), "the majority was given up", after);
        require(
                before.staying().size() == after.staying().size()
                        || after.record().getEpoch() > before.record().getEpoch(),
                "same epoch",
                after);
        for (CopyRecord copy : after.copies()) {
            ClusterMember node = state.node(copy.getNodeId()).orElseThrow();
            if (before.copyOn(node.id()).isEmpty()) {
                require(
                        node.isAlive() && !node.record().getDraining(),
                        "a copy went to a node that is out of service",
                        after);
                require(
                        founded == (copy.getStage() == CopyStage.COPY_STAGE_JOINING),
                        "a copy starts at the wrong stage",
                        after);
            }
            require(
                    !after.isLedBy(node.id())
                            || copy.getStage() != CopyStage.COPY_STAGE_LEAVING
                            || !before.isLedBy(node.id())
                            || before.copies().contains(copy),
                    "the leader was removed before it handed over",
                    after);
        }
    }

    private static void require(boolean condition, String violation, GroupAllocation group) {
        if (!condition) {
            throw new AssertionError(violation + ": " + group.record());
        }
    }
}
