package dev.kindred.node.data;

import dev.kindred.engine.shard.Shard;
import dev.kindred.proto.internal.KeysInShards;
import dev.kindred.proto.internal.LocateRequest;
import dev.kindred.proto.internal.LocateResponse;
import dev.kindred.proto.internal.ReadDetail;
import dev.kindred.proto.internal.ShardReadRequest;
import dev.kindred.proto.internal.ShardReadResponse;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.runtime.threads.Scatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Finds documents in many shards of this node, with one confirmation of leadership for each Raft group. */
final class NodeLocator {
    private NodeLocator() {}

    private record Lookup(ShardCopy copy, @Nullable Shard before, ShardReadRequest request) {}

    static LocateResponse locate(LocateRequest request, Copies copies) {
        Map<GroupCopy, List<Lookup>> groups = new HashMap<>();
        for (KeysInShards keys : request.getLookupsList()) {
            ShardReadRequest read = ShardReadRequest.newBuilder()
                    .setDetail(ReadDetail.READ_LOCATION)
                    .addAllKeys(keys.getKeysList())
                    .build();
            for (int shard : keys.getShardsList()) {
                ShardId id = new ShardId(request.getIndexUuid(), shard);
                copies.groupOf(id)
                        .flatMap(group -> group.find(id))
                        .ifPresent(copy -> groups.computeIfAbsent(copy.group(), added -> new ArrayList<>())
                                .add(new Lookup(copy, copy.machine().current(), read)));
            }
        }
        Map<Integer, ShardReadResponse> found = new ConcurrentHashMap<>();
        // A failure only leaves shards out. The caller then reads each alone, which is retried and names the cause.
        var unused = Scatter.each(List.copyOf(groups.entrySet()), group -> {
            group.getKey().raft().barrier();
            for (Lookup lookup : group.getValue()) {
                found.put(lookup.copy.id().shard(), lookup.copy.readAfterBarrier(lookup.request, lookup.before));
            }
            return group;
        });
        return LocateResponse.newBuilder().putAllShards(found).build();
    }
}
