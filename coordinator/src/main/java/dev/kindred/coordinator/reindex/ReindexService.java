package dev.kindred.coordinator.reindex;

import com.google.common.collect.Lists;
import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.CatalogChange;
import dev.kindred.proto.internal.NewIndex;
import dev.kindred.proto.v1.ByQueryResponse;
import dev.kindred.proto.v1.ByQueryScope;
import dev.kindred.proto.v1.CreateIndexRequest;
import dev.kindred.proto.v1.DeleteAction;
import dev.kindred.proto.v1.DeleteByQueryRequest;
import dev.kindred.proto.v1.DeletePolicy;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.Hit;
import dev.kindred.proto.v1.IndexAction;
import dev.kindred.proto.v1.ReindexDestination;
import dev.kindred.proto.v1.ReindexGrpc;
import dev.kindred.proto.v1.ReindexRequest;
import dev.kindred.proto.v1.SourceFilter;
import dev.kindred.proto.v1.UpdateByQueryRequest;
import dev.kindred.proto.v1.WriteCondition;
import dev.kindred.proto.v1.WriteStamp;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.catalog.DocumentTarget;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.IndexTarget;
import dev.kindred.routing.catalog.IndexUse;
import dev.kindred.routing.state.ClusterSetting;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.mapping.Relations;
import io.grpc.Channel;
import io.grpc.stub.StreamObserver;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/** The public Reindex service. It reads and writes through the public services, so the caller's rights apply. */
public final class ReindexService extends ReindexGrpc.ReindexImplBase {
    private final Cluster cluster;
    private final Channel publicApi;
    private final Map<ClusterSetting, String> settingDefaults;

    public ReindexService(Cluster cluster, Channel publicApi, Map<ClusterSetting, String> settingDefaults) {
        this.cluster = cluster;
        this.publicApi = publicApi;
        this.settingDefaults = settingDefaults;
    }

    @Override
    public void deleteByQuery(DeleteByQueryRequest request, StreamObserver<ByQueryResponse> observer) {
        requireIndices(request.getScope());
        checkExplicit(request.getScope());
        if (!request.getScope().hasQuery()) {
            throw KindredException.illegalArgument("deleting by query requires a [query]");
        }
        SourceFilter none = SourceFilter.newBuilder().setOmit(true).build();
        Replies.reply(
                observer,
                new ByQueryRun(publicApi, request.getScope(), cascading(request.getScope()))
                        .run(
                                none,
                                hit -> ifUnchanged(hit)
                                        .setDelete(DeleteAction.getDefaultInstance())
                                        .build()));
    }

    @Override
    public void updateByQuery(UpdateByQueryRequest request, StreamObserver<ByQueryResponse> observer) {
        requireIndices(request.getScope());
        checkExplicit(request.getScope());
        Script script = ScriptParser.parse(request.getScript());
        for (IndexMetadata index : read(request.getScope())) {
            if (!index.schema().storesWholeSources()) {
                throw KindredException.illegalArgument("the mapping of [" + index.name()
                        + "] disables or filters [_source], so an update by query would lose fields");
            }
        }
        if (Arrays.stream(Script.Meta.values()).anyMatch(script::assigns)) {
            throw KindredException.illegalArgument(
                    "the [script] of an update by query cannot change ctx._id, ctx._type or ctx._routing");
        }
        Replies.reply(
                observer,
                new ByQueryRun(publicApi, request.getScope(), Set.of())
                        .run(
                                SourceFilter.getDefaultInstance(),
                                hit -> ifUnchanged(hit)
                                        .setIndex(IndexAction.newBuilder()
                                                .setSource(script.run(hit).source()))
                                        .build()));
    }

