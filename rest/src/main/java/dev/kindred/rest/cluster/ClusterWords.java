package dev.kindred.rest.cluster;

import com.google.common.collect.ImmutableMap;
import com.google.common.net.HostAndPort;
import dev.kindred.proto.v1.ClusterNode;
import dev.kindred.proto.v1.CopyState;
import dev.kindred.proto.v1.HealthCounts;
import dev.kindred.proto.v1.HealthStatus;
import dev.kindred.proto.v1.NodeRole;
import dev.kindred.proto.v1.UnassignedReason;
import dev.kindred.rest.dialect.Dialect;
import dev.kindred.rest.dialect.RequestDialect;
import dev.kindred.rest.json.JsonValue;
import java.util.List;
import java.util.Locale;

/** The cluster's enums and addresses as the dialect spells them. */
final class ClusterWords {

    private ClusterWords() {}

    static String of(HealthStatus status) {
        return status.name().replace("HEALTH_STATUS_", "").toLowerCase(Locale.ROOT);
    }

    static String of(CopyState state) {
        return state.name().replace("COPY_STATE_", "");
    }

    static String of(UnassignedReason reason) {
        return reason.name().replace("UNASSIGNED_REASON_", "");
    }

    /** The roles as {@code _nodes} gives them. Elastic's clients reject a role that Elasticsearch lacks. */
    static List<String> rolesInDialect(ClusterNode node) {
        Dialect dialect = RequestDialect.current().dialect();
        return rolesOf(node).stream()
                .filter(role -> !(dialect.isElasticsearch() && role.equals("coordinator")))
                .map(role -> role.equals("cluster_manager") ? dialect.masterRole() : role)
                .toList();
    }

    /** The same in every dialect, since the console and the rolling upgrade read them from {@code _cat/nodes}. */
    static List<String> rolesOf(ClusterNode node) {
        return node.getRolesList().stream()
                .map(role -> role == NodeRole.NODE_ROLE_MASTER
                        ? "cluster_manager"
                        : role.name().replace("NODE_ROLE_", "").toLowerCase(Locale.ROOT))
                .sorted()
                .toList();
    }

    static HealthStatus status(JsonValue value) {
        return value.asChoice(ImmutableMap.of(
                "green", HealthStatus.HEALTH_STATUS_GREEN,
                "yellow", HealthStatus.HEALTH_STATUS_YELLOW,
                "red", HealthStatus.HEALTH_STATUS_RED));
    }

    static String address(ClusterNode node, int port) {
        return HostAndPort.fromParts(node.getHost(), port).toString();
    }

    static double activePercent(HealthCounts counts) {
        int total = counts.getActive() + counts.getInitializing() + counts.getUnassigned();
        return total == 0 ? 100 : 100.0 * counts.getActive() / total;
    }
}
