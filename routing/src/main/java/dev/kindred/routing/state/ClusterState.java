package dev.kindred.routing.state;

import dev.kindred.proto.internal.ClusterRecord;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.ShardId;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Everything that the masters agree on: nodes, the catalog, and the Raft groups that carry the shards.
 *
 * <p>It is immutable. A later state shares the parts that did not change, so identity is a cheap test for change.
 */
public final class ClusterState {
    /** The state of a node that has not joined yet. It says nothing about which copies should exist. */
    public static final ClusterState EMPTY =
            new ClusterState(0, ClusterRecord.getDefaultInstance(), Catalog.EMPTY, Map.of(), GroupTable.EMPTY);

    private final long version;
    private final ClusterRecord cluster;
    private final ClusterSettings settings;
    private final Catalog catalog;
    private final Map<String, ClusterMember> nodes;
    private final GroupTable groups;

    private ClusterState(
            long version, ClusterRecord cluster, Catalog catalog, Map<String, ClusterMember> nodes, GroupTable groups) {
        this.version = version;
        this.cluster = cluster;
        this.settings = new ClusterSettings(cluster.getSettingsMap());
        this.catalog = catalog;
        this.nodes = nodes;
        this.groups = groups;
    }

    /** Grows with every change. It is 0 until the node has joined. */
    public long version() {
        return version;
    }

    public ClusterRecord cluster() {
        return cluster;
    }

    /** The level that every node supports. Use a feature of a higher level only once this has reached it. */
    public int featureLevel() {
        return cluster.getFeatureLevel();
    }

    public ClusterSettings settings() {
        return settings;
    }

    public Catalog catalog() {
        return catalog;
    }

    /** Every member, those that are lost too. */
    public Collection<ClusterMember> nodes() {
        return nodes.values();
    }

    public List<ClusterMember> liveNodes() {
        return nodes().stream().filter(ClusterMember::isAlive).toList();
    }

    public Optional<ClusterMember> node(String id) {
        return Optional.ofNullable(nodes.get(id));
    }

    public boolean isAlive(String nodeId) {
        ClusterMember node = nodes.get(nodeId);
        return node != null && node.isAlive();
    }

    public Map<GroupId, GroupAllocation> groups() {
        return groups.groups();
    }

    public Optional<GroupAllocation> group(GroupId id) {
        return Optional.ofNullable(groups().get(id));
    }

    /** Empty if the shard's index does not exist. */
    public Optional<ShardAllocation> shard(ShardId id) {
        return groups.shard(id);
    }

    /** The shards of an index, by number. */
    public List<ShardAllocation> shardsOf(IndexMetadata index) {
        return IntStream.range(0, index.shardCount())
                .mapToObj(number -> new ShardId(index.uuid(), number))
                .map(id -> shard(id).orElseGet(() -> ShardAllocation.unassigned(id)))
                .toList();
    }

    public ClusterState withVersion(long newVersion) {
        return new ClusterState(newVersion, cluster, catalog, nodes, groups);
    }

    public ClusterState withCluster(UnaryOperator<ClusterRecord.Builder> edit) {
        return new ClusterState(version, edit.apply(cluster.toBuilder()).build(), catalog, nodes, groups);
    }

    public ClusterState withCatalog(Catalog newCatalog) {
        return new ClusterState(version, cluster, newCatalog, nodes, groups);
    }

    public ClusterState withNode(ClusterMember node) {
        return withNodes(List.of(node), List.of());
    }

    public ClusterState withNodes(Collection<ClusterMember> changed, Collection<String> removed) {
        return new ClusterState(version, cluster, catalog, edited(nodes, changed, ClusterMember::id, removed), groups);
    }

    /** Copies the table of groups, so change many in one call. */
    public ClusterState withGroups(Collection<GroupAllocation> changed, Collection<GroupId> removed) {
        return changed.isEmpty() && removed.isEmpty()
                ? this
                : new ClusterState(
                        version,
                        cluster,
                        catalog,
                        nodes,
                        new GroupTable(edited(groups(), changed, GroupAllocation::id, removed)));
    }

    private static <K, V> Map<K, V> edited(
            Map<K, V> map, Collection<V> changed, Function<V, K> key, Collection<K> removed) {
        if (changed.isEmpty() && removed.isEmpty()) {
            return map;
        }
        Map<K, V> copy = new LinkedHashMap<>(map);
        removed.forEach(copy::remove);
        changed.forEach(value -> copy.put(key.apply(value), value));
        return Collections.unmodifiableMap(copy);
    }
}
