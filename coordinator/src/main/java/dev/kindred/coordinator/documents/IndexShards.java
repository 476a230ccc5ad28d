package dev.kindred.coordinator.documents;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.coordinator.memory.AnswerMemory;
import dev.kindred.proto.documents.DocumentLimits;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.FoundDocument;
import dev.kindred.proto.internal.GroupWriteRequest;
import dev.kindred.proto.internal.ReadDetail;
import dev.kindred.proto.internal.ShardReadRequest;
import dev.kindred.proto.internal.ShardReadResponse;
import dev.kindred.proto.internal.ShardWrite;
import dev.kindred.proto.internal.ShardWriteOutcome;
import dev.kindred.proto.internal.ShardWriteRequest;
import dev.kindred.proto.internal.ShardWriteResponse;
import dev.kindred.proto.internal.ShardWriteResult;
import dev.kindred.proto.internal.ShardWritesGrpc;
import dev.kindred.proto.internal.WriteBatch;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.ShardCounts;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.GroupId;
import dev.kindred.routing.state.ShardAllocation;
import dev.kindred.runtime.threads.Outcome;
import dev.kindred.runtime.threads.Scatter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;

/** Reads from and writes to the leaders of one index's shards, for one request. */
final class IndexShards implements DocumentLocator {
    /** Batches for the shards of one group share a log entry, until it is this large. */
    private static final int MAX_ENTRY_BYTES = 2_000_000;

    static final int MAX_KEYS_PER_READ = 10_000;

    private final Cluster cluster;
    private final IndexMetadata index;
    private final RequestIds requestIds;
    private final AtomicLong returnedSourceBytes = new AtomicLong();
    private final Lock returningSources = new ReentrantLock();

    /** A shard that failed once is not waited for again, and takes no write that would overtake a failed one. */
    private final Map<Integer, KindredException> failures = new ConcurrentHashMap<>();

    /** What became of one write, and how many copies hold it. */
    record Written(ShardWriteResult result, ShardCounts copies) {}

    IndexShards(Cluster cluster, IndexMetadata index, RequestIds requestIds) {
        this.requestIds = requestIds;
        this.cluster = cluster;
        this.index = index;
    }

    @Override
    public IndexMetadata index() {
        return index;
    }

