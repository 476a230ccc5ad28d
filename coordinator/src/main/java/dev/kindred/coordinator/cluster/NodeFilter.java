package dev.kindred.coordinator.cluster;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.NodeRole;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterState;
import java.util.List;
import java.util.stream.Stream;

/** Picks nodes by id, name or host, with {@code *}; by {@code ROLE:true}; or by a word such as {@code _local}. */
public final class NodeFilter {
    private static final int MAX_TERMS = 1_000;

    private final List<String> terms;

    public NodeFilter(List<String> terms) {
        if (terms.size() > MAX_TERMS) {
            throw new KindredException(ErrorCode.LIMIT_EXCEEDED, "a request may name at most " + MAX_TERMS + " nodes");
        }
        this.terms = List.copyOf(terms);
    }

    /** No terms pick every node. Terms apply in order, and {@code ROLE:false} takes nodes out again. */
    public boolean picks(ClusterMember node, ClusterState state, String localId) {
        boolean picked = terms.isEmpty();
        for (String term : terms) {
            if (term.endsWith(":false")) {
                picked &= !hasRole(node, term);
            } else {
                picked |= matches(term, node, state, localId);
            }
        }
        return picked;
    }

    private static boolean matches(String term, ClusterMember node, ClusterState state, String localId) {
        if (term.endsWith(":true")) {
            return hasRole(node, term);
        }
        return switch (term) {
            case "_all" -> true;
            case "_local" -> node.id().equals(localId);
            case "_master", "_cluster_manager" ->
                node.id().equals(state.cluster().getMasterId());
            default ->
                Stream.of(node.id(), node.name(), node.host(), "zone:" + node.zone())
                        .anyMatch(name -> Wildcards.matches(term, name));
        };
    }

    private static boolean hasRole(ClusterMember node, String term) {
        return switch (term.substring(0, term.lastIndexOf(':'))) {
            case "master", "cluster_manager" -> node.isMaster();
            case "data" -> node.holdsData();
            case "coordinator" -> node.profile().getRolesList().contains(NodeRole.NODE_ROLE_COORDINATOR);
            case "coordinating_only" -> !node.isMaster() && !node.holdsData();
            default -> throw KindredException.unsupported("the node filter [" + term + "]");
        };
    }
}
