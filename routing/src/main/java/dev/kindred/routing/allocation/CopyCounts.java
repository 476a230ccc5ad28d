package dev.kindred.routing.allocation;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterSetting;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.ShardAllocation;
import java.util.OptionalInt;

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

    /** A lost node still counts for the shards that it holds, so that they are reported as lacking a copy. */
    int wanted(IndexMetadata index, ShardAllocation shard) {
        int nodes = openNodes;
        for (CopyRecord copy : shard.staying()) {
            if (state.node(copy.getNodeId())
                    .filter(node -> !node.isAlive() && keepsCopies(node))
                    .isPresent()) {
                nodes++;
            }
        }
        return wanted(index.replicas(), nodes);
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
