package dev.kindred.coordinator.documents;

import com.google.common.collect.Lists;
import com.google.protobuf.CodedOutputStream;
import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.coordinator.cluster.Outcome;
import dev.kindred.coordinator.cluster.Scatter;
import dev.kindred.proto.documents.DocumentLimits;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.FoundDocument;
import dev.kindred.proto.internal.ReadDetail;
import dev.kindred.proto.internal.ShardReadRequest;
import dev.kindred.proto.internal.ShardReadResponse;
import dev.kindred.proto.internal.ShardWrite;
import dev.kindred.proto.internal.ShardWriteRequest;
import dev.kindred.proto.internal.ShardWriteResponse;
import dev.kindred.proto.internal.ShardWriteResult;
import dev.kindred.proto.internal.ShardWritesGrpc;
import dev.kindred.proto.internal.WriteBatch;
import dev.kindred.proto.v1.ShardCounts;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ShardAllocation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** Reads from and writes to the leaders of one index's shards, for one request. */
final class IndexShards {
    /** Keeps log entries small. A larger document travels alone. */
    private static final int MAX_BATCH_BYTES = 1_000_000;

    private static final int MAX_KEYS_PER_READ = 10_000;

    private final Cluster cluster;
    private final IndexMetadata index;
    private final RequestIds requestIds;
    private final AtomicLong returnedSourceBytes = new AtomicLong();
    private final Lock returningSources = new ReentrantLock();

    /** A shard that failed once is not waited for again, and takes no write that would overtake a failed one. */
    private final Map<Integer, KindredException> failures = new ConcurrentHashMap<>();

    /** What became of one write, and how many copies hold it. */
    record Written(ShardWriteResult result, ShardCounts copies) {}

    /** @param failure why some shard did not answer, if one did not */
    record Located(List<Copy> copies, @Nullable KindredException failure) {}

    IndexShards(Cluster cluster, IndexMetadata index, RequestIds requestIds) {
        this.requestIds = requestIds;
        this.cluster = cluster;
        this.index = index;
    }

    IndexMetadata index() {
        return index;
    }

    /**
     * The keys that one shard holds.
     *
     * @param options a request that lacks only its shard and its keys
     * @param admit sees each part of the answer as it comes, and throws if there is no room for it
     */
    List<Copy> read(int shard, List<Key> keys, ShardReadRequest options, Consumer<ShardReadResponse> admit) {
        List<Copy> copies = new ArrayList<>();
        int done = 0;
        while (done < keys.size()) {
            List<Key> part = keys.subList(done, Math.min(keys.size(), done + MAX_KEYS_PER_READ));
            ShardReadRequest request = options.toBuilder()
                    .setShard(index.shardId(shard).toRef())
                    .addAllKeys(Lists.transform(part, Key::toMessage))
                    .build();
            ShardReadResponse response = onLeader(shard, leader -> leader.read(request));
            admit.accept(response);
            for (FoundDocument found : response.getDocumentsList()) {

                copies.add(new Copy(part.get(found.getPosition()), shard, found));
            }
            done += response.getKeysRead();
        }
        return copies;
    }

    /** Asks several shards at once, each for its own keys. It fails if any of them does. */
    List<Copy> read(Map<Integer, ? extends Collection<Key>> keysByShard, ReadDetail detail) {
        return readEach(keysByShard, detail).stream()
                .flatMap(outcome -> outcome.orThrow().stream())
                .toList();
    }

    /** Like {@link #read(Map, ReadDetail)} for locations, but with what the others found if a shard fails. */
    Located tryLocate(Map<Integer, ? extends Collection<Key>> keysByShard) {
        List<Copy> copies = new ArrayList<>();
        KindredException failure = null;
        for (Outcome<List<Copy>> outcome : readEach(keysByShard, ReadDetail.READ_LOCATION)) {
            switch (outcome) {
                case Outcome.Success<List<Copy>> found -> copies.addAll(found.value());
                case Outcome.Failed<List<Copy>> failed -> failure = failed.failure();
            }
        }
        return new Located(copies, failure);
    }

    /** As far as this node knows, without asking. */
    boolean hasLeader(int shard) {
        return cluster.view()
                .current()
                .shard(index.shardId(shard))
                .flatMap(ShardAllocation::leaderId)
                .isPresent();
    }

    /** Every copy of these keys. */
    List<Copy> locate(Collection<Key> keys) {
        List<Key> shared = List.copyOf(keys);
        Map<Integer, List<Key>> everywhere = new HashMap<>();
        for (int shard = 0; shard < index.shardCount() && !shared.isEmpty(); shard++) {
            everywhere.put(shard, shared);
        }
        return read(everywhere, ReadDetail.READ_LOCATION);
    }

