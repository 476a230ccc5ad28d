package dev.kindred.node.metrics;

import dev.kindred.node.raft.GroupStatus;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.GroupId;
import java.util.List;

/** Leadership, elections and lag, for each group that the node is in. */
final class RaftMetrics {

    private RaftMetrics() {}

    static void addTo(Scrape scrape, List<GroupStatus> groups, Catalog catalog) {
        for (GroupStatus group : groups) {
            String[] labels = {"group", label(group.name(), catalog)};
            scrape.gauge("raft.leader", "1 if this node leads the group", group.leader() ? 1 : 0, labels);
            scrape.counter("raft.elections", "Elections since the group was founded", group.term(), labels);
            scrape.gauge(
                    "raft.apply.lag.entries",
                    "Committed entries that this node has yet to apply",
                    group.unappliedEntries(),
                    labels);
            scrape.gauge(
                    "raft.follower.lag.entries",
                    "On the leader, how far the slowest member is behind",
                    group.followerLagEntries(),
                    labels);
            scrape.gauge(
                    "raft.stalled", "1 if this node's member has stopped advancing", group.stalled() ? 1 : 0, labels);
            scrape.counter(
                    "raft.rebuilds",
                    "Times that a damaged or differing state was replaced by a peer's",
                    group.rebuilds(),
                    labels);
        }
    }

    /** Groups are named {@code masters-CLUSTER_UUID} and {@code [shared-]INDEX_UUID-SHARD}, and people know neither UUID. */
    private static String label(String group, Catalog catalog) {
        if (group.startsWith("masters-")) {
            return "masters";
        }
        int dash = group.lastIndexOf('-');
        boolean shared = group.startsWith(GroupId.SHARED_PREFIX);
        String uuid = group.substring(shared ? GroupId.SHARED_PREFIX.length() : 0, dash);
        return new GroupId(new ShardId(uuid, Integer.parseInt(group.substring(dash + 1)))).label(shared, catalog);
    }
}
