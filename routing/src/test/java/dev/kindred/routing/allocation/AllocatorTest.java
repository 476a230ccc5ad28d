package dev.kindred.routing.allocation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.DiskLevel;
import dev.kindred.proto.v1.CopyState;
import dev.kindred.proto.v1.HealthCounts;
import dev.kindred.proto.v1.ShardCopy;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.state.ClusterSetting;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.routing.state.GroupId;
import dev.kindred.routing.state.ShardAllocation;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class AllocatorTest {
    private final SimulatedCluster cluster = new SimulatedCluster(7);

    @ParameterizedTest(name = "{0} replicas on {1} nodes: {2} copies, {3}")
    @CsvSource({
        "-1, 1, 1, GREEN",
        "-1, 2, 2, GREEN",
        "-1, 5, 3, GREEN",
        "0, 5, 1, GREEN",
        "1, 1, 1, YELLOW",
        "1, 2, 2, GREEN",
        "1, 3, 3, GREEN",
        "2, 2, 2, YELLOW",
        "3, 4, 4, GREEN",
        "3, 9, 5, GREEN",
        "-1, 0, 0, RED"
    })
    void followsTheRuleForTheNumberOfCopies(int replicas, int nodes, int copies, String status) {
        start(nodes, 1, replicas);

        assertThat(shard().copies()).hasSize(copies);
        assertThat(status()).isEqualTo(status);
    }

    @Test
    void keepsALostNodesCopyUntilTheDelayEnds() {
        start(4, 1, 2);
        cluster.lose("n1");
        cluster.settle();

        assertThat(holders()).containsExactly("n0", "n1", "n2");
        assertThat(health().getDelayed()).isOne();
        assertThat(unassigned()).singleElement().asString().contains("node [n1] is lost", "kept for it");

        cluster.pass(Duration.ofMinutes(1));
        cluster.settle();

        assertThat(holders()).containsExactly("n0", "n2", "n3");
        assertThat(status()).isEqualTo("GREEN");
    }

    @Test
    void staysYellowWhileALostCopyHasNowhereToGo() {
        start(3, 1, -1);
        cluster.lose("n2");
        cluster.pass(Duration.ofHours(1));
        cluster.settle();

        assertThat(status()).isEqualTo("YELLOW");
        assertThat(unassigned()).singleElement().asString().contains("already holds a copy of the shard (2 of 3)");
    }

    @Test
    void copiesNoShardToAnOlderLucene() {
        start(4, 1, 2);
        upgradeLucene("n2");
        cluster.lose("n1");
        cluster.pass(Duration.ofMinutes(1));
        cluster.settle();

        assertThat(holders()).doesNotContain("n3");
        assertThat(unassigned()).singleElement().asString().contains("older Lucene");
        assertThat(cluster.report().decisions(shard()).getLast().getObstacle()).contains("older Lucene");

        upgradeLucene("n3");
        cluster.settle();

        assertThat(holders()).containsExactly("n0", "n2", "n3");
    }

    @Test
    void aLostNodesLuceneHoldsUpNoRebuilding() {
        start(4, 1, 2);
        upgradeLucene("n1");
        cluster.lose("n1");
        cluster.pass(Duration.ofMinutes(1));
        cluster.settle();

        assertThat(holders()).containsExactly("n0", "n2", "n3");
    }

    @Test
    void neverStartsALostShardAfresh() {
        start(3, 1, 0);
        cluster.lose("n0");
        cluster.pass(Duration.ofDays(1));
        cluster.settle();

        assertThat(holders()).containsExactly("n0");
        assertThat(status()).isEqualTo("RED");
        assertThat(unassigned()).singleElement().asString().contains("a majority of its copies must return");
    }

    @Test
    void rebuildsAWipedNodesCopyAtOnce() {
        start(3, 1, 2);
        cluster.join(cluster.state().node("n1").orElseThrow().profile().toBuilder()
                .setId("wiped")
                .build());
        cluster.settle();

        assertThat(holders()).containsExactly("n0", "n2", "wiped");
        assertThat(cluster.state().node("n1")).isEmpty();
    }

    @Test
    void rebuildsADamagedCopyUnderANewId() {
        start(3, 1, 2);
        long copyId = shard().copyOn("n2").orElseThrow().getCopyId();
        cluster.damage(shard().group().id(), "n2");
        cluster.step();

        assertThat(unassigned()).singleElement().asString().contains("a checksum is wrong");

        cluster.settle();

        assertThat(status()).isEqualTo("GREEN");
        assertThat(shard().copyOn("n2").orElseThrow().getCopyId()).isGreaterThan(copyId);
    }

    @Test
    void keepsADamagedCopyThatIsTheOnlyOne() {
        start(2, 1, 0);
        cluster.damage(shard().group().id(), "n0");
        cluster.settle();

        assertThat(shard().staying()).singleElement().matches(CopyRecord::getFailed);
        assertThat(status()).isEqualTo("RED");
    }

    @Test
    void staysGreenWhileItDrainsANode() {
        start(2, 1, 0);
        cluster.edit("n0", node -> node.setDraining(true));
        for (int round = 0; round < 30; round++) {
            cluster.step();
            assertThat(status()).isEqualTo("GREEN");
        }

        assertThat(holders()).containsExactly("n1");
    }

    @Test
    void saysWhyADrainCannotFinish() {
        start(3, 1, 2);
        cluster.edit("n0", node -> node.setDraining(true));
        cluster.settle();

        assertThat(cluster.report().drainObstacle("n0").orElseThrow()).contains("[books][0] cannot move");
        assertThat(shard().isLedBy("n0")).isFalse();
    }

    @Test
    void holdsEveryMoveWhileAllocationIsHeld() {
        start(3, 8, 0);
        cluster.set(ClusterSetting.ALLOCATION, "primaries");
        Map<GroupId, GroupAllocation> before = cluster.state().groups();
        cluster.addNode("");
        cluster.putIndex("books", 8, 2);
        cluster.settle();

        assertThat(cluster.state().groups()).isEqualTo(before);
        assertThat(unassigned()).hasSize(2).allMatch(why -> why.contains("cluster.routing.allocation.enable"));

        cluster.putIndex("later", 1, 2);
        cluster.settle();

        assertThat(cluster.shards("later").getFirst().copies()).hasSize(3);
    }

    @Test
    void movesLeadersOffAYieldingNodeEvenWhileAllocationIsHeld() {
        start(3, 9, 2);
        cluster.set(ClusterSetting.ALLOCATION, "none");
        cluster.edit("n0", node -> node.setYielding(true));
        cluster.settle();

        assertThat(cluster.shards("books")).allMatch(shard -> shard.leaderId().isPresent() && !shard.isLedBy("n0"));
    }

    @Test
    void movesCopiesOffAFullDiskButNotOntoAFillingOne() {
        start(3, 1, 0);
        cluster.edit("n0", node -> node.setDisk(DiskLevel.DISK_LEVEL_HIGH));
        cluster.edit("n1", node -> node.setDisk(DiskLevel.DISK_LEVEL_LOW));
        cluster.settle();

        assertThat(holders()).containsExactly("n2");
    }

    @Test
    void keepsToTheLimitOfShardsOnANode() {
        cluster.set(ClusterSetting.SHARDS_PER_NODE, "2");
        start(2, 5, 0);

        assertThat(cluster.shards("books"))
                .filteredOn(shard -> shard.copies().isEmpty())
                .hasSize(1);
        assertThatThrownBy(() -> new CopyCounts(cluster.state().withCatalog(Catalog.EMPTY))
                        .checkRoomFor(cluster.state().catalog()))
                .hasMessageContaining("cluster.max_shards_per_node");
    }

    private void start(int nodes, int shards, int replicas) {
        cluster.addNodes(nodes);
        cluster.putIndex("books", shards, replicas);
        cluster.settle();
    }

    private ShardAllocation shard() {
        return cluster.shards("books").getFirst();
    }

    private List<String> holders() {
        return shard().copies().stream().map(CopyRecord::getNodeId).sorted().toList();
    }

    private HealthCounts health() {
        return cluster.report().health(cluster.index("books"), shard());
    }

    private String status() {
        return health().getStatus().name().replace("HEALTH_STATUS_", "");
    }

    private List<String> unassigned() {
        return cluster.report().copies(cluster.index("books"), shard()).stream()
                .filter(copy -> copy.getState() == CopyState.COPY_STATE_UNASSIGNED)
                .map(ShardCopy::getExplanation)
                .toList();
    }

    private void upgradeLucene(String nodeId) {
        cluster.edit(
                nodeId, node -> node.setProfile(node.getProfile().toBuilder().setLuceneVersion("10.7.0")));
    }
}
