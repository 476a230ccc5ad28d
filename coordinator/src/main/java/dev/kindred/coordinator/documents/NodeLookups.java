package dev.kindred.coordinator.documents;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.proto.internal.KeysInShards;
import dev.kindred.proto.internal.LocateRequest;
import dev.kindred.proto.internal.ShardReadResponse;
import dev.kindred.proto.internal.ShardWritesGrpc;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.Feature;
import dev.kindred.routing.state.ShardAllocation;
import dev.kindred.runtime.threads.Scatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** Locates documents with one call to each node, rather than one to each shard that it leads. */
final class NodeLookups {
    /** As many as a read of one shard takes. */
    private static final int MAX_KEYS_PER_CALL = IndexShards.MAX_KEYS_PER_READ;

    private NodeLookups() {}

    /**
     * @param keysByShard shards that are asked for the same keys should share one list, which is then sent once
     * @return the answers of some shards. The others must be read one by one, which retries and names a failure
     */
    static Map<Integer, ShardReadResponse> locate(
            Cluster cluster, IndexMetadata index, Map<Integer, List<Key>> keysByShard) {
        ClusterState state = cluster.view().current();
        if (keysByShard.size() < 2 || !Feature.SHARED_GROUPS.isEnabledAt(state.featureLevel())) {
            return Map.of();
        }
        Map<String, List<Integer>> shardsByLeader = new HashMap<>();
        for (int shard : keysByShard.keySet()) {
            state.shard(index.shardId(shard))
                    .flatMap(ShardAllocation::leaderId)
                    .ifPresent(leader -> shardsByLeader
                            .computeIfAbsent(leader, added -> new ArrayList<>())
                            .add(shard));
        }
        Map<Integer, ShardReadResponse> answers = new HashMap<>();
        Scatter.all(List.copyOf(shardsByLeader.values()), shards -> {
                    LocateRequest request = requestFor(index, shards, keysByShard);
                    return cluster.tryOnLeader(
                            index.shardId(shards.getFirst()),
                            leader -> ShardWritesGrpc.newBlockingStub(leader).locate(request));
                })
                .forEach(answer -> answer.ifPresent(found -> answers.putAll(found.getShardsMap())));
        return answers;
    }

    private static LocateRequest requestFor(
            IndexMetadata index, List<Integer> shards, Map<Integer, List<Key>> keysByShard) {
        LocateRequest.Builder request = LocateRequest.newBuilder().setIndexUuid(index.uuid());
        IdentityHashMap<List<Key>, KeysInShards.Builder> lookups = new IdentityHashMap<>();
        int room = MAX_KEYS_PER_CALL;
        for (int shard : shards) {
            List<Key> keys = requireNonNull(keysByShard.get(shard));
            KeysInShards.Builder lookup = lookups.get(keys);
            if (lookup == null && keys.size() <= room) {
                room -= keys.size();
                lookup = request.addLookupsBuilder().addAllKeys(Lists.transform(keys, Key::toMessage));
                lookups.put(keys, lookup);
            }
            if (lookup != null) {
                lookup.addShards(shard);
            }
        }
        return request.build();
    }
}
