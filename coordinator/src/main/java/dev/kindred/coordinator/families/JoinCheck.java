package dev.kindred.coordinator.families;

import com.google.common.collect.AbstractIterator;
import com.google.common.collect.Iterators;
import com.google.common.collect.PeekingIterator;
import com.google.protobuf.ByteString;
import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.coordinator.cluster.Preference;
import dev.kindred.proto.internal.ShardFamiliesGrpc;
import dev.kindred.proto.internal.ShardKey;
import dev.kindred.proto.internal.ShardKeysRequest;
import dev.kindred.proto.internal.ShardKeysResponse;
import dev.kindred.proto.v1.JoinCheckResponse;
import dev.kindred.proto.v1.JoinFaults;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.runtime.threads.Scatter;
import dev.kindred.schema.mapping.Relations;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds orphans, misrouted children and duplicates. Every shard lists its keys in order, a page at a time, and merging
 * the lists brings together all that the shards know about one key. So memory does not grow with the index.
 */
final class JoinCheck {
    private static final int BYTES_OF_ALL_PAGES = 8 << 20;
    private static final int MIN_PAGE_BYTES = 16 << 10;
    private static final Comparator<ShardKey> KEY_ORDER =
            Comparator.comparing(ShardKey::getKey, ByteString.unsignedLexicographicalComparator());

    private final Cluster cluster;
    private final IndexMetadata index;
    private final int sampleSize;
    private final JoinCheckResponse.Builder faults = JoinCheckResponse.newBuilder()
            .setOrphans(JoinFaults.getDefaultInstance())
            .setMisrouted(JoinFaults.getDefaultInstance())
            .setDuplicates(JoinFaults.getDefaultInstance());

    JoinCheck(Cluster cluster, IndexMetadata index, int sampleSize) {
        this.cluster = cluster;
        this.index = index;
        this.sampleSize = sampleSize;
    }

    JoinCheckResponse run() {
        Relations relations = index.schema().relations();
        for (String relation : relations.names()) {
            if (relations.hasChildren(relation)) {
                forEachKey(relation, this::checkParent);
            }
        }
        if (index.shardCount() > 1) {
            forEachKey("", this::checkDocument);
        }
        return faults.build();
    }

    private void checkParent(List<ShardKey> onShards) {
        boolean exists = onShards.stream().anyMatch(onShard -> !onShard.hasStrays());
        for (ShardKey onShard : onShards) {
            if (onShard.hasStrays()) {
                JoinFaults strays = onShard.getStrays();
                add(
                        exists ? faults.getMisroutedBuilder() : faults.getOrphansBuilder(),
                        strays.getCount(),
                        strays.getSampleList());
            }
        }
    }

    private void checkDocument(List<ShardKey> onShards) {
        if (onShards.size() > 1) {
            String key = onShards.getFirst().getKey().toStringUtf8();
            String id = index.schema().isTyped() ? key.substring(key.indexOf('#') + 1) : key;
            add(faults.getDuplicatesBuilder(), 1, List.of(id));
        }
    }

    private void add(JoinFaults.Builder kind, long count, List<String> ids) {
        kind.setCount(kind.getCount() + count)
                .addAllSample(ids.subList(0, Math.min(ids.size(), sampleSize - kind.getSampleCount())));
    }

    /** Calls the consumer once for each key, with the entries that the shards have for it. */
    private void forEachKey(String parentRelation, Consumer<List<ShardKey>> check) {
        ShardKeysRequest request = ShardKeysRequest.newBuilder()
                .setIndexVersion(index.version())
                .setParentRelation(parentRelation)
                .setPageBytes(Math.max(MIN_PAGE_BYTES, BYTES_OF_ALL_PAGES / index.shardCount()))
                .setSampleSize(sampleSize)
                .build();
        List<Keys> shards = Scatter.all(index.shardIds(), shard -> new Keys(shard, request));
        PeekingIterator<ShardKey> merged = Iterators.peekingIterator(Iterators.mergeSorted(shards, KEY_ORDER));
        List<ShardKey> onShards = new ArrayList<>();
        while (merged.hasNext()) {
            onShards.add(merged.next());
            if (!merged.hasNext()
                    || !merged.peek().getKey().equals(onShards.getFirst().getKey())) {
                check.accept(onShards);
                onShards.clear();
            }
        }
    }

    /** The keys of one shard. A page follows from the last key alone, so any copy can give the next. */
    private final class Keys extends AbstractIterator<ShardKey> {
        private final ShardId shard;
        private final ShardKeysRequest request;
        private ShardKeysResponse page;
        private int next;

        Keys(ShardId shard, ShardKeysRequest request) {
            this.shard = shard;
            this.request = request;
            this.page = pageAfter(ByteString.EMPTY);
        }

        @Override
        protected @Nullable ShardKey computeNext() {
            if (next == page.getKeysCount() && page.getMore()) {
                page = pageAfter(page.getKeys(next - 1).getKey());
                next = 0;
            }
            return next < page.getKeysCount() ? page.getKeys(next++) : endOfData();
        }

        private ShardKeysResponse pageAfter(ByteString key) {
            ShardKeysRequest following =
                    request.toBuilder().setShard(shard.toRef()).setAfter(key).build();
            return cluster.onAnyCopy(
                            shard,
                            Preference.ANY,
                            channel ->
                                    ShardFamiliesGrpc.newBlockingStub(channel).listKeys(following))
                    .value();
        }
    }
}
