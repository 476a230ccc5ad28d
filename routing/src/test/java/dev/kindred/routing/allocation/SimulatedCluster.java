package dev.kindred.routing.allocation;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import dev.kindred.proto.internal.CatalogRecord;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyReport;
import dev.kindred.proto.internal.IndexRecord;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.proto.internal.NodeRecord;
import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.NodeRole;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.roster.Roster;
import dev.kindred.routing.state.ClusterSetting;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.ShardAllocation;
import dev.kindred.routing.state.StateChanges;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * A master's rounds against simulated data nodes. Each shard's Raft group is modelled apart from the cluster state:
 * it has its own members and leader, does nothing without a majority, and follows the state at a random pace.
 */
final class SimulatedCluster {
    static final long ROUND_MILLIS = 1_000;

    private final Random random;
    private final Map<ShardId, Group> groups = new HashMap<>();
    private ClusterState state = ClusterState.EMPTY;
    private long nowMillis;
    private int nodesEver;

    private static final class Group {
        final Set<String> members = new TreeSet<>();
        final Set<String> damaged = new HashSet<>();
        String leader = "";
        long term;
    }

    SimulatedCluster(long seed) {
        this.random = new Random(seed);
    }

    ClusterState state() {
        return state;
    }

    AllocationReport report() {
        return new AllocationReport(state, nowMillis);
    }

    IndexMetadata index(String name) {
        return state.catalog().findIndex(name).orElseThrow();
    }

    List<ShardAllocation> shards(String index) {
        return state.shardsOf(index(index));
    }

    String addNode(String zone) {
        String id = "n" + nodesEver++;
        join(NodeProfile.newBuilder()
                .setId(id)
                .setName(id)
                .setHost(id)
                .setZone(zone)
                .addRoles(NodeRole.NODE_ROLE_DATA)
                .build());
        return id;
    }

    void addNodes(int count) {
        IntStream.range(0, count).forEach(unused -> addNode(""));
    }

    void lose(String nodeId) {
        state = Roster.lose(state, nodeId, nowMillis);
    }

    void join(NodeProfile profile) {
        state = Roster.join(state, profile, "", nowMillis);
    }

    void edit(String nodeId, UnaryOperator<NodeRecord.Builder> edit) {
        state = state.withNode(state.node(nodeId).orElseThrow().with(edit));
    }

    void set(ClusterSetting setting, String value) {
        state = state.withCluster(cluster -> cluster.putSettings(setting.key(), value));
    }

    void damage(ShardId shard, String nodeId) {
        requireNonNull(groups.get(shard)).damaged.add(nodeId);
    }

    /** Creates an index, or changes its replicas. A negative number leaves them unset. */
    void putIndex(String name, int shards, int replicas) {
        IndexSettings.Builder settings = IndexSettings.newBuilder().setNumberOfShards(shards);
        IndexRecord.Builder index =
                IndexRecord.newBuilder().setName(name).setUuid(name).setVersion(nowMillis + 1);
        index.getDefinitionBuilder().setSettings(replicas < 0 ? settings : settings.setNumberOfReplicas(replicas));
        CatalogRecord.Builder catalog = CatalogRecord.newBuilder().addIndices(index);
        state.catalog().indices().stream()
                .filter(other -> !other.name().equals(name))
                .forEach(other -> catalog.addIndices(other.toRecord()));
        state = state.withCatalog(Catalog.of(catalog.build(), state.catalog()));
    }

    void pass(Duration time) {
        nowMillis += time.toMillis();
    }

    /** One round, with its invariants checked. Says whether the state changed. */
    boolean step() {
        ClusterState before = state;
        nowMillis += ROUND_MILLIS;
        ClusterState reported = Progress.apply(state, runNodes());
        state = Roster.tidy(Allocator.allocate(reported, nowMillis), nowMillis);
        Invariants.check(reported, state);
        return !StateChanges.isEmpty(StateChanges.between(before, state));
    }

