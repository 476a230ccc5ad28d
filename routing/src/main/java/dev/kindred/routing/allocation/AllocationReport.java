package dev.kindred.routing.allocation;

import com.google.common.base.Suppliers;
import com.google.common.collect.EnumMultiset;
import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.Multiset;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.v1.CopyState;
import dev.kindred.proto.v1.HealthCounts;
import dev.kindred.proto.v1.HealthStatus;
import dev.kindred.proto.v1.NodeDecision;
import dev.kindred.proto.v1.ShardCopy;
import dev.kindred.proto.v1.UnassignedReason;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.routing.state.ShardAllocation;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Describes the allocation of one state to people: each copy's condition, health, and why a copy is unassigned. */
public final class AllocationReport {
    private final ClusterState state;
    private final CopyCounts counts;
    private final Supplier<WorkingAllocation> allocation;
    private final Supplier<AllocationRules> rules;

    public AllocationReport(ClusterState state, long nowMillis) {
        this.state = state;
        this.counts = new CopyCounts(state);
        this.allocation = Suppliers.memoize(() -> new WorkingAllocation(state));
        this.rules = Suppliers.memoize(() -> new AllocationRules(allocation.get(), nowMillis));
    }

    /** One entry for each copy that the shard has or lacks, the leader first. The two ends of a move are one entry. */
    public List<ShardCopy> copies(IndexMetadata index, ShardAllocation shard) {
        List<ShardCopy.Builder> copies = new ArrayList<>();
        for (CopyRecord copy : shown(shard)) {
            copies.add(shard.isLedBy(copy.getNodeId()) ? 0 : copies.size(), describe(shard, copy));
        }
        for (int wanted = counts.wanted(index, shard); copies.size() < wanted; ) {
            copies.add(missing(shard));
        }
        copies.getFirst().setPrimary(true);
        GroupAllocation group = shard.group();
        String label = AllocationRules.isNew(group) ? "" : group.id().label(group.isShared(), state.catalog());
        return copies.stream()
                .map(copy -> copy.setShard(shard.id().shard()).setGroup(label).build())
                .toList();
    }

    public HealthCounts health(IndexMetadata index, ShardAllocation shard) {
        HealthCounts.Builder health = HealthCounts.newBuilder();
        List<CopyRecord> shown = shown(shard);
        for (CopyRecord copy : shown) {
            if (copy.getServing()) {
                health.setActive(health.getActive() + 1);
                health.setRelocating(
                        health.getRelocating() + (replacementOf(shard, copy).isPresent() ? 1 : 0));
            } else if (isStarting(copy)) {
                health.setInitializing(health.getInitializing() + 1);
            } else if (rules.get().graceMillis(nodeOf(copy)) > 0) {
                health.setDelayed(health.getDelayed() + 1);
            }
        }
        int wanted = counts.wanted(index, shard);
        health.setUnassigned(Math.max(wanted, shown.size()) - health.getActive() - health.getInitializing());
        if (!Majorities.isWritable(shard)) {
            return health.setStatus(HealthStatus.HEALTH_STATUS_RED).build();
        }
        return health.setActivePrimaries(1)
                .setStatus(
                        health.getActive() >= wanted
                                ? HealthStatus.HEALTH_STATUS_GREEN
                                : HealthStatus.HEALTH_STATUS_YELLOW)
                .build();
    }

    /** What the nodes report as wrong with the copies of an index, a sentence for each. */
    public List<String> problems(IndexMetadata index) {
        List<String> problems = new ArrayList<>();
        for (ShardAllocation shard : state.shardsOf(index)) {
            for (CopyRecord copy : shard.staying()) {
                if (!copy.getProblem().isEmpty()) {
                    problems.add("the copy of [" + index.name() + "]["
                            + shard.id().shard() + "] on node [" + nodeOf(copy).name() + "] " + copy.getProblem());
                }
            }
        }
        return problems;
    }

    /** The index's {@code number_of_replicas}, or if that is unset, the number in effect now. */
    public int replicas(IndexMetadata index) {
        return index.replicas()
                .orElseGet(() -> counts.wanted(index, state.shardsOf(index).getFirst()) - 1);
    }

    /** Whether each data node could take a further copy of a shard. */
    public List<NodeDecision> decisions(ShardAllocation shard) {
        Obstacle general = rules.get().obstacle(shard.group());
        List<NodeDecision> decisions = new ArrayList<>();
        for (NodeLoad load : dataNodes()) {
            Obstacle own = rules.get().obstacle(shard.group(), load);
            Obstacle obstacle = own != null ? own : general;
            decisions.add(NodeDecision.newBuilder()
                    .setNodeId(load.id())
                    .setNodeName(load.node.name())
                    .setObstacle(obstacle == null ? "" : obstacle.explanation())
                    .build());
        }
        return decisions;
    }

    /** Why some copy cannot leave a draining node. Empty if each is on its way, or only waits its turn. */
    public Optional<String> drainObstacle(String nodeId) {
        for (IndexMetadata index : state.catalog().indices()) {
            for (ShardAllocation shard : state.shardsOf(index)) {
                List<CopyRecord> lasting = WorkingAllocation.lasting(shard.group());
                boolean waiting =
                        lasting.stream().anyMatch(copy -> copy.getNodeId().equals(nodeId));
                if (waiting && (lasting.size() <= counts.wanted(shard.group()) || !Majorities.isWritable(shard))) {
                    Set<Obstacle> obstacles = obstacles(shard).elementSet();
                    if (!obstacles.isEmpty() && obstacles.stream().noneMatch(Obstacle::passes)) {
                        return Optional.of("shard [" + index.name() + "]["
                                + shard.id().shard() + "] cannot move: " + whyNot(shard));
                    }
                }
            }
        }
        return Optional.empty();
    }

