package dev.kindred.coordinator.indices;

import static dev.kindred.proto.calls.Replies.reply;

import com.google.common.collect.Lists;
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
import dev.kindred.proto.v1.IndexStateRequest;
import dev.kindred.proto.v1.IndexStateResponse;
import dev.kindred.proto.v1.IndexStatsRequest;
import dev.kindred.proto.v1.IndexStatsResponse;
import dev.kindred.proto.v1.IndexTemplate;
import dev.kindred.proto.v1.IndicesGrpc;
import dev.kindred.proto.v1.PutMappingRequest;
import dev.kindred.proto.v1.PutTemplateRequest;
import dev.kindred.proto.v1.RefreshRequest;
import dev.kindred.proto.v1.RolloverRequest;
import dev.kindred.proto.v1.RolloverResponse;
import dev.kindred.proto.v1.ShardCounts;
import dev.kindred.proto.v1.SimulateTemplateRequest;
import dev.kindred.proto.v1.SimulateTemplateResponse;
import dev.kindred.proto.v1.UpdateAliasesRequest;
import dev.kindred.proto.v1.UpdateIndexSettingsRequest;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.IndexTarget;
import dev.kindred.routing.catalog.IndexUse;
import io.grpc.stub.StreamObserver;
import java.util.List;

/**
 * Reads from the cluster state, passes changes to the masters, and passes refreshes, flushes and merges to the shards.
 */
public final class IndicesService extends IndicesGrpc.IndicesImplBase {
    private final Cluster cluster;
    private final IndexMaintenance maintenance;
    private final WordLists wordLists;

    public IndicesService(Cluster cluster, WordLists wordLists) {
        this.wordLists = wordLists;
        this.cluster = cluster;
        this.maintenance = new IndexMaintenance(cluster);
    }

    @Override
    public void createIndex(CreateIndexRequest request, StreamObserver<CreateIndexResponse> observer) {
        reply(observer, IndexCreation.create(cluster, withWords(request)));
    }

    @Override
    public void deleteIndices(DeleteIndicesRequest request, StreamObserver<Acknowledged> observer) {
        reply(observer, submit(CatalogChange.newBuilder().setDeleteIndices(request)));
    }

    @Override
    public void getIndices(GetIndicesRequest request, StreamObserver<GetIndicesResponse> observer) {
        GetIndicesResponse.Builder response = GetIndicesResponse.newBuilder();
        for (IndexMetadata index : resolve(request.getIndices(), IndexUse.DESCRIBE)) {
            response.addIndicesBuilder()
                    .setName(index.name())
                    .setUuid(index.uuid())
                    .setClosed(index.isClosed())
                    .setProvidedName(index.toRecord().getProvidedName())
                    .setCreatedEpochMillis(index.toRecord().getCreatedEpochMillis())
                    .setDefinition(index.definition());
        }
        reply(observer, response.build());
    }

    @Override
    public void closeIndices(IndexStateRequest request, StreamObserver<IndexStateResponse> observer) {
        reply(observer, changeState(request, CatalogChange.newBuilder().setCloseIndices(request)));
    }

    @Override
    public void openIndices(IndexStateRequest request, StreamObserver<IndexStateResponse> observer) {
        reply(observer, changeState(request, CatalogChange.newBuilder().setOpenIndices(request)));
    }

    @Override
    public void rollover(RolloverRequest request, StreamObserver<RolloverResponse> observer) {
        reply(
                observer,
                new RolloverRun(cluster, maintenance)
                        .run(request.toBuilder()
                                .setCreate(withWords(request.getCreate()))
                                .build()));
    }

    @Override
    public void putMapping(PutMappingRequest request, StreamObserver<Acknowledged> observer) {
        reply(observer, submit(CatalogChange.newBuilder().setPutMapping(request)));
    }

    @Override
    public void updateIndexSettings(UpdateIndexSettingsRequest request, StreamObserver<Acknowledged> observer) {
        reply(
                observer,
                submit(CatalogChange.newBuilder()
                        .setUpdateSettings(
                                request.toBuilder().setSettings(wordLists.readInto(request.getSettings())))));
    }

    @Override
    public void updateAliases(UpdateAliasesRequest request, StreamObserver<Acknowledged> observer) {
        reply(observer, submit(CatalogChange.newBuilder().setUpdateAliases(request)));
    }

    @Override
    public void putTemplate(PutTemplateRequest request, StreamObserver<Acknowledged> observer) {
        PutTemplateRequest.Builder put = request.toBuilder();
        if (request.getTemplate().hasDefinition()) {
            put.getTemplateBuilder()
                    .setDefinition(wordLists.readInto(request.getTemplate().getDefinition()));
        }
        reply(observer, submit(CatalogChange.newBuilder().setPutTemplate(put)));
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
        reply(observer, maintenance.refresh(resolve(request.getIndices(), IndexUse.MAINTAIN)));
    }

    @Override
    public void flush(FlushRequest request, StreamObserver<ShardCounts> observer) {
        reply(observer, maintenance.flush(resolve(request.getIndices(), IndexUse.MAINTAIN)));
    }

    @Override
    public void forceMerge(ForceMergeRequest request, StreamObserver<ShardCounts> observer) {
        reply(observer, maintenance.forceMerge(resolve(request.getIndices(), IndexUse.MAINTAIN), request));
    }

    @Override
    public void getIndexStats(IndexStatsRequest request, StreamObserver<IndexStatsResponse> observer) {
        reply(observer, maintenance.stats(resolve(request.getIndices(), IndexUse.MAINTAIN), request));
    }

    @Override
    public void clearCache(ClearCacheRequest request, StreamObserver<ShardCounts> observer) {
        reply(observer, maintenance.clearCache(resolve(request.getIndices(), IndexUse.MAINTAIN)));
    }

    @Override
    public void simulateTemplate(SimulateTemplateRequest request, StreamObserver<SimulateTemplateResponse> observer) {
        reply(observer, cluster.state().catalog().simulate(request));
    }

    private CreateIndexRequest withWords(CreateIndexRequest request) {
        return request.toBuilder()
                .setDefinition(wordLists.readInto(request.getDefinition()))
                .build();
    }

    private IndexStateResponse changeState(IndexStateRequest request, CatalogChange.Builder change) {
        List<String> names = Lists.transform(resolve(request.getIndices(), IndexUse.CHANGE), IndexMetadata::name);
        cluster.submit(change.build());
        return IndexStateResponse.newBuilder().addAllIndices(names).build();
    }

    private Acknowledged submit(CatalogChange.Builder change) {
        cluster.submit(change.build());
        return Acknowledged.getDefaultInstance();
    }

    private List<IndexMetadata> resolve(IndexSelector selector, IndexUse use) {
        return cluster.state().catalog().resolve(selector, use).stream()
                .map(IndexTarget::index)
                .toList();
    }
}
