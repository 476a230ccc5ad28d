package dev.kindred.node.master;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.MasterRequest;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.allocation.CopyCounts;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.roster.NodeRoster;
import dev.kindred.routing.state.ClusterSettings;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.MappingFeatures;

/** Decides what each kind of request does to the state. It is pure, and throws if the request is refused. */
final class MasterRequests {
    /** Every node keeps the whole catalog on its heap. This is room for many thousands of ordinary indices. */
    private static final int MAX_CATALOG_MEGABYTES = 32;

    private MasterRequests() {}

    static ClusterState decide(ClusterState state, MasterRequest request) {
        return switch (request.getChangeCase()) {
            case CATALOG -> {
                Catalog catalog = state.catalog().apply(request.getCatalog());
                MappingFeatures.checkChange(state.catalog(), catalog, state.featureLevel());
                new CopyCounts(state).checkRoomFor(catalog);
                checkSize(state.catalog(), catalog);
                yield state.withCatalog(catalog);
            }
            case SETTINGS -> {
                ClusterSettings settings = state.settings().updated(request.getSettings(), state.featureLevel());
                yield state.withCluster(cluster -> cluster.clearSettings().putAllSettings(settings.explicit()));
            }
            case DRAIN -> NodeRoster.drain(state, request.getDrain());
            case YIELD_LEADERSHIP -> NodeRoster.yieldLeadership(state, request.getYieldLeadership());
            case CHANGE_NOT_SET ->
                throw KindredException.unsupported("this change to the cluster, at the master's version");
        };
    }

    private static void checkSize(Catalog before, Catalog after) {
        int bytes = after.toRecord().getSerializedSize();
        if (bytes > MAX_CATALOG_MEGABYTES << 20 && bytes > before.toRecord().getSerializedSize()) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the definitions of all indices and templates may take at most " + MAX_CATALOG_MEGABYTES
                            + " MB; delete some first");
        }
    }
}