    /** The copies to list. A move is listed once: as its source while that serves, and otherwise as its target. */
    private List<CopyRecord> shown(ShardAllocation shard) {
        List<CopyRecord> shown = shard.staying();
        for (CopyRecord copy : shard.copies()) {
            shard.copyOn(copy.getReplacesNodeId())
                    .ifPresent(source -> shown.remove(source.getServing() ? copy : source));
        }
        return shown;
    }

    private ShardCopy.Builder describe(ShardAllocation shard, CopyRecord copy) {
        ClusterMember node = nodeOf(copy);
        ShardCopy.Builder described = ShardCopy.newBuilder();
        if (copy.getFailed()) {
            return described
                    .setUnassignedReason(UnassignedReason.UNASSIGNED_REASON_ALLOCATION_FAILED)
                    .setExplanation("the copy on [" + node.name() + "] failed ("
                            + shard.group().record().getLastFailure() + "); " + whyNot(shard));
        }
        if (!copy.getServing() && !isStarting(copy)) {
            return described
                    .setUnassignedReason(UnassignedReason.UNASSIGNED_REASON_NODE_LEFT)
                    .setExplanation(whyLost(shard, node));
        }
        described.setNodeId(node.id()).setNodeName(node.name()).setHost(node.host());
        if (!copy.getServing()) {
            return described
                    .setState(CopyState.COPY_STATE_INITIALIZING)
                    .setExplanation(
                            !copy.getProblem().isEmpty()
                                    ? "it " + copy.getProblem()
                                    : shard.leaderId().isPresent()
                                            ? "it is catching up with the leader"
                                            : "it waits for a majority of the copies to elect a leader");
        }
        return replacementOf(shard, copy)
                .map(target -> described
                        .setState(CopyState.COPY_STATE_RELOCATING)
                        .setRelocatingTo(nodeOf(target).name()))
                .orElseGet(() -> described.setState(CopyState.COPY_STATE_STARTED));
    }

    private ShardCopy.Builder missing(ShardAllocation shard) {
        ShardCopy.Builder copy = ShardCopy.newBuilder().setExplanation(whyNot(shard));
        if (shard.group().record().getFailures() > 0) {
            return copy.setUnassignedReason(UnassignedReason.UNASSIGNED_REASON_ALLOCATION_FAILED)
                    .setExplanation("a copy failed (" + shard.group().record().getLastFailure() + "); "
                            + copy.getExplanation());
        }
        boolean asCreated =
                shard.group().record().getEpoch() == shard.group().record().getFounderIdsCount();
        return copy.setUnassignedReason(
                asCreated
                        ? UnassignedReason.UNASSIGNED_REASON_INDEX_CREATED
                        : UnassignedReason.UNASSIGNED_REASON_REPLICA_ADDED);
    }

    private String whyLost(ShardAllocation shard, ClusterMember node) {
        String what = node.record().getReplaced()
                ? "was replaced by a node with another data folder"
                : node.isAlive() ? "no longer has the data role" : "is lost";
        long graceMillis = rules.get().graceMillis(node);
        String next = graceMillis > 0 && Majorities.isWritable(shard)
                ? "the copy is kept for it for another " + Math.ceilDiv(graceMillis, 1_000) + "s"
                : whyNot(shard);
        return "node [" + node.name() + "] " + what + "; " + next;
    }

    private String whyNot(ShardAllocation shard) {
        Obstacle general = rules.get().obstacle(shard.group());
        if (general != null) {
            return general.explanation();
        }
        if (dataNodes().isEmpty()) {
            return "the cluster has no data node";
        }
        Multiset<Obstacle> obstacles = obstacles(shard);
        return obstacles.isEmpty()
                ? "a node is about to take it"
                : obstacles.entrySet().stream()
                        .map(entry -> entry.getElement().explanation() + " (" + entry.getCount() + " of "
                                + dataNodes().size() + ")")
                        .collect(Collectors.joining("; ", "no data node can take it: ", ""));
    }

    /**
     * Why no further copy can be placed: each obstacle, with the number of nodes that it applies to. Empty if some node
     * can take one.
     */
    private Multiset<Obstacle> obstacles(ShardAllocation shard) {
        Obstacle general = rules.get().obstacle(shard.group());
        if (general != null) {
            return ImmutableMultiset.of(general);
        }
        Multiset<Obstacle> obstacles = EnumMultiset.create(Obstacle.class);
        for (NodeLoad load : dataNodes()) {
            Obstacle obstacle = rules.get().obstacle(shard.group(), load);
            if (obstacle == null) {
                return ImmutableMultiset.of();
            }
            obstacles.add(obstacle);
        }
        return obstacles;
    }

    private List<NodeLoad> dataNodes() {
        return allocation.get().loads().stream()
                .filter(load -> load.node.holdsData())
                .toList();
    }

    private boolean isStarting(CopyRecord copy) {
        ClusterMember node = nodeOf(copy);
        return !copy.getFailed() && node.isAlive() && node.holdsData();
    }

    private static Optional<CopyRecord> replacementOf(ShardAllocation shard, CopyRecord source) {
        return shard.copies().stream()
                .filter(copy -> copy.getReplacesNodeId().equals(source.getNodeId()))
                .findFirst();
    }

    private ClusterMember nodeOf(CopyRecord copy) {
        return state.node(copy.getNodeId()).orElseThrow();
    }
}
