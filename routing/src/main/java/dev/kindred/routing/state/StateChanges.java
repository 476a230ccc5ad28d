package dev.kindred.routing.state;

import com.google.common.collect.Lists;
import dev.kindred.proto.internal.CatalogRecord;
import dev.kindred.proto.internal.ClusterRecord;
import dev.kindred.proto.internal.IndexRecord;
import dev.kindred.proto.internal.StateChange;
import dev.kindred.routing.catalog.Catalog;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** The difference between two states, which is what the masters log and what nodes are sent. */
public final class StateChanges {
    private StateChanges() {}

    /** The change that turns one state into another. From {@link ClusterState#EMPTY}, it is the whole state. */
    public static StateChange between(ClusterState from, ClusterState to) {
        StateChange.Builder change = StateChange.newBuilder()
                .setFormat(to.featureLevel())
                .setBaseVersion(from.version())
                .setVersion(to.version());
        if (!to.cluster().equals(from.cluster())) {
            change.setCluster(to.cluster());
        }
        addNodes(change, from, to);
        addGroups(change, from.groups(), to.groups());
        addCatalog(change, from.catalog().toRecord(), to.catalog().toRecord());
        return change.build();
    }

    /** Whether a change alters nothing but the version. */
    public static boolean isEmpty(StateChange change) {
        return change.toBuilder()
                        .clearFormat()
                        .clearBaseVersion()
                        .clearVersion()
                        .build()
                        .getSerializedSize()
                == 0;
    }

    /** Applies a change to the state that it was made from. A whole state replaces any state. */
    public static ClusterState apply(ClusterState current, StateChange change) {
        if (change.getBaseVersion() != 0 && change.getBaseVersion() != current.version()) {
            throw new IllegalStateException(
                    "a change to version " + change.getBaseVersion() + " was applied to version " + current.version());
        }
        ClusterState base = change.getBaseVersion() == 0 ? ClusterState.EMPTY : current;
        ClusterRecord cluster = change.hasCluster() ? change.getCluster() : base.cluster();
        return base.withVersion(change.getVersion())
                .withCluster(unused -> cluster.toBuilder())
                .withCatalog(catalogAfter(base.catalog(), change))
                .withNodes(Lists.transform(change.getNodesList(), ClusterMember::new), change.getRemovedNodesList())
                .withGroups(
                        Lists.transform(change.getShardsList(), GroupAllocation::of),
                        Lists.transform(change.getRemovedShardsList(), GroupId::of));
    }

    private static void addNodes(StateChange.Builder change, ClusterState from, ClusterState to) {
        for (ClusterMember node : to.nodes()) {
            if (!from.node(node.id()).equals(Optional.of(node))) {
                change.addNodes(node.record());
            }
        }
        for (ClusterMember node : from.nodes()) {
            if (to.node(node.id()).isEmpty()) {
                change.addRemovedNodes(node.id());
            }
        }
    }

    private static void addGroups(
            StateChange.Builder change, Map<GroupId, GroupAllocation> from, Map<GroupId, GroupAllocation> to) {
        for (GroupAllocation group : to.values()) {
            if (!group.equals(from.get(group.id()))) {
                change.addShards(group.record());
            }
        }
        for (GroupId id : from.keySet()) {
            if (!to.containsKey(id)) {
                change.addRemovedShards(id.toRef());
            }
        }
    }

    private static void addCatalog(StateChange.Builder change, CatalogRecord from, CatalogRecord to) {
        Map<String, IndexRecord> unseen = indicesByUuid(from);
        for (IndexRecord index : to.getIndicesList()) {
            if (!index.equals(unseen.remove(index.getUuid()))) {
                change.addIndices(index);
            }
        }
        change.addAllRemovedIndexUuids(unseen.keySet());
        CatalogRecord rest = to.toBuilder().clearIndices().build();
        if (!rest.equals(from.toBuilder().clearIndices().build())) {
            change.setCatalog(rest);
        }
    }

    private static Catalog catalogAfter(Catalog catalog, StateChange change) {
        if (!change.hasCatalog() && change.getIndicesCount() == 0 && change.getRemovedIndexUuidsCount() == 0) {
            return catalog;
        }
        CatalogRecord before = catalog.toRecord();
        Map<String, IndexRecord> indices = indicesByUuid(before);
        change.getRemovedIndexUuidsList().forEach(indices::remove);
        change.getIndicesList().forEach(index -> indices.put(index.getUuid(), index));
        CatalogRecord rest = change.hasCatalog() ? change.getCatalog() : before;
        return Catalog.of(
                rest.toBuilder().clearIndices().addAllIndices(indices.values()).build(), catalog);
    }

    private static Map<String, IndexRecord> indicesByUuid(CatalogRecord catalog) {
        Map<String, IndexRecord> indices = new LinkedHashMap<>();
        catalog.getIndicesList().forEach(index -> indices.put(index.getUuid(), index));
        return indices;
    }
}