    /** Steps until nothing changes and nothing is under way, and fails if that never comes. */
    void settle() {
        for (int round = 0; step() || isBusy(); round++) {
            assertThat(round).as("rounds to settle").isLessThan(2_000);
        }
    }

    private boolean isBusy() {
        return state.shards().values().stream().anyMatch(shard -> {
            Group group = groups.get(shard.id());
            return group == null
                    ? !shard.copies().isEmpty()
                    : hasMajority(group)
                            && (!group.members.equals(wanted(shard))
                                    || !shard.record().getPreferredLeaderId().isEmpty());
        });
    }

    private Map<String, Map<ShardId, CopyReport>> runNodes() {
        Map<String, Map<ShardId, CopyReport>> reports = new HashMap<>();
        state.liveNodes().forEach(node -> reports.put(node.id(), new HashMap<>()));
        for (ShardAllocation shard : state.shards().values()) {
            if (shard.copies().isEmpty()) {
                continue;
            }
            Group group = groups.computeIfAbsent(shard.id(), id -> new Group());
            advance(shard, group);
            for (CopyRecord copy : shard.copies()) {
                Map<ShardId, CopyReport> ofNode = reports.get(copy.getNodeId());
                if (ofNode != null) {
                    ofNode.put(shard.id(), reportOf(shard, copy, group));
                }
            }
        }
        return reports;
    }

    private void advance(ShardAllocation shard, Group group) {
        if (group.members.isEmpty()) {
            group.members.addAll(shard.record().getFounderIdsList());
        }
        for (String member : group.members) {
            if (shard.copyOn(member).isEmpty()) {
                throw new AssertionError(member + " was told to delete " + shard.id() + " while it still votes");
            }
        }
        group.damaged.removeIf(nodeId -> shard.copyOn(nodeId).isEmpty());
        if (!hasMajority(group)) {
            group.leader = "";
            return;
        }
        String preferred = shard.record().getPreferredLeaderId();
        if (works(group, preferred) && !preferred.equals(group.leader) && random.nextInt(4) > 0) {
            elect(group, preferred);
        } else if (!works(group, group.leader)) {
            List<String> candidates = group.members.stream()
                    .filter(member -> works(group, member))
                    .toList();
            elect(group, candidates.get(random.nextInt(candidates.size())));
        } else if (!Repairs.isSettled(shard) && random.nextInt(4) > 0) {
            Set<String> wanted = wanted(shard);
            if (!group.members.retainAll(wanted)) {
                wanted.stream().filter(state::isAlive).forEach(group.members::add);
            }
        }
    }

    private CopyReport reportOf(ShardAllocation shard, CopyRecord copy, Group group) {
        CopyReport.Builder report = CopyReport.newBuilder()
                .setCopyId(copy.getCopyId())
                .setServing(!group.leader.isEmpty() && works(group, copy.getNodeId()))
                .setFailure(group.damaged.contains(copy.getNodeId()) ? "a checksum is wrong" : "");
        if (group.leader.equals(copy.getNodeId())) {
            report.setLeader(true)
                    .setTerm(group.term)
                    .setEpoch(shard.record().getEpoch())
                    .addAllMemberIds(group.members);
        }
        return report.build();
    }

    private static void elect(Group group, String leader) {
        group.leader = leader;
        group.term++;
    }

    private static Set<String> wanted(ShardAllocation shard) {
        return new TreeSet<>(Lists.transform(shard.staying(), CopyRecord::getNodeId));
    }

    private boolean works(Group group, String nodeId) {
        return group.members.contains(nodeId) && state.isAlive(nodeId) && !group.damaged.contains(nodeId);
    }

    private boolean hasMajority(Group group) {
        int working = 0;
        for (String member : group.members) {
            working += works(group, member) ? 1 : 0;
        }
        return 2 * working > group.members.size();
    }
}
