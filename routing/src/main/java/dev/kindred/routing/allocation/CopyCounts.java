package dev.kindred.routing.allocation;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterSetting;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.routing.state.ShardAllocation;
import java.util.OptionalInt;
import java.util.stream.Stream;

/** How many copies a shard should have. */
public final class CopyCounts {
    private static final int DEFAULT_COPIES = 3;

    private final ClusterState state;
    private final int openNodes;

    public CopyCounts(ClusterState state) {
        this.state = state;
        this.openNodes = (int) state.nodes().stream()
                .filter(node -> node.isAlive() && keepsCopies(node))
                .count();
    }

    /**
     * The rule: n replicas ask for n+1 copies, and one more if that is even and a node is free, since two copies have
     * no majority that survives a fault. Unset, it is three, or as many as fit.
     */
    static int wanted(OptionalInt replicas, int nodes) {
        if (replicas.isEmpty()) {
            return Math.clamp(nodes, 1, DEFAULT_COPIES);
        }
        int asked = replicas.getAsInt() + 1;
        return asked % 2 == 0 && nodes > asked ? asked + 1 : asked;
    }

    int wanted(IndexMetadata index, ShardAllocation shard) {
        return wanted(index.replicas(), nodesFor(shard.group()));
    }

    /** A group has as many copies as the most demanding of its shards asks for. */
    int wanted(GroupAllocation group) {
        int nodes = nodesFor(group);
        return replicasIn(group)
                .mapToInt(replicas -> wanted(replicas, nodes))
                .max()
                .orElseThrow();
    }

    /** Like {@link #wanted(GroupAllocation)}, in a cluster with nodes to spare. */
    int wantedAtMost(GroupAllocation group) {
        return replicasIn(group)
                .mapToInt(replicas -> wanted(replicas, Integer.MAX_VALUE))
                .max()
                .orElseThrow();
    }

    /** The data nodes that take copies. */
    int openNodes() {
        return openNodes;
    }

    private Stream<OptionalInt> replicasIn(GroupAllocation group) {
        return group.shards().stream()
                .map(shard -> state.catalog().byUuid(shard.indexUuid()).replicas());
    }

    /** A lost node still counts for the groups that it holds, so that they are reported as lacking a copy. */
    private int nodesFor(GroupAllocation group) {
        int nodes = openNodes;
        for (CopyRecord copy : group.staying()) {
            if (state.node(copy.getNodeId())
                    .filter(node -> !node.isAlive() && keepsCopies(node))
                    .isPresent()) {
                nodes++;
            }
        }
        return nodes;
    }

    /** Refuses a catalog that needs more copies than the present one, and more than the nodes may hold. */
    public void checkRoomFor(Catalog catalog) {
        long needed = copiesThatFit(catalog);
        long perNode = state.settings().number(ClusterSetting.SHARDS_PER_NODE);
        long room = perNode * Math.max(1, openNodes);
        if (needed > room && needed > copiesThatFit(state.catalog())) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "this would make " + needed + " shard copies, but the cluster may hold " + room + ": ["
                            + ClusterSetting.SHARDS_PER_NODE.key() + "] is " + perNode);
        }
    }

    private long copiesThatFit(Catalog catalog) {
        return catalog.indices().stream()
                .mapToLong(index -> (long) index.shardCount()
                        * Math.min(wanted(index.replicas(), openNodes), Math.max(1, openNodes)))
                .sum();
    }

    private static boolean keepsCopies(ClusterMember node) {
        return node.holdsData()
                && !node.record().getDraining()
                && !node.record().getReplaced();
    }
}
