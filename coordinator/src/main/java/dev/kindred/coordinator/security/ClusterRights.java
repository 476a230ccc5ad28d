package dev.kindred.coordinator.security;

import static dev.kindred.proto.v1.Right.RIGHT_ADMIN;
import static dev.kindred.proto.v1.Right.RIGHT_READ;
import static dev.kindred.proto.v1.Right.RIGHT_WRITE;

import dev.kindred.proto.v1.Alias;
import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.ClusterHealthRequest;
import dev.kindred.proto.v1.CreateIndexRequest;
import dev.kindred.proto.v1.GetIndicesRequest;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.IndexStatsRequest;
import dev.kindred.proto.v1.IndicesGrpc;
import dev.kindred.proto.v1.ListShardsRequest;
import dev.kindred.proto.v1.MonitoringGrpc;
import dev.kindred.proto.v1.RefreshRequest;
import dev.kindred.proto.v1.RolloverRequest;
import dev.kindred.proto.v1.SecurityGrpc;
import dev.kindred.proto.v1.TextAnalysisGrpc;
import dev.kindred.routing.catalog.Rollovers;

/** The rights needed to look at the cluster, and to manage indices. */
final class ClusterRights {
    private ClusterRights() {}

    static void addTo(RpcPermissions rules) {
        rules.check(SecurityGrpc.getAuthenticateMethod(), (access, request) -> {});
        rules.check(ClusterGrpc.getInfoMethod(), (access, request) -> {});
        rules.check(ClusterGrpc.getListNodesMethod(), (access, request) -> {});
        // Metrics name every index on the node.
        rules.check(MonitoringGrpc.getScrapeMethod(), (access, request) -> access.require(RIGHT_READ, "*"));
        rules.narrow(
                ClusterGrpc.getHealthMethod(),
                RIGHT_READ,
                (ClusterHealthRequest.Builder request) -> request.getIndicesBuilder());
        rules.narrow(
                ClusterGrpc.getListShardsMethod(),
                RIGHT_READ,
                (ListShardsRequest.Builder request) -> request.getIndicesBuilder());

        rules.narrow(
                IndicesGrpc.getGetIndicesMethod(),
                RIGHT_READ,
                (GetIndicesRequest.Builder request) -> request.getIndicesBuilder());
        rules.narrow(
                IndicesGrpc.getGetIndexStatsMethod(),
                RIGHT_READ,
                (IndexStatsRequest.Builder request) -> request.getIndicesBuilder());
        rules.narrow(
                IndicesGrpc.getRefreshMethod(),
                RIGHT_WRITE,
                (RefreshRequest.Builder request) -> request.getIndicesBuilder());
        rules.check(TextAnalysisGrpc.getAnalyzeMethod(), (access, request) -> {
            if (!request.getIndex().isEmpty()) {
                access.require(RIGHT_READ, request.getIndex());
            }
        });

        rules.check(
                IndicesGrpc.getFlushMethod(),
                (access, request) -> access.requireAll(RIGHT_ADMIN, request.getIndices()));
        rules.check(
                IndicesGrpc.getClearCacheMethod(),
                (access, request) -> access.requireAll(RIGHT_ADMIN, request.getIndices()));
        rules.check(
                IndicesGrpc.getForceMergeMethod(),
                (access, request) -> access.requireAll(RIGHT_ADMIN, request.getIndices()));
        rules.check(
                IndicesGrpc.getDeleteIndicesMethod(),
                (access, request) -> access.requireAll(RIGHT_ADMIN, request.getIndices()));
        rules.check(
                IndicesGrpc.getPutMappingMethod(),
                (access, request) -> access.requireAll(RIGHT_ADMIN, request.getIndices()));
        rules.check(
                IndicesGrpc.getUpdateIndexSettingsMethod(),
                (access, request) -> access.requireAll(RIGHT_ADMIN, request.getIndices()));
        rules.check(
                IndicesGrpc.getCloseIndicesMethod(),
                (access, request) -> access.requireAll(RIGHT_ADMIN, request.getIndices()));
        rules.check(
                IndicesGrpc.getOpenIndicesMethod(),
                (access, request) -> access.requireAll(RIGHT_ADMIN, request.getIndices()));
        rules.check(IndicesGrpc.getCreateIndexMethod(), ClusterRights::requireCreation);
        rules.add(IndicesGrpc.getRolloverMethod(), (access, request) -> {
            access.require(RIGHT_ADMIN, request.getAlias());
            // The name that is checked must be the one that is used.
            RolloverRequest named = Rollovers.named(access.catalog(), request, System.currentTimeMillis());
            requireCreation(access, named.getCreate());
            return Permit.of(named);
        });
        rules.check(
                IndicesGrpc.getUpdateAliasesMethod(),
                (access, request) -> request.getActionsList().forEach(action -> {
                    access.requireAll(
                            RIGHT_ADMIN,
                            IndexSelector.newBuilder()
                                    .addAllNames(action.getIndicesList())
                                    .build());
                    if (action.hasAdd()) {
                        requireAlias(access, action.getAdd());
                    }
                }));
    }

    private static void requireCreation(Access access, CreateIndexRequest request) {
        access.require(RIGHT_ADMIN, request.getIndex());
        request.getDefinition().getAliasesList().forEach(alias -> requireAlias(access, alias));
    }

    /** An alias captures the writes to its name, and its filter reads other indices for whoever searches it. */
    private static void requireAlias(Access access, Alias alias) {
        if (!access.caller().has(RIGHT_ADMIN, alias.getName())) {
            throw access.caller().forbidden("give an alias the name [" + alias.getName() + "]");
        }
        access.require(RIGHT_ADMIN, alias.getName());
        access.requireLookups(alias);
    }
}
