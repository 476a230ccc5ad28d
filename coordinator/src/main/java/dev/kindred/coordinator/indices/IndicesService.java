package dev.kindred.coordinator.indices;

import static dev.kindred.proto.calls.Replies.reply;

import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.proto.internal.CatalogChange;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.Acknowledged;
import dev.kindred.proto.v1.ClearCacheRequest;
import dev.kindred.proto.v1.CreateIndexRequest;
import dev.kindred.proto.v1.CreateIndexResponse;
import dev.kindred.proto.v1.DeleteIndicesRequest;
import dev.kindred.proto.v1.DeleteTemplateRequest;
import dev.kindred.proto.v1.FlushRequest;
import dev.kindred.proto.v1.ForceMergeRequest;
import dev.kindred.proto.v1.GetIndicesRequest;
import dev.kindred.proto.v1.GetIndicesResponse;
import dev.kindred.proto.v1.GetTemplatesRequest;
import dev.kindred.proto.v1.GetTemplatesResponse;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.IndexStatsRequest;
import dev.kindred.proto.v1.IndexStatsResponse;
import dev.kindred.proto.v1.IndexTemplate;
import dev.kindred.proto.v1.IndicesGrpc;
import dev.kindred.proto.v1.PutMappingRequest;
import dev.kindred.proto.v1.PutTemplateRequest;
import dev.kindred.proto.v1.RefreshRequest;
import dev.kindred.proto.v1.ShardCounts;
import dev.kindred.proto.v1.SimulateTemplateRequest;
import dev.kindred.proto.v1.SimulateTemplateResponse;
import dev.kindred.proto.v1.UpdateAliasesRequest;
import dev.kindred.proto.v1.UpdateIndexSettingsRequest;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.IndexTarget;
import io.grpc.stub.StreamObserver;
import java.util.List;

/**
 * Reads from the cluster state, passes changes to the masters, and passes refreshes, flushes and merges to the shards.
 */
public final class IndicesService extends IndicesGrpc.IndicesImplBase {
    private final Cluster cluster;
    private final IndexMaintenance maintenance;

    public IndicesService(Cluster cluster) {
        this.cluster = cluster;
        this.maintenance = new IndexMaintenance(cluster);
    }

    @Override
    public void createIndex(CreateIndexRequest request, StreamObserver<CreateIndexResponse> observer) {
        reply(observer, IndexCreation.create(cluster, request));
    }

    @Override
    public void deleteIndices(DeleteIndicesRequest request, StreamObserver<Acknowledged> observer) {
        reply(observer, submit(CatalogChange.newBuilder().setDeleteIndices(request)));
    }

    @Override
    public void getIndices(GetIndicesRequest request, StreamObserver<GetIndicesResponse> observer) {
        GetIndicesResponse.Builder response = GetIndicesResponse.newBuilder();
        for (IndexMetadata index : resolve(request.getIndices())) {
            response.addIndicesBuilder()
                    .setName(index.name())
                    .setUuid(index.uuid())
                    .setCreatedEpochMillis(index.toRecord().getCreatedEpochMillis())
                    .setDefinition(index.definition());
        }
        reply(observer, response.build());
    }

    @Override
    public void putMapping(PutMappingRequest request, StreamObserver<Acknowledged> observer) {
        reply(observer, submit(CatalogChange.newBuilder().setPutMapping(request)));
    }

    @Override
    public void updateIndexSettings(UpdateIndexSettingsRequest request, StreamObserver<Acknowledged> observer) {
        reply(observer, submit(CatalogChange.newBuilder().setUpdateSettings(request)));
    }

    @Override
    public void updateAliases(UpdateAliasesRequest request, StreamObserver<Acknowledged> observer) {
        reply(observer, submit(CatalogChange.newBuilder().setUpdateAliases(request)));
    }

    @Override
    public void putTemplate(PutTemplateRequest request, StreamObserver<Acknowledged> observer) {
        reply(observer, submit(CatalogChange.newBuilder().setPutTemplate(request)));
    }

    @Override
    public void getTemplates(GetTemplatesRequest request, StreamObserver<GetTemplatesResponse> observer) {
        List<IndexTemplate> templates = cluster.state().catalog().templates().stream()
                .filter(template -> template.getKind() == request.getKind())
                .filter(template -> request.getNamesCount() == 0
                        || Wildcards.matchesAny(request.getNamesList(), template.getName()))
                .toList();
        reply(
                observer,
                GetTemplatesResponse.newBuilder().addAllTemplates(templates).build());
    }

    @Override
    public void deleteTemplate(DeleteTemplateRequest request, StreamObserver<Acknowledged> observer) {
        reply(observer, submit(CatalogChange.newBuilder().setDeleteTemplate(request)));
    }

    @Override
    public void refresh(RefreshRequest request, StreamObserver<ShardCounts> observer) {
        reply(observer, maintenance.refresh(resolve(request.getIndices())));
    }

    @Override
    public void flush(FlushRequest request, StreamObserver<ShardCounts> observer) {
        reply(observer, maintenance.flush(resolve(request.getIndices())));
    }

    @Override
    public void forceMerge(ForceMergeRequest request, StreamObserver<ShardCounts> observer) {
        reply(observer, maintenance.forceMerge(resolve(request.getIndices()), request));
    }

    @Override
    public void getIndexStats(IndexStatsRequest request, StreamObserver<IndexStatsResponse> observer) {
        reply(observer, maintenance.stats(resolve(request.getIndices()), request));
    }

    @Override
    public void clearCache(ClearCacheRequest request, StreamObserver<ShardCounts> observer) {
        reply(observer, maintenance.clearCache(resolve(request.getIndices())));
    }

    @Override
    public void simulateTemplate(SimulateTemplateRequest request, StreamObserver<SimulateTemplateResponse> observer) {
        reply(observer, cluster.state().catalog().simulate(request));
    }

    private Acknowledged submit(CatalogChange.Builder change) {
        cluster.submit(change.build());
        return Acknowledged.getDefaultInstance();
    }

    private List<IndexMetadata> resolve(IndexSelector selector) {
        return cluster.state().catalog().resolve(selector).stream()
                .map(IndexTarget::index)
                .toList();
    }
}
