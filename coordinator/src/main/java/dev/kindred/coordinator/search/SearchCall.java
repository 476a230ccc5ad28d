package dev.kindred.coordinator.search;

import com.google.protobuf.Message;
import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.coordinator.cluster.Preference;
import dev.kindred.coordinator.memory.AnswerMemory;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PinnedShard;
import dev.kindred.proto.internal.SearchContextId;
import dev.kindred.proto.internal.ShardView;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.SearchTarget;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.catalog.IndexBlocks;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.IndexTarget;
import dev.kindred.routing.catalog.IndexUse;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.schema.terms.TermsLookups;
import io.grpc.Channel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/**
 * What all the searches of one call share: one view of the catalog, one clock reading and one lease of memory. It finds
 * their shards, and the keys of their look-ups. Thread-safe.
 */
final class SearchCall implements AutoCloseable {
    /** How long a shard keeps a searcher pinned, should the coordinator die between two phases. */
    static final Duration PHASE_KEEP_ALIVE = Duration.ofMinutes(5);

    private final Cluster cluster;
    private final Channel publicApi;
    private final Catalog catalog;
    private final AnswerMemory.Lease memory;
    private final long nowEpochMillis = System.currentTimeMillis();

    SearchCall(Cluster cluster, Channel publicApi, AnswerMemory memory) {
        this.cluster = cluster;
        this.publicApi = publicApi;
        this.catalog = cluster.state().catalog();
        this.memory = memory.lease();
    }

    int featureLevel() {
        return cluster.state().featureLevel();
    }

    Catalog catalog() {
        return catalog;
    }

    AnswerMemory.Lease memory() {
        return memory;
    }

    long nowEpochMillis() {
        return nowEpochMillis;
    }

    /** The message with the keys of its {@code terms} look-ups in their place. */
    <M extends Message> M withKeys(M message) {
        return TermsLookups.resolve(message, lookup -> KeyLookups.find(this, publicApi, lookup));
    }

    /** The shards that a target names, for a request that pins none or pins them only between its phases. */
    SearchedShards shardsOf(SearchTarget target, boolean allowPartial) {
        return shardsOf(target, PHASE_KEEP_ALIVE.toMillis(), allowPartial);
    }

    SearchedShards shardsOf(SearchTarget target, long keepAliveMillis, boolean allowPartial) {
        Preference preference = Preference.parse(target.getPreference());
        String pinId = UUID.randomUUID().toString();
        Set<String> routing = Set.copyOf(target.getRoutingList());
        List<Map.Entry<IndexMetadata, ShardView>> views = new ArrayList<>();
        for (IndexTarget index : catalog.resolve(target.getIndices(), IndexUse.SEARCH)) {
            ShardView.Builder view = viewOf(index).setPinId(pinId).setKeepAliveMillis(keepAliveMillis);
            for (ShardId shard : index.shards(routing)) {
                if (preference.includesShard(shard.shard())) {
                    views.add(Map.entry(
                            index.index(), view.setShard(shard.toRef()).build()));
                }
            }
        }
        // Hits that tie come in this order, as in OpenSearch: by the shard's number, then by the index's name.
        views.sort(Comparator.comparingInt(view -> view.getValue().getShard().getShard()));
        List<SearchedShard> shards = new ArrayList<>(views.size());
        views.forEach(view -> shards.add(SearchedShard.fresh(view.getKey(), shards.size(), view.getValue())));
        return new SearchedShards(cluster, pinId, shards, preference, allowPartial);
    }

    /** The shards of a scroll or a point in time. */
    SearchedShards shardsOf(SearchContextId context, long keepAliveMillis, boolean allowPartial) {
        ShardView.Builder view =
                ShardView.newBuilder().setPinId(context.getPinId()).setKeepAliveMillis(keepAliveMillis);
        List<SearchedShard> shards = new ArrayList<>();
        for (PinnedShard pinned : context.getShardsList()) {
            IndexMetadata index = catalog.findByUuid(pinned.getShard().getIndexUuid())
                    .orElseThrow(() -> new KindredException(
                            ErrorCode.SEARCH_CONTEXT_NOT_FOUND, "an index of the scroll or point in time was deleted"));
            IndexBlocks.checkRead(index);
            shards.add(SearchedShard.pinnedOn(
                    pinned.getNodeId(),
                    index,
                    shards.size(),
                    view.setShard(pinned.getShard()).build()));
        }
        return new SearchedShards(cluster, context.getPinId(), shards, Preference.ANY, allowPartial);
    }

    @Override
    public void close() {
        memory.close();
    }

    private ShardView.Builder viewOf(IndexTarget target) {
        ShardView.Builder view =
                ShardView.newBuilder().setIndexVersion(target.index().version());
        if (target.filter() != null) {
            view.setFilter(KeyLookups.inAliasFilter(this, target.filter()));
        }
        if (target.joinFilter() != null) {
            view.setJoinFilter(
                    target.joinFilter().equals(target.filter())
                            ? view.getFilter()
                            : KeyLookups.inAliasFilter(this, target.joinFilter()));
        }
        return view;
    }
}
