package dev.kindred.rest.cluster;

import dev.kindred.proto.names.AliasNames;
import dev.kindred.proto.v1.Alias;
import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.ClusterHealthRequest;
import dev.kindred.proto.v1.ClusterHealthResponse;
import dev.kindred.proto.v1.CountRequest;
import dev.kindred.proto.v1.CountResponse;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.SearchGrpc;
import dev.kindred.proto.v1.SearchTarget;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.indices.IndexRoutes;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** The list of {@code _cat} routes, and those that are about the whole cluster or its aliases. */
final class CatRoutes {
    static final DateTimeFormatter CLOCK =
            DateTimeFormatter.ofPattern("HH:mm:ss", Locale.ROOT).withZone(ZoneOffset.UTC);

    private record AliasRow(String index, Alias alias) {}

    private CatRoutes() {}

    static void addTo(Router router) {
        router.add("GET", CatRoutes::health, "/_cat/health");
        router.add("GET", CatRoutes::count, "/_cat/count", "/_cat/count/{index}");
        router.add("GET", CatRoutes::aliases, "/_cat/aliases", "/_cat/aliases/{alias}");
        router.add("GET", CatNodes::nodes, "/_cat/nodes");
        router.add("GET", CatNodes::clusterManager, "/_cat/cluster_manager", "/_cat/master");
        router.add("GET", CatNodes::allocation, "/_cat/allocation", "/_cat/allocation/{nodes}");
        router.add("GET", CatShards::indices, "/_cat/indices", "/_cat/indices/{index}");
        router.add("GET", CatShards::shards, "/_cat/shards", "/_cat/shards/{index}");
        router.add("GET", CatShards::segments, "/_cat/segments", "/_cat/segments/{index}");
        router.add("GET", CatNodes::attributes, "/_cat/nodeattrs");
        router.add("GET", CatNodes::plugins, "/_cat/plugins");
        router.add("GET", CatCatalog::templates, "/_cat/templates", "/_cat/templates/{name}");
        router.add("GET", CatCatalog::repositories, "/_cat/repositories");
        router.add("GET", CatCatalog::snapshots, "/_cat/snapshots", "/_cat/snapshots/{repository}");
        router.add("GET", request -> api -> list(router), "/_cat");
    }

    private static RestResponse list(Router router) {
        return RestResponse.text(router.endpoints().stream()
                .filter(endpoint -> endpoint.startsWith("GET /_cat/"))
                .map(endpoint -> endpoint.substring("GET ".length()) + "\n")
                .collect(Collectors.joining("", "=^.^=\n", "")));
    }

    private static Route.Call health(RestRequest request) {
        CatTable<ClusterHealthResponse> table =
                request.optionalFlag("ts").orElse(true) ? timestamped() : new CatTable<>();
        return table.column("cluster cl", ClusterHealthResponse::getClusterName)
                .column(
                        "status st",
                        health -> ClusterWords.of(health.getCounts().getStatus()))
                .column("node.total nt nodeTotal", ClusterHealthResponse::getNodes)
                .column("node.data nd nodeData", ClusterHealthResponse::getDataNodes)
                .column("discovered_cluster_manager dcm dm discovered_master", ClusterHealthResponse::getHasMaster)
                .column("shards t sh shards.total", health -> health.getCounts().getActive())
                .column("pri p shards.primary", health -> health.getCounts().getActivePrimaries())
                .column("relo r shards.relocating", health -> health.getCounts().getRelocating())
                .column(
                        "init i shards.initializing",
                        health -> health.getCounts().getInitializing())
                .column(
                        "unassign u shards.unassigned",
                        health -> health.getCounts().getUnassigned())
                .column("pending_tasks pt", health -> 0)
                .column("max_task_wait_time mtwt", health -> "-")
                .column(
                        "active_shards_percent asp",
                        health -> String.format(Locale.ROOT, "%.1f%%", ClusterWords.activePercent(health.getCounts())))
                .prepare(
                        request,
                        api -> List.of(
                                ClusterGrpc.newBlockingStub(api).health(ClusterHealthRequest.getDefaultInstance())));
    }

    private static Route.Call count(RestRequest request) {
        CountRequest count = CountRequest.newBuilder()
                .setTarget(SearchTarget.newBuilder().setIndices(request.indices()))
                .build();
        return CatRoutes.<CountResponse>timestamped()
                .column("count dc docs.count docsCount", response -> Long.toString(response.getCount()))
                .prepare(request, api -> List.of(SearchGrpc.newBlockingStub(api).count(count)));
    }

    private static Route.Call aliases(RestRequest request) {
        AliasNames names = new AliasNames(request.pathList("alias"));
        IndexSelector every = request.indices("all");

        return new CatTable<AliasRow>()
                .column("alias a", row -> row.alias().getName())
                .column("index i idx", AliasRow::index)
                .column("filter f fi", row -> row.alias().hasFilter() ? "*" : "-")
                .column(
                        "routing.index ri routingIndex",
                        row -> orDash(row.alias().getIndexRouting()))
                .column(
                        "routing.search rs routingSearch",
                        row -> orDash(String.join(",", row.alias().getSearchRoutingList())))
                .column(
                        "is_write_index w isWriteIndex",
                        row -> row.alias().hasIsWriteIndex() ? row.alias().getIsWriteIndex() : "-")
                .prepare(
                        request,
                        api -> IndexRoutes.describe(api, every).stream()
                                .flatMap(index -> index.getDefinition().getAliasesList().stream()
                                        .map(alias -> new AliasRow(index.getName(), alias)))
                                .filter(row -> names.picks(row.alias().getName()))
                                .toList());
    }

    private static <R> CatTable<R> timestamped() {
        Instant now = Instant.now();
        return new CatTable<R>()
                .column("epoch time", row -> Long.toString(now.getEpochSecond()))
                .column("timestamp ts hms hhmmss", row -> CLOCK.format(now));
    }

    static String orDash(String text) {
        return text.isEmpty() ? "-" : text;
    }
}
