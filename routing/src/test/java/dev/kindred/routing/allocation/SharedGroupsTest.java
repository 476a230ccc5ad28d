package dev.kindred.routing.allocation;

import static dev.kindred.proto.internal.ShardPhase.SHARD_PHASE_FAILED;
import static dev.kindred.proto.internal.ShardPhase.SHARD_PHASE_REBUILDING;
import static dev.kindred.proto.internal.ShardPhase.SHARD_PHASE_RESTORING;
import static dev.kindred.proto.internal.ShardPhase.SHARD_PHASE_SERVING;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.ShardPhase;
import dev.kindred.proto.v1.CopyState;
import dev.kindred.proto.v1.HealthCounts;
import dev.kindred.proto.v1.ShardCopy;
import dev.kindred.proto.v1.UnassignedReason;
import dev.kindred.routing.state.ClusterSetting;
import dev.kindred.routing.state.FeatureLevels;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.routing.state.GroupId;
import dev.kindred.routing.state.ShardAllocation;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which group a shard is given, and what becomes of a group that has lost one of its shards on some copy. */
final class SharedGroupsTest {
    private static final int DEFAULT_BUDGET = Integer.parseInt(ClusterSetting.GROUPS_PER_NODE.defaultValue());

    private final SimulatedCluster cluster = new SimulatedCluster(7);

    @ParameterizedTest
    @ValueSource(ints = {1, 6, 600})
    void sixHundredShardsOnThreeNodesKeepToTheBudget(int shardsPerIndex) {
        start(3, DEFAULT_BUDGET);
        for (int index = 0; index < 600 / shardsPerIndex; index++) {
            cluster.putIndex("index" + index, shardsPerIndex, 2);
            if (index % 50 == 0) {
                cluster.step();
            }
        }
        cluster.settle();

        assertThat(loads()).allMatch(load -> load.groups.size() == DEFAULT_BUDGET && load.copies() == 600);
        assertThat(groups().stream().filter(GroupAllocation::isShared))
                .hasSize(DEFAULT_BUDGET / 2)
                .allMatch(group -> Math.abs(group.shards().size() - 600 / (DEFAULT_BUDGET / 2)) <= 2);
        assertThat(status("index0")).isEqualTo("GREEN");
    }

    @Test
    void nothingIsSharedAtTheFirstLevelAndAfterAnUpgradeOnlyNewShardsAre() {
        cluster.addNodes(3);
        cluster.upgrade(FeatureLevels.INITIAL);
        create("old", 300, 2);
        assertThat(groups()).hasSize(300).noneMatch(GroupAllocation::isShared);

        cluster.upgrade(FeatureLevels.LATEST);
        create("new", 300, 2);

        assertThat(cluster.shards("old")).noneMatch(shard -> shard.group().isShared());
        assertThat(cluster.shards("new")).allMatch(shard -> shard.group().isShared());
        assertThat(groups()).hasSize(300 + DEFAULT_BUDGET / 2);
    }

    @Test
    void indicesShareWithThoseThatAskForAsManyCopies() {
        start(5, 4);
        create("three", 30, 2);
        create("one", 30, 0);
        create("five", 30, 4);
        create("unset", 30, -1);

        assertThat(cluster.shards("one")).allMatch(shard -> shard.copies().size() == 1);
        assertThat(cluster.shards("five")).allMatch(shard -> shard.copies().size() == 5);
        assertThat(cluster.shards("three")).allMatch(shard -> shard.copies().size() == 3);
        assertThat(cluster.shards("unset")).allMatch(shard -> shard.copies().size() == 3);
        // One group a node beyond the budget for each of the two later numbers.
        assertThat(loads().stream().mapToInt(load -> load.groups.size()).sum()).isLessThanOrEqualTo(5 * (4 + 2));
    }

    @Test
    void aGroupHasTheCopiesOfItsMostDemandingIndexWhileThatLasts() {
        startPair();
        cluster.addNodes(2);
        create("a", 1, 4);
        assertThat(holders("b")).hasSize(5);

        create("a", 1, 0);
        assertThat(holders("a")).hasSize(3);
        assertThat(status("a")).isEqualTo("GREEN");

        cluster.deleteIndex("b");
        cluster.settle();
        assertThat(holders("a")).hasSize(1);
    }

