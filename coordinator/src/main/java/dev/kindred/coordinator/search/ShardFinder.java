package dev.kindred.coordinator.search;

import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.coordinator.cluster.Preference;
import dev.kindred.proto.v1.Alias;
import dev.kindred.proto.v1.FindShardsRequest;
import dev.kindred.proto.v1.FindShardsResponse;
import dev.kindred.proto.v1.FoundIndex;
import dev.kindred.proto.v1.Query;
import dev.kindred.proto.v1.SearchTarget;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.IndexTarget;
import dev.kindred.routing.catalog.IndexUse;
import dev.kindred.routing.catalog.ShardId;
import java.util.Set;

/** Says where a search would go, for connectors that read the shards side by side. */
final class ShardFinder {
    private ShardFinder() {}

    static FindShardsResponse find(Cluster cluster, FindShardsRequest request) {
        if (request.hasSlice()) {
            SearchRules.checkSlice(request.getSlice());
        }
        SearchTarget target = request.getTarget();
        Preference preference = Preference.parse(target.getPreference());
        Catalog catalog = cluster.state().catalog();
        Set<String> named = catalog.expand(target.getIndices());
        FindShardsResponse.Builder response = FindShardsResponse.newBuilder();
        for (IndexTarget searched : catalog.resolve(target.getIndices(), IndexUse.MAINTAIN)) {
            IndexMetadata index = searched.index();
            FoundIndex.Builder found = response.addIndicesBuilder().setIndex(index.name());
            index.definition().getAliasesList().stream()
                    .map(Alias::getName)
                    .filter(named::contains)
                    .forEach(found::addAliases);
            Query filter = searched.filter();
            if (filter != null) {
                found.setFilter(filter);
            }
            for (ShardId shard : searched.shards(Set.copyOf(target.getRoutingList()))) {
                boolean inSlice = !request.hasSlice()
                        || ShardSlices.partOf(request.getSlice(), shard.shard(), index.shardCount())
                                .isPresent();
                if (inSlice && preference.includesShard(shard.shard())) {
                    found.addShardsBuilder()
                            .setShard(shard.shard())
                            .addAllNodeIds(cluster.servingNodes(shard, preference));
                }
            }
        }
        return response.build();
    }
}
