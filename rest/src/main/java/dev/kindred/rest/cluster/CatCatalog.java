package dev.kindred.rest.cluster;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.GetRepositoriesRequest;
import dev.kindred.proto.v1.GetSnapshotsRequest;
import dev.kindred.proto.v1.IndexTemplate;
import dev.kindred.proto.v1.SnapshotDescription;
import dev.kindred.proto.v1.SnapshotRepository;
import dev.kindred.proto.v1.SnapshotState;
import dev.kindred.proto.v1.SnapshotsGrpc;
import dev.kindred.proto.v1.TemplateKind;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.indices.TemplateRoutes;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The {@code _cat} routes for templates, repositories and snapshots. */
final class CatCatalog {
    private CatCatalog() {}

    static Route.Call templates(RestRequest request) {
        List<String> names = request.pathList("name");
        return new CatTable<IndexTemplate>()
                .column("name n", IndexTemplate::getName)
                .column(
                        "index_patterns t",
                        template -> template.getIndexPatternsList().toString())
                .column(
                        "order o p",
                        template ->
                                template.hasPriority() || isLegacy(template) ? (Object) template.getPriority() : null)
                .column("version v", template -> template.hasVersion() ? template.getVersion() : null)
                .column(
                        "composed_of c",
                        template -> isLegacy(template)
                                ? ""
                                : template.getComposedOfList().toString())
                .prepare(
                        request,
                        api -> Stream.of(TemplateKind.TEMPLATE_KIND_LEGACY, TemplateKind.TEMPLATE_KIND_COMPOSABLE)
                                .flatMap(kind -> TemplateRoutes.list(api, kind, names).stream())
                                .toList());
    }

    static Route.Call repositories(RestRequest request) {
        return new CatTable<SnapshotRepository>()
                .column("id repoId", SnapshotRepository::getName)
                .column("type t", repository -> "fs")
                .prepare(
                        request,
                        api -> SnapshotsGrpc.newBlockingStub(api)
                                .getRepositories(GetRepositoriesRequest.getDefaultInstance())
                                .getRepositoriesList());
    }

    static Route.Call snapshots(RestRequest request) {
        Optional<String> repository = request.optionalPath("repository");
        GetSnapshotsRequest.Builder get = GetSnapshotsRequest.newBuilder()
                .addNames("_all")
                .setIgnoreUnavailable(request.flag("ignore_unavailable"));
        return new CatTable<SnapshotDescription>()
                .column("id snapshot", SnapshotDescription::getName)
                .column("status s", snapshot -> snapshot.getState().name().replace("SNAPSHOT_STATE_", ""))
                .column("start_epoch ste startEpoch", snapshot -> snapshot.getStartEpochMillis() / 1_000)
                .column(
                        "start_time sti startTime",
                        snapshot -> CatRoutes.CLOCK.format(Instant.ofEpochMilli(snapshot.getStartEpochMillis())))
                .column("end_epoch ete endEpoch", snapshot -> snapshot.getEndEpochMillis() / 1_000)
                .column(
                        "end_time eti endTime",
                        snapshot -> CatRoutes.CLOCK.format(Instant.ofEpochMilli(snapshot.getEndEpochMillis())))
                .column(
                        "duration dur",
                        snapshot -> snapshot.getEndEpochMillis() == 0
                                ? null
                                : Duration.ofMillis(snapshot.getEndEpochMillis() - snapshot.getStartEpochMillis()))
                .column("indices i", SnapshotDescription::getIndicesCount)
                .column("successful_shards ss", snapshot -> shardsIf(snapshot, SnapshotState.SNAPSHOT_STATE_SUCCESS))
                .column("failed_shards fs", snapshot -> shardsIf(snapshot, SnapshotState.SNAPSHOT_STATE_FAILED))
                .column("total_shards ts", SnapshotDescription::getShards)
                .onRequest()
                .column("reason r", SnapshotDescription::getReason)
                .prepare(request, api -> {
                    get.setRepository(repository.orElseThrow(() ->
                            KindredException.illegalArgument("[_cat/snapshots] requires a repository in its path")));
                    return SnapshotsGrpc.newBlockingStub(api)
                            .getSnapshots(get.build())
                            .getSnapshotsList();
                });
    }

    private static boolean isLegacy(IndexTemplate template) {
        return template.getKind() == TemplateKind.TEMPLATE_KIND_LEGACY;
    }

    private static int shardsIf(SnapshotDescription snapshot, SnapshotState state) {
        return snapshot.getState() == state ? snapshot.getShards() : 0;
    }
}