    @Test
    void indicesThatAreGivenReplicasAfterLoadingDoNotAddGroupsForEver() {
        start(3, DEFAULT_BUDGET);
        for (int index = 0; index < 40; index++) {
            create("index" + index, 3, 0);
            create("index" + index, 3, 2);
        }

        assertThat(loads()).allMatch(load -> load.copies() == 120);
        // A group of one copy fits the budget where, with three, it no longer does.
        assertThat(groups()).hasSizeLessThanOrEqualTo(DEFAULT_BUDGET + 4);
    }

    @Test
    void aGroupAndItsLabelOutliveTheShardThatNamesIt() {
        startPair();
        GroupId id = shard("a").group().id();
        assertThat(copies("a")).extracting(ShardCopy::getGroup).containsOnly("shared-a-0");

        cluster.deleteIndex("a");
        cluster.settle();
        assertThat(shard("b").group().id()).isEqualTo(id);
        assertThat(cluster.state().shard(id.firstShard())).isEmpty();
        assertThat(copies("b")).extracting(ShardCopy::getGroup).containsOnly("shared-a-0");

        cluster.deleteIndex("b");
        cluster.settle();
        assertThat(groups()).isEmpty();
    }

    @Test
    void aRedGroupTakesNoNewShard() {
        startPair();
        cluster.lose("n0");
        cluster.lose("n1");
        cluster.addNodes(2);
        create("c", 4, 2);

        assertThat(status("a")).isEqualTo("RED");
        assertThat(shard("a").group().shards()).hasSize(2);
        assertThat(status("c")).isEqualTo("GREEN");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void theLeaderMovesToTheCopyThatStillHasAShard(int follower) {
        startPair();
        String leader = shard("a").leaderId().orElseThrow();
        String whole = holders("a").stream()
                .filter(node -> !node.equals(leader))
                .toList()
                .get(follower);
        holders("a").stream()
                .filter(node -> !node.equals(whole))
                .forEach(node -> report("a", node, SHARD_PHASE_REBUILDING));
        cluster.settle();

        assertThat(shard("a").leaderId()).contains(whole);
    }

    @Test
    void aMoveWaitsUntilTheShardIsOnAMajorityWithoutItsSource() {
        startPair();
        cluster.addNodes(1);
        cluster.edit("n0", node -> node.setDraining(true));
        cluster.step();
        assertThat(holders("a")).contains("n3");
        report("a", "n1", SHARD_PHASE_REBUILDING);
        report("a", "n3", SHARD_PHASE_REBUILDING);
        cluster.settle();
        assertThat(holders("a")).containsExactly("n0", "n1", "n2", "n3");

        report("a", "n3", SHARD_PHASE_SERVING);
        cluster.settle();
        assertThat(holders("a")).containsExactly("n1", "n2", "n3");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLostNodeWithTheLastCopyOfAShardIsKeptUntilItReturnsOrIsGivenUp(boolean returns) {
        startPair();
        cluster.addNodes(1);
        cluster.lose("n0");
        report("a", "n1", SHARD_PHASE_FAILED);
        report("a", "n2", SHARD_PHASE_FAILED);
        cluster.pass(Duration.ofHours(1));
        cluster.settle();
        assertThat(holders("a")).contains("n0");
        assertThat(status("a")).isEqualTo("RED");
        assertThat(status("b")).isEqualTo("GREEN");

        if (returns) {
            cluster.join(cluster.state().node("n0").orElseThrow().profile());
            List.of("n1", "n2", "n3").forEach(node -> report("a", node, SHARD_PHASE_SERVING));
        } else {
            cluster.edit("n0", node -> node.setDraining(true));
        }
        cluster.settle();
        assertThat(holders("a")).hasSize(3);
        assertThat(status("a")).isEqualTo(returns ? "GREEN" : "RED");
    }

    @Test
    void theDamagedFilesOfAnOnlyCopyAreNotMovedAwayFrom() {
        start(1, 1);
        create("a", 1, 0);
        create("b", 1, 0);
        report("a", "n0", SHARD_PHASE_FAILED);
        cluster.addNodes(1);
        cluster.edit("n0", node -> node.setDraining(true));
        cluster.settle();
        assertThat(holders("b")).containsExactly("n0");
        assertThat(cluster.report().drainObstacle("n0").orElseThrow()).contains("[a][0] cannot move");

        cluster.deleteIndex("a");
        cluster.settle();
        assertThat(holders("b")).containsExactly("n1");
    }

    @Test
    void aShardIsStartingUntilItsGroupHasTakenItAndItIsRestored() {
        startPair();
        cluster.holdRosters(true);
        create("c", 1, 2);
        assertStarting("c");

        cluster.holdRosters(false);
        holders("c").forEach(node -> report("c", node, SHARD_PHASE_RESTORING));
        cluster.settle();
        assertStarting("c");

        holders("c").forEach(node -> report("c", node, SHARD_PHASE_SERVING));
        cluster.settle();
        assertThat(status("c")).isEqualTo("GREEN");
    }

    @Test
    void aShardThatIsRebuiltOrHasFailedOnOneNodeTurnsOnlyItsIndexYellow() {
        startPair();
        report("a", "n1", SHARD_PHASE_REBUILDING);
        cluster.settle();
        assertThat(status("a")).isEqualTo("YELLOW");
        assertThat(health("a").getInitializing()).isOne();
        assertThat(copies("a")).extracting(ShardCopy::getExplanation).containsOnlyOnce("it is being rebuilt");
        assertThat(cluster.report().problems(cluster.index("a")))
                .containsExactly("the copy of [a][0] on node [n1] is being rebuilt");

        report("a", "n1", SHARD_PHASE_FAILED);
        cluster.settle();
        assertThat(status("a")).isEqualTo("YELLOW");
        assertThat(health("a").getUnassigned()).isOne();
        assertThat(copies("a"))
                .filteredOn(copy -> copy.getUnassignedReason() == UnassignedReason.UNASSIGNED_REASON_ALLOCATION_FAILED)
                .singleElement()
                .matches(copy -> copy.getExplanation().contains("the copy on [n1] failed (a checksum is wrong)"));
        assertThat(holders("a")).containsExactly("n0", "n1", "n2");
        assertThat(status("b")).isEqualTo("GREEN");
        assertThat(cluster.report().problems(cluster.index("b"))).isEmpty();
    }

    private void assertStarting(String index) {
        assertThat(status(index)).isEqualTo("RED");
        assertThat(copies(index)).hasSize(3).allMatch(copy -> copy.getState() == CopyState.COPY_STATE_INITIALIZING);
        assertThat(status("a")).isEqualTo("GREEN");
    }

    private void start(int nodes, int budget) {
        cluster.addNodes(nodes);
        cluster.upgrade(FeatureLevels.LATEST);
        cluster.set(ClusterSetting.GROUPS_PER_NODE, String.valueOf(budget));
    }

    /** Two indices of one shard, in one group on three nodes. */
    private void startPair() {
        start(3, 1);
        create("a", 1, 2);
        create("b", 1, 2);
        assertThat(Set.copyOf(groups())).containsExactly(shard("b").group());
    }

    private void create(String index, int shards, int replicas) {
        cluster.putIndex(index, shards, replicas);
        cluster.settle();
    }

    private void report(String index, String nodeId, ShardPhase phase) {
        cluster.setPhase(shard(index).id(), nodeId, phase);
    }

    private Collection<GroupAllocation> groups() {
        return cluster.state().groups().values();
    }

    private Collection<NodeLoad> loads() {
        return new WorkingAllocation(cluster.state()).loads();
    }

    private ShardAllocation shard(String index) {
        return cluster.shards(index).getFirst();
    }

    private List<String> holders(String index) {
        return Lists.transform(shard(index).copies(), CopyRecord::getNodeId).stream()
                .sorted()
                .toList();
    }

    private List<ShardCopy> copies(String index) {
        return cluster.report().copies(cluster.index(index), shard(index));
    }

    private HealthCounts health(String index) {
        return cluster.report().health(cluster.index(index), shard(index));
    }

    private String status(String index) {
        return health(index).getStatus().name().replace("HEALTH_STATUS_", "");
    }
}
