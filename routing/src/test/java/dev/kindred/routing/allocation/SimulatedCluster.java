package dev.kindred.routing.allocation;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import com.google.common.collect.Table;
import com.google.common.collect.TreeBasedTable;
import dev.kindred.proto.internal.CatalogRecord;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyReport;
import dev.kindred.proto.internal.IndexRecord;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.proto.internal.NodeRecord;
import dev.kindred.proto.internal.ShardPhase;
import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.NodeRole;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.roster.NodeRoster;
import dev.kindred.routing.state.ClusterSetting;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.routing.state.GroupId;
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
 * A master's rounds against simulated data nodes. Each Raft group is modelled apart from the cluster state:
 * it has its own members and leader, does nothing without a majority, and follows the state at a random pace.
 */
final class SimulatedCluster {
    static final long ROUND_MILLIS = 1_000;

    private final Random random;
    private final Map<GroupId, Group> groups = new HashMap<>();
    private ClusterState state = ClusterState.EMPTY;
    private long nowMillis;
    private int nodesEver;
    private int indicesDeleted;
    private int featureLevel;
    private boolean rostersHeld;

    private static final class Group {
        final Set<String> members = new TreeSet<>();
        final Set<String> damaged = new HashSet<>();
        final Table<String, ShardId, ShardPhase> phases = TreeBasedTable.create();
        long roster;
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
                .setFeatureLevel(featureLevel)
                .addRoles(NodeRole.NODE_ROLE_DATA)
                .build());
        return id;
    }

    void addNodes(int count) {
        IntStream.range(0, count).forEach(unused -> addNode(""));
    }

    /** Gives every node, and those that are added later, a binary of this level. The cluster's level follows. */
    void upgrade(int level) {
        featureLevel = level;
        state.nodes()
                .forEach(node -> edit(
                        node.id(),
                        record -> record.setProfile(node.profile().toBuilder().setFeatureLevel(level))));
        step();
        assertThat(state.featureLevel()).isEqualTo(level);
    }

    /** Has a node report this of one shard in a shared group. */
    void setPhase(ShardId shard, String nodeId, ShardPhase phase) {
        Group group = requireNonNull(
                groups.get(state.shard(shard).orElseThrow().group().id()));
        if (phase == ShardPhase.SHARD_PHASE_SERVING) {
            group.phases.remove(nodeId, shard);
        } else {
            group.phases.put(nodeId, shard, phase);
        }
    }

    /** While they are held, no group applies a change of its shards. */
    void holdRosters(boolean held) {
        rostersHeld = held;
    }

    void lose(String nodeId) {
        state = NodeRoster.lose(state, nodeId, nowMillis);
    }

    void join(NodeProfile profile) {
        state = NodeRoster.join(state, profile, "", nowMillis);
    }

    void edit(String nodeId, UnaryOperator<NodeRecord.Builder> edit) {
        state = state.withNode(state.node(nodeId).orElseThrow().with(edit));
    }

    void set(ClusterSetting setting, String value) {
        state = state.withCluster(cluster -> cluster.putSettings(setting.key(), value));
    }

    void damage(GroupId allocation, String nodeId) {
        requireNonNull(groups.get(allocation)).damaged.add(nodeId);
    }

    /** Creates an index, or changes its replicas. A negative number leaves them unset. */
    void putIndex(String name, int shards, int replicas) {
        IndexSettings.Builder settings = IndexSettings.newBuilder().setNumberOfShards(shards);
        String uuid = state.catalog()
                .findIndex(name)
                .map(IndexMetadata::uuid)
                .orElse(indicesDeleted == 0 ? name : name + "_" + indicesDeleted);
        IndexRecord.Builder index =
                IndexRecord.newBuilder().setName(name).setUuid(uuid).setVersion(nowMillis + 1);
        index.getDefinitionBuilder().setSettings(replicas < 0 ? settings : settings.setNumberOfReplicas(replicas));
        replaceIndex(name, CatalogRecord.newBuilder().addIndices(index));
    }

    void deleteIndex(String name) {
        indicesDeleted++;
        replaceIndex(name, CatalogRecord.newBuilder());
    }

    private void replaceIndex(String name, CatalogRecord.Builder catalog) {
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
        ClusterState reported = ReportedProgress.apply(state, runNodes());
        state = NodeRoster.tidy(Allocator.allocate(reported, nowMillis), nowMillis);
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
        return state.groups().values().stream().anyMatch(allocation -> {
            Group group = groups.get(allocation.id());
            return group == null
                    ? !allocation.copies().isEmpty()
                    : hasMajority(group)
                            && (!group.members.equals(wanted(allocation))
                                    || !allocation
                                            .record()
                                            .getPreferredLeaderId()
                                            .isEmpty());
        });
    }

    private Map<String, Map<GroupId, CopyReport>> runNodes() {
        Map<String, Map<GroupId, CopyReport>> reports = new HashMap<>();
        state.liveNodes().forEach(node -> reports.put(node.id(), new HashMap<>()));
        for (GroupAllocation allocation : state.groups().values()) {
            if (allocation.copies().isEmpty()) {
                continue;
            }
            Group group = groups.computeIfAbsent(allocation.id(), id -> new Group());
            advance(allocation, group);
            for (CopyRecord copy : allocation.copies()) {
                Map<GroupId, CopyReport> ofNode = reports.get(copy.getNodeId());
                if (ofNode != null) {
                    ofNode.put(allocation.id(), reportOf(allocation, copy, group));
                }
            }
        }
        return reports;
    }

    private void advance(GroupAllocation allocation, Group group) {
        if (group.members.isEmpty()) {
            group.members.addAll(allocation.record().getFounderIdsList());
        }
        for (String member : group.members) {
            if (allocation.copyOn(member).isEmpty()) {
                throw new AssertionError(member + " was told to delete " + allocation.id() + " while it still votes");
            }
        }
        group.damaged.removeIf(nodeId -> allocation.copyOn(nodeId).isEmpty());
        group.phases.rowKeySet().removeIf(nodeId -> allocation.copyOn(nodeId).isEmpty());
        group.phases.columnKeySet().retainAll(allocation.shards());
        if (!hasMajority(group)) {
            group.leader = "";
            return;
        }
        group.roster =
                rostersHeld ? group.roster : allocation.record().getShared().getRoster();
        String preferred = allocation.record().getPreferredLeaderId();
        if (works(group, preferred) && !preferred.equals(group.leader) && random.nextInt(4) > 0) {
            elect(group, preferred);
        } else if (!works(group, group.leader)) {
            List<String> candidates = group.members.stream()
                    .filter(member -> works(group, member))
                    .toList();
            elect(group, candidates.get(random.nextInt(candidates.size())));
        } else if (!CopyRepairs.isSettled(allocation) && random.nextInt(4) > 0) {
            Set<String> wanted = wanted(allocation);
            if (!group.members.retainAll(wanted)) {
                wanted.stream().filter(state::isAlive).forEach(nodeId -> admit(group, nodeId));
            }
        }
    }

    /** A new member lacks the shards that no working member can give it. */
    private void admit(Group group, String nodeId) {
        for (ShardId shard : List.copyOf(group.phases.columnKeySet())) {
            if (!group.members.contains(nodeId)
                    && group.members.stream()
                            .noneMatch(member -> works(group, member) && !group.phases.contains(member, shard))) {
                group.phases.put(nodeId, shard, ShardPhase.SHARD_PHASE_FAILED);
            }
        }
        group.members.add(nodeId);
    }

    private CopyReport reportOf(GroupAllocation allocation, CopyRecord copy, Group group) {
        CopyReport.Builder report = CopyReport.newBuilder()
                .setCopyId(copy.getCopyId())
                .setRoster(group.roster)
                .setServing(!group.leader.isEmpty() && works(group, copy.getNodeId()))
                .setFailure(group.damaged.contains(copy.getNodeId()) ? "a checksum is wrong" : "");
        group.phases
                .row(copy.getNodeId())
                .forEach((shard, phase) -> report.addConditionsBuilder()
                        .setShard(shard.toRef())
                        .setPhase(phase)
                        .setProblem(
                                switch (phase) {
                                    case SHARD_PHASE_REBUILDING -> "is being rebuilt";
                                    case SHARD_PHASE_FAILED -> "a checksum is wrong";
                                    default -> "";
                                }));
        if (group.leader.equals(copy.getNodeId())) {
            report.setLeader(true)
                    .setTerm(group.term)
                    .setEpoch(allocation.record().getEpoch())
                    .addAllMemberIds(group.members);
        }
        return report.build();
    }

    private static void elect(Group group, String leader) {
        group.leader = leader;
        group.term++;
    }

    private static Set<String> wanted(GroupAllocation allocation) {
        return new TreeSet<>(Lists.transform(allocation.staying(), CopyRecord::getNodeId));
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
