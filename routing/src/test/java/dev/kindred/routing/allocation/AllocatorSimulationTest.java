package dev.kindred.routing.allocation;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterSetting;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.Feature;
import dev.kindred.routing.state.FeatureLevels;
import dev.kindred.routing.state.ShardAllocation;
import java.time.Duration;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Random histories of a cluster. Every round keeps the {@link Invariants}, and the end is whole, even and still. */
final class AllocatorSimulationTest {
    private static final List<String> ZONES = List.of("east", "west", "north");

    @ParameterizedTest
    @ValueSource(ints = {FeatureLevels.INITIAL, FeatureLevels.LATEST})
    void twoHundredNodesAndTenThousandShardsSettleAfterFaults(int level) {
        SimulatedCluster cluster = new SimulatedCluster(1);
        cluster.set(ClusterSetting.CLUSTER_MOVES, "400");
        cluster.set(ClusterSetting.NODE_RECOVERIES, "32");
        IntStream.range(0, 198).forEach(node -> cluster.addNode(ZONES.get(node % 3)));
        cluster.upgrade(level);
        IntStream.range(0, 200).forEach(index -> cluster.putIndex("index" + index, 50, index % 2 == 0 ? -1 : 2));
        cluster.settle();
        assertWholeAndEven(cluster);

        ZONES.forEach(cluster::addNode);
        cluster.addNode("east");
        cluster.lose("n0");
        cluster.edit("n1", node -> node.setDraining(true));
        cluster.step();
        cluster.pass(Duration.ofMinutes(2));
        cluster.settle();

        if (!Feature.SHARED_GROUPS.isEnabledAt(level)) {
            assertThat(cluster.state().groups()).hasSize(10_000);
        } else {
            // The budget is 16. Evening out the shards may cost a node a few more.
            assertThat(serving(cluster)).extracting(load -> load.groups.size()).allMatch(groups -> groups <= 20);
        }
        assertThat(serving(cluster)).hasSize(200);
        assertThat(cluster.state().node("n0")).isEmpty();
        assertWholeAndEven(cluster);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void anyHistorySettlesOnceItsNodesAreBack(int seed) {
        runHistory(seed, FeatureLevels.INITIAL);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void soDoesAnyHistoryOfSharedGroups(int seed) {
        runHistory(seed, FeatureLevels.LATEST);
    }

    private static void runHistory(int seed, int level) {
        Random random = new Random(seed);
        SimulatedCluster cluster = new SimulatedCluster(seed);
        int zones = 1 + random.nextInt(ZONES.size());
        IntStream.range(0, 6).forEach(node -> cluster.addNode(ZONES.get(node % zones)));
        cluster.upgrade(level);
        cluster.set(ClusterSetting.GROUPS_PER_NODE, String.valueOf(1 + seed % 4));
        for (int round = 0; round < 120; round++) {
            disturb(cluster, random, ZONES.get(random.nextInt(zones)));
            cluster.step();
        }
        for (ClusterMember node : cluster.state().nodes()) {
            cluster.join(node.profile());
            cluster.edit(node.id(), record -> record.clearDisk().clearYielding());
        }
        IntStream.range(0, 5).forEach(node -> cluster.addNode(ZONES.get(node % zones)));
        cluster.settle();
        assertWholeAndEven(cluster);
    }

    static IntStream seeds() {
        return IntStream.range(0, Integer.getInteger("kindred.seeds", 12));
    }

    private static void disturb(SimulatedCluster cluster, Random random, String zone) {
        List<ClusterMember> nodes = List.copyOf(cluster.state().nodes());
        ClusterMember node = nodes.get(random.nextInt(nodes.size()));
        int index = random.nextInt(6);
        switch (random.nextInt(16)) {
            case 0 -> cluster.addNode(zone);
            case 1, 2 -> cluster.lose(nodes.size() > 3 ? node.id() : "");
            case 3, 4, 5 -> cluster.join(node.profile());
            case 6 -> cluster.edit(node.id(), record -> record.setDraining(!record.getDraining()));
            case 7 -> cluster.edit(node.id(), record -> record.setDiskValue(random.nextInt(3)));
            case 8 -> cluster.edit(node.id(), record -> record.setYielding(true));
            case 9, 10 -> cluster.putIndex("index" + index, 1 + 2 * index, random.nextInt(6) - 1);
            case 11 -> cluster.pass(Duration.ofMinutes(1));
            case 12 -> cluster.deleteIndex("index" + index);
            case 13 -> cluster.putIndex("index" + index, 1 + 2 * index, -1);
            default -> {}
        }
    }

    private static List<NodeLoad> serving(SimulatedCluster cluster) {
        return new WorkingAllocation(cluster.state())
                .loads().stream()
                        .filter(load -> !load.node.record().getDraining())
                        .toList();
    }

    private static void assertWholeAndEven(SimulatedCluster cluster) {
        ClusterState state = cluster.state();
        WorkingAllocation layout = new WorkingAllocation(state);
        Multiset<String> nodesByZone = HashMultiset.create(Lists.transform(serving(cluster), load -> load.node.zone()));
        CopyCounts counts = new CopyCounts(state);
        for (IndexMetadata index : state.catalog().indices()) {
            for (ShardAllocation shard : state.shardsOf(index)) {
                assertThat(CopyRepairs.isSettled(shard.group())).as("%s", shard).isTrue();
                assertThat(shard.copies())
                        .hasSize(counts.wanted(shard.group()))
                        .hasSizeGreaterThanOrEqualTo(counts.wanted(index, shard));
                List<NodeLoad> holders = Lists.transform(shard.copies(), copy -> layout.load(copy.getNodeId()));
                assertThat(holders).noneMatch(load -> load.node.record().getDraining());
                int leads = layout.load(shard.leaderId().orElseThrow()).leaders;
                assertThat(holders)
                        .as("leaders")
                        .allMatch(load ->
                                load.leaders >= leads - shard.group().shards().size());
                assertSpread(HashMultiset.create(Lists.transform(holders, load -> load.node.zone())), nodesByZone);
            }
        }
        int largestGroup = state.groups().values().stream()
                .mapToInt(group -> group.shards().size())
                .max()
                .orElse(1);
        for (String zone : nodesByZone.elementSet()) {
            IntSummaryStatistics copies = serving(cluster).stream()
                    .filter(load -> load.node.zone().equals(zone))
                    .mapToInt(NodeLoad::copies)
                    .summaryStatistics();
            assertThat(copies.getMax() - copies.getMin())
                    .as("gap in copies within %s", zone)
                    .isLessThanOrEqualTo(largestGroup);
        }
    }

    /** No zone has two more copies of a shard than another zone that has a node free. */
    private static void assertSpread(Multiset<String> copies, Multiset<String> nodes) {
        int most = copies.entrySet().stream()
                .mapToInt(Multiset.Entry::getCount)
                .max()
                .orElseThrow();
        assertThat(nodes.elementSet())
                .as("zones")
                .allMatch(zone -> copies.count(zone) >= Math.min(most - 1, nodes.count(zone)));
    }
}
