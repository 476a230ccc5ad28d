package dev.kindred.node.master;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.MasterRequest;
import dev.kindred.routing.allocation.CopyCounts;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.roster.Roster;
import dev.kindred.routing.state.ClusterSettings;
import dev.kindred.routing.state.ClusterState;

/** Decides what each kind of request does to the state. It is pure, and throws if the request is refused. */
final class Requests {
    private Requests() {}

    static ClusterState decide(ClusterState state, MasterRequest request) {
        return switch (request.getChangeCase()) {
            case CATALOG -> {
                Catalog catalog = state.catalog().apply(request.getCatalog());
                new CopyCounts(state).checkRoomFor(catalog);
                yield state.withCatalog(catalog);
            }
            case SETTINGS -> {
                ClusterSettings settings = state.settings().updated(request.getSettings());
                yield state.withCluster(cluster -> cluster.clearSettings().putAllSettings(settings.explicit()));
            }
            case DRAIN -> Roster.drain(state, request.getDrain());
            case YIELD_LEADERSHIP -> Roster.yieldLeadership(state, request.getYieldLeadership());
            case CHANGE_NOT_SET ->
                throw KindredException.unsupported("this change to the cluster, at the master's version");
        };
    }
}
