package dev.kindred.rest;

import dev.kindred.rest.cluster.ClusterRoutes;
import dev.kindred.rest.console.ConsoleRoutes;
import dev.kindred.rest.documents.DocumentRoutes;
import dev.kindred.rest.families.FamilyRoutes;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.indices.AliasRoutes;
import dev.kindred.rest.indices.IndexRoutes;
import dev.kindred.rest.indices.IndexStateRoutes;
import dev.kindred.rest.indices.MaintenanceRoutes;
import dev.kindred.rest.indices.RolloverRoute;
import dev.kindred.rest.indices.StatsRoutes;
import dev.kindred.rest.indices.TemplateRoutes;
import dev.kindred.rest.mapping.MappingRoutes;
import dev.kindred.rest.metrics.MetricsRoute;
import dev.kindred.rest.reindex.ReindexRoutes;
import dev.kindred.rest.search.SearchRoutes;
import dev.kindred.rest.security.KeyRoutes;
import dev.kindred.rest.snapshots.RepositoryRoutes;
import dev.kindred.rest.snapshots.SnapshotRoutes;

/** Every route of the dialect. */
public final class RestApi {
    private RestApi() {}

    public static Router router() {
        Router router = new Router();
        ClusterRoutes.addTo(router);
        IndexRoutes.addTo(router);
        IndexStateRoutes.addTo(router);
        RolloverRoute.addTo(router);
        AliasRoutes.addTo(router);
        TemplateRoutes.addTo(router);
        MaintenanceRoutes.addTo(router);
        StatsRoutes.addTo(router);
        MappingRoutes.addTo(router);
        DocumentRoutes.addTo(router);
        FamilyRoutes.addTo(router);
        SearchRoutes.addTo(router);
        ReindexRoutes.addTo(router);
        KeyRoutes.addTo(router);
        RepositoryRoutes.addTo(router);
        SnapshotRoutes.addTo(router);
        MetricsRoute.addTo(router);
        ConsoleRoutes.addTo(router);
        return router;
    }
}