    @Override
    public void reindex(ReindexRequest request, StreamObserver<ByQueryResponse> observer) {
        requireIndices(request.getScope());
        ReindexDestination destination = request.getDestination();
        if (destination.getIndex().isEmpty()) {
            throw KindredException.illegalArgument("a reindex requires the [index] of its destination");
        }
        if (request.getSource().getOmit()) {
            throw KindredException.illegalArgument("a reindex cannot do without [_source]");
        }
        Script script = ScriptParser.parse(request.getScript());
        Catalog catalog = cluster.state().catalog();
        Map<String, IndexSchema> sources = new HashMap<>();
        for (IndexMetadata index : read(request.getScope())) {
            checkCopyable(index, request.getSource());
            sources.put(index.name(), index.schema());
        }
        Optional<IndexMetadata> target =
                catalog.writeTarget(destination.getIndex()).map(DocumentTarget::index);
        if (target.isPresent() && sources.containsKey(target.get().name())) {
            throw KindredException.illegalArgument("a reindex cannot write into an index that it reads from: ["
                    + target.get().name() + "]");
        }
        ReindexTransform transform = new ReindexTransform(
                destination,
                script,
                sources,
                target.map(IndexMetadata::schema).orElseGet(() -> templated(catalog, destination.getIndex())));
        Replies.reply(
                observer,
                new ByQueryRun(publicApi, request.getScope(), Set.of()).run(request.getSource(), transform::toWrite));
    }

    private List<IndexMetadata> read(ByQueryScope scope) {
        return Lists.transform(
                cluster.state().catalog().resolve(scope.getTarget().getIndices(), IndexUse.SEARCH), IndexTarget::index);
    }

    /** A request that filters the sources itself does not expect whole documents. */
    private static void checkCopyable(IndexMetadata index, SourceFilter wanted) {
        if (index.schema().omitsSources()) {
            throw KindredException.illegalArgument(
                    "the mapping of [" + index.name() + "] disables [_source], so there is nothing to reindex");
        }
        if (!index.schema().storesWholeSources() && wanted.getIncludesCount() + wanted.getExcludesCount() == 0) {
            throw KindredException.illegalArgument(
                    "the mapping of [" + index.name()
                            + "] filters [_source], so a reindex would lose fields; to copy what is stored, set [source._source] to [*]");
        }
    }

    private void checkExplicit(ByQueryScope scope) {
        if (Boolean.parseBoolean(
                cluster.state().settings().text(ClusterSetting.DESTRUCTIVE_REQUIRES_QUERY, settingDefaults))) {
            ExplicitQueries.require(scope);
        }
    }

    private Set<String> cascading(ByQueryScope scope) {
        Set<String> names = new HashSet<>();
        for (IndexTarget target :
                cluster.state().catalog().resolve(scope.getTarget().getIndices())) {
            Relations relations = target.index().schema().relations();
            if (relations.names().stream()
                    .map(relations::onDelete)
                    .anyMatch(DeletePolicy.DELETE_POLICY_CASCADE::equals)) {
                names.add(target.index().name());
            }
        }
        return names;
    }

    /** The schema that templates would give a new index of this name. */
    private static IndexSchema templated(Catalog catalog, String name) {
        NewIndex trial = NewIndex.newBuilder()
                .setRequest(CreateIndexRequest.newBuilder().setIndex(name))
                .setUuid(UUID.randomUUID().toString())
                .build();
        return catalog.apply(CatalogChange.newBuilder().setCreateIndex(trial).build())
                .findIndex(name)
                .orElseThrow(() -> Catalog.notFound(name))
                .schema();
    }

    /** Naming nothing would mean every index, which is too easy a mistake. */
    private static void requireIndices(ByQueryScope scope) {
        if (scope.getTarget().getIndices().getNamesCount() == 0) {
            throw KindredException.illegalArgument("the [index] to read from is missing");
        }
    }

    private static DocumentWrite.Builder ifUnchanged(Hit hit) {
        WriteStamp stamp = WriteStamp.newBuilder()
                .setSeqNo(hit.getSeqNo())
                .setPrimaryTerm(hit.getPrimaryTerm())
                .build();
        return DocumentWrite.newBuilder()
                .setAddress(ByQueryRun.addressOf(hit))
                .setCondition(WriteCondition.newBuilder().setLastWrite(stamp));
    }
}