    /**
     * The keys that one shard holds.
     *
     * @param options a request that lacks only its shard and its keys
     * @param admit sees each part of the answer as it comes, and throws if there is no room for it
     */
    List<LocatedDocument> read(int shard, List<Key> keys, ShardReadRequest options, Consumer<ShardReadResponse> admit) {
        List<LocatedDocument> documents = new ArrayList<>();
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

                documents.add(new LocatedDocument(part.get(found.getPosition()), shard, found));
            }
            done += response.getKeysRead();
        }
        return documents;
    }

    /** Asks several shards at once, each for its own keys. It fails if any of them does. */
    List<LocatedDocument> read(Map<Integer, ? extends Collection<Key>> keysByShard, ReadDetail detail) {
        return readEach(keysByShard, detail).stream()
                .flatMap(outcome -> outcome.orThrow().stream())
                .toList();
    }

    @Override
    public Located tryLocate(Map<Integer, ? extends Collection<Key>> keysByShard) {
        Map<Integer, List<Key>> unanswered = new HashMap<>(Maps.transformValues(keysByShard, List::copyOf));
        List<LocatedDocument> documents = new ArrayList<>();
        NodeLookups.locate(cluster, index, Maps.filterKeys(unanswered, shard -> !failures.containsKey(shard)))
                .forEach((shard, response) -> {
                    List<Key> keys = requireNonNull(unanswered.remove(shard));
                    response.getDocumentsList()
                            .forEach(found ->
                                    documents.add(new LocatedDocument(keys.get(found.getPosition()), shard, found)));
                });
        KindredException failure = null;
        for (Outcome<List<LocatedDocument>> outcome : readEach(unanswered, ReadDetail.READ_LOCATION)) {
            switch (outcome) {
                case Outcome.Success<List<LocatedDocument>> found -> documents.addAll(found.value());
                case Outcome.Failed<List<LocatedDocument>> failed -> failure = failed.failure();
            }
        }
        return new Located(documents, failure);
    }

    @Override
    public boolean hasLeader(int shard) {
        return cluster.view()
                .current()
                .shard(index.shardId(shard))
                .flatMap(ShardAllocation::leaderId)
                .isPresent();
    }

    /** The documents with these keys, on whichever shards they are. */
    List<LocatedDocument> locate(Collection<Key> keys) {
        List<Key> shared = List.copyOf(keys);
        Map<Integer, List<Key>> everywhere = new HashMap<>();
        for (int shard = 0; shard < index.shardCount() && !shared.isEmpty(); shard++) {
            everywhere.put(shard, shared);
        }
        return read(everywhere, ReadDetail.READ_LOCATION);
    }

    /**
     * Sends writes to their shards: the Raft groups side by side, and each shard's writes in order. If a batch fails as a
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
        Map<GroupId, List<ShardBatches>> groups = new HashMap<>();
        ClusterState state = cluster.view().current();
        positions.forEach((shard, own) -> {
            ShardId id = index.shardId(shard);
            groups.computeIfAbsent(
                            state.shard(id)
                                    .map(allocation -> allocation.group().id())
                                    .orElse(new GroupId(id)),
                            group -> new ArrayList<>())
                    .add(new ShardBatches(shard, Lists.transform(own, i -> toWrite.apply(items.get(i)))));
        });
        Written[] written = new Written[items.size()];
        Scatter.all(List.copyOf(groups.entrySet()), group -> {
            writeInRounds(group.getKey(), group.getValue(), refresh);
            for (ShardBatches shard : group.getValue()) {
                List<Integer> own = requireNonNull(positions.get(shard.shard()));
                for (int i = 0; i < own.size(); i++) {
                    written[own.get(i)] = shard.results().get(i);
                }
            }
            return group;
        });
        return Arrays.asList(written);
    }

    /** Makes all earlier writes visible on every copy of these shards. */
    void refresh(Collection<Integer> shards) {
        Scatter.all(List.copyOf(shards), shard -> send(requestFor(shard, WriteBatch.newBuilder(), true)));
    }

    private List<Outcome<List<LocatedDocument>>> readEach(
            Map<Integer, ? extends Collection<Key>> keysByShard, ReadDetail detail) {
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

    /** Each round takes the next batch of as many shards as fit into one entry. */
    private void writeInRounds(GroupId group, List<ShardBatches> shards, boolean refresh) {
        Deque<ShardBatches> waiting = new ArrayDeque<>(shards);
        while (!waiting.isEmpty()) {
            Map<ShardBatches, ShardWriteRequest> round = new LinkedHashMap<>();
            for (long bytes = 0; bytes < MAX_ENTRY_BYTES && !waiting.isEmpty(); ) {
                ShardBatches shard = waiting.remove();
                WriteBatch.Builder batch = shard.next();
                ShardWriteRequest request = requestFor(shard.shard(), batch, refresh && shard.isLast(batch));
                round.put(shard, request);
                bytes += request.getSerializedSize();
            }
            if (round.size() > 1
                    && round.entrySet().stream()
                            .noneMatch(part -> returnsSources(part.getValue())
                                    || failures.containsKey(part.getKey().shard()))) {
                writeTogether(group, round);
            } else {
                round.forEach((shard, request) -> settle(shard, () -> send(request)));
            }
            round.keySet().stream().filter(shard -> !shard.isDone()).forEach(waiting::add);
        }
    }

    private void writeTogether(GroupId group, Map<ShardBatches, ShardWriteRequest> round) {
        GroupWriteRequest request = GroupWriteRequest.newBuilder()
                .setGroup(group.toRef())
                .addAllRequests(round.values())
                .build();
        AtomicInteger attempts = new AtomicInteger();
        Iterator<ShardWriteOutcome> outcomes;
        try {
            outcomes = cluster.onLeader(ShardId.of(request.getRequests(0).getShard()), leader -> {
                        attempts.incrementAndGet();
                        return ShardWritesGrpc.newBlockingStub(leader).writeGroup(request);
                    })
                    .getOutcomesList()
                    .iterator();
        } catch (KindredException e) {
            round.keySet().forEach(shard -> fail(shard, e));
            return;
        }
        round.forEach((shard, part) -> {
            ShardWriteOutcome outcome = outcomes.next();
            settle(
                    shard,
                    () -> outcome.hasResponse()
                            ? outcome.getResponse()
                            : retryAlone(part, new KindredException(outcome.getFailure()), attempts.get() > 1));
        });
    }

    /** For a shard that the leader lacks for now, or that was refused after an earlier attempt may have been logged. */
    private ShardWriteResponse retryAlone(ShardWriteRequest request, KindredException failure, boolean inDoubt) {
        return cluster.onLeaderAfter(
                ShardId.of(request.getShard()),
                failure,
                inDoubt,
                leader -> ShardWritesGrpc.newBlockingStub(leader).write(request));
    }

    private void settle(ShardBatches shard, Supplier<ShardWriteResponse> sending) {
        try {
            ShardWriteResponse response = sending.get();
            shard.succeed(response.getResult(), countCopies(index.shardId(shard.shard()), response.getCopies()));
        } catch (KindredException e) {
            fail(shard, e);
        }
    }

    private void fail(ShardBatches shard, KindredException cause) {
        if (cause.code() != ErrorCode.LIMIT_EXCEEDED) {
            failures.put(shard.shard(), cause);
        }
        shard.fail(cause);
    }

    private ShardWriteRequest requestFor(int shard, WriteBatch.Builder batch, boolean refresh) {
        return ShardWriteRequest.newBuilder()
                .setShard(index.shardId(shard).toRef())
                .setIndexVersion(index.version())
                .setRefresh(refresh)
                .setBatch(batch.setRequestId(requestIds.next()).setTimestampMillis(System.currentTimeMillis()))
                .build();
    }

    private static boolean returnsSources(ShardWriteRequest request) {
        return request.getBatch().getWritesList().stream()
                .anyMatch(write -> write.getUpdate().hasReturnSource());
    }

    private ShardWriteResponse send(ShardWriteRequest request) {
        int shard = request.getShard().getShard();
        if (!returnsSources(request)) {
            return onLeader(shard, leader -> leader.write(request));
        }
        // Any batch may return the whole limit, so they take turns, and those past it are refused unapplied.
        returningSources.lock();
        try {
            DocumentLimits.checkReturnedSources(returnedSourceBytes.get());
            ShardWriteResponse response = onLeader(shard, leader -> leader.write(request));
            long bytes = response.getResult().getResultsList().stream()
                    .mapToLong(result -> result.getSource().size())
                    .sum();
            returnedSourceBytes.addAndGet(bytes);
            AnswerMemory.holdReturnedSources(bytes);
            return response;
        } finally {
            returningSources.unlock();
        }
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
