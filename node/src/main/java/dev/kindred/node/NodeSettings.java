package dev.kindred.node;

import com.google.common.net.HostAndPort;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.NodeRole;
import dev.kindred.rest.dialect.Dialect;
import dev.kindred.routing.state.ClusterSetting;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How one process runs.
 *
 * @param name empty for a name made from the node's id
 * @param security the folder of the node's credentials; null turns security off
 * @param masters the gRPC addresses of the masters; empty for a cluster of one
 * @param zone the failure domain that copies are spread over; empty for none
 * @param snapshotPaths the folders that snapshot repositories must be inside
 * @param destructiveRequiresQuery this node's default for {@link ClusterSetting#DESTRUCTIVE_REQUIRES_QUERY}
 * @param dialect what the HTTP port presents itself as
 * @param wordLists the folder of the files that analyzers may name; null for none
 */
public record NodeSettings(
        Path data,
        String name,
        Network network,
        Set<NodeRole> roles,
        List<HostAndPort> masters,
        String zone,
        @Nullable Path security,
        List<Path> snapshotPaths,
        boolean destructiveRequiresQuery,
        Dialect dialect,
        @Nullable Path wordLists) {
    public static final Set<NodeRole> ALL_ROLES =
            Set.of(NodeRole.NODE_ROLE_MASTER, NodeRole.NODE_ROLE_DATA, NodeRole.NODE_ROLE_COORDINATOR);

    public NodeSettings {
        roles = Set.copyOf(roles);
        masters = List.copyOf(masters);
        snapshotPaths = List.copyOf(snapshotPaths);
        if (roles.isEmpty()) {
            throw KindredException.illegalArgument("a node needs at least one role");
        }
        if (masters.isEmpty() && !roles.contains(NodeRole.NODE_ROLE_MASTER)) {
            throw KindredException.illegalArgument("a node without the master role needs --masters");
        }
    }

    /** With the default dialect, and the built-in default of every cluster setting. */
    public NodeSettings(
            Path data,
            String name,
            Network network,
            Set<NodeRole> roles,
            List<HostAndPort> masters,
            String zone,
            @Nullable Path security,
            List<Path> snapshotPaths) {
        this(data, name, network, roles, masters, zone, security, snapshotPaths, false, Dialect.OPENSEARCH, null);
    }

    /** A cluster of one on free loopback ports. */
    public static NodeSettings lone(Path data) {
        return new NodeSettings(
                data, "kindred", Network.freeLoopbackPorts(), ALL_ROLES, List.of(), "", null, List.of());
    }

    /** What this node takes for the cluster settings that are not set. They never enter the cluster state. */
    Map<ClusterSetting, String> settingDefaults() {
        return Map.of(ClusterSetting.DESTRUCTIVE_REQUIRES_QUERY, Boolean.toString(destructiveRequiresQuery));
    }

    public boolean has(NodeRole role) {
        return roles.contains(role);
    }
}