    /**
     * Sends writes to their shards: the shards side by side, and each shard's writes in order. If a batch fails as a
     * whole, so do the later ones of its shard.
     *
     * @return what became of each write, in order
     */
    <T> List<Written> write(List<T> items, ToIntFunction<T> shardOf, Function<T, ShardWrite> toWrite, boolean refresh) {
        Map<Integer, List<Integer>> positions = new HashMap<>();
        for (int i = 0; i < items.size(); i++) {
            positions
                    .computeIfAbsent(shardOf.applyAsInt(items.get(i)), shard -> new ArrayList<>())
                    .add(i);
        }
        Written[] written = new Written[items.size()];
        Scatter.all(List.copyOf(positions.entrySet()), shard -> {
            List<Integer> own = shard.getValue();
            List<Written> results =
                    writeInBatches(shard.getKey(), Lists.transform(own, i -> toWrite.apply(items.get(i))), refresh);
            for (int i = 0; i < own.size(); i++) {
                written[own.get(i)] = results.get(i);
            }
            return own;
        });
        return Arrays.asList(written);
    }

    /** Makes all earlier writes visible on every copy of these shards. */
    void refresh(Collection<Integer> shards) {
        Scatter.all(List.copyOf(shards), shard -> send(shard, WriteBatch.newBuilder(), true));
    }

    private List<Outcome<List<Copy>>> readEach(Map<Integer, ? extends Collection<Key>> keysByShard, ReadDetail detail) {
        ShardReadRequest options =
                ShardReadRequest.newBuilder().setDetail(detail).build();
        return Scatter.each(
                List.copyOf(keysByShard.entrySet()),
                keys -> read(keys.getKey(), List.copyOf(keys.getValue()), options, this::countSources));
    }

    private void countSources(ShardReadResponse response) {
        DocumentLimits.checkReturnedSources(returnedSourceBytes.get());
        response.getDocumentsList()
                .forEach(
                        found -> returnedSourceBytes.addAndGet(found.getSource().size()));
    }

    private List<Written> writeInBatches(int shard, List<ShardWrite> writes, boolean refresh) {
        List<Written> written = new ArrayList<>(writes.size());
        try {
            WriteBatch.Builder batch = WriteBatch.newBuilder();
            long batchBytes = 0;
            for (ShardWrite write : writes) {
                if (batchBytes > 0 && batchBytes + write.getSerializedSize() > MAX_BATCH_BYTES) {
                    written.addAll(send(shard, batch, false));
                    batch = WriteBatch.newBuilder();
                    batchBytes = 0;
                }
                batch.addWrites(write);
                batchBytes += CodedOutputStream.computeMessageSize(WriteBatch.WRITES_FIELD_NUMBER, write);
            }
            written.addAll(send(shard, batch, refresh));
        } catch (KindredException e) {
            Written failed = new Written(
                    ShardWriteResult.newBuilder().setFailure(e.failure()).build(), ShardCounts.getDefaultInstance());
            written.addAll(Collections.nCopies(writes.size() - written.size(), failed));
        }
        return written;
    }

    private List<Written> send(int shard, WriteBatch.Builder batch, boolean refresh) {
        if (batch.getWritesList().stream().noneMatch(write -> write.getUpdate().hasReturnSource())) {
            return sendNow(shard, batch, refresh);
        }
        // Any batch may return the whole limit, so they take turns, and those past it are refused unapplied.
        returningSources.lock();
        try {
            DocumentLimits.checkReturnedSources(returnedSourceBytes.get());
            return sendNow(shard, batch, refresh);
        } finally {
            returningSources.unlock();
        }
    }

    private List<Written> sendNow(int shard, WriteBatch.Builder batch, boolean refresh) {
        ShardId id = index.shardId(shard);
        ShardWriteRequest request = ShardWriteRequest.newBuilder()
                .setShard(id.toRef())
                .setIndexVersion(index.version())
                .setRefresh(refresh)
                .setBatch(batch.setRequestId(requestIds.next()).setTimestampMillis(System.currentTimeMillis()))
                .build();
        ShardWriteResponse response = onLeader(shard, leader -> leader.write(request));
        ShardCounts copies = countCopies(id, response.getCopies());
        List<Written> written = new ArrayList<>(batch.getWritesCount());
        for (ShardWriteResult result : response.getResult().getResultsList()) {
            if (result.hasSource()) {
                returnedSourceBytes.addAndGet(result.getSource().size());
            }
            written.add(new Written(result, copies));
        }
        return written;
    }

    private <T> T onLeader(int shard, Function<ShardWritesGrpc.ShardWritesBlockingStub, T> call) {
        KindredException earlier = failures.get(shard);
        if (earlier != null) {
            throw earlier;
        }
        try {
            return cluster.onLeader(
                    index.shardId(shard), leader -> call.apply(ShardWritesGrpc.newBlockingStub(leader)));
        } catch (KindredException e) {
            failures.put(shard, e);
            throw e;
        }
    }

    static int wantedCopies(IndexMetadata index, ShardAllocation shard) {
        return index.replicas().orElse(shard.staying().size() - 1) + 1;
    }

    private ShardCounts countCopies(ShardId id, int holders) {
        int wanted = cluster.view()
                .current()
                .shard(id)
                .map(shard -> wantedCopies(index, shard))
                .orElse(0);
        return ShardCounts.newBuilder()
                .setTotal(Math.max(wanted, holders))
                .setSuccessful(holders)
                .build();
    }
}
