package dev.kindred.coordinator.documents;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.coordinator.memory.AnswerMemory;
import dev.kindred.proto.documents.DocumentLimits;
import dev.kindred.proto.documents.DocumentRules;
import dev.kindred.proto.documents.VersionConflicts;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.FoundDocument;
import dev.kindred.proto.internal.ReadDetail;
import dev.kindred.proto.internal.ShardReadRequest;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.GetRequest;
import dev.kindred.proto.v1.GetResult;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.catalog.DocumentTarget;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.runtime.threads.Outcome;
import dev.kindred.runtime.threads.Scatter;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.source.SourceFilters;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads the documents of one request by id. In an index with relations, one with no routing is sought on every shard. */
final class Gets {
    private final Cluster cluster;
    private final KeyClaims claims;
    private final RequestIds requestIds;
    private final AnswerMemory.Lease memory;

    private long sourceBytes;
    private final GetResult[] results;
    private final List<GetRequest> requests;

    /** One get, with its address resolved. */
    private record Item(int position, GetRequest request, DocumentAddress address) {
        Key key() {
            return new Key(address.getType(), address.getId());
        }
    }

    /** Gets that can share their calls. */
    private record Group(IndexMetadata index, ShardReadRequest options) {}

    Gets(
            Cluster cluster,
            KeyClaims claims,
            RequestIds requestIds,
            AnswerMemory.Lease memory,
            List<GetRequest> requests) {
        this.memory = memory;
        this.cluster = cluster;
        this.claims = claims;
        this.requestIds = requestIds;
        this.requests = requests;
        this.results = new GetResult[requests.size()];
    }

    /** One result for each get, in order. */
    List<GetResult> run() {
        Catalog catalog = cluster.state().catalog();
        Map<Group, List<Item>> groups = new LinkedHashMap<>();
        for (int position = 0; position < requests.size(); position++) {
            GetRequest request = requests.get(position);
            try {
                DocumentRules.checkAddress(request.getAddress(), true);
                DocumentTarget target = catalog.readTarget(request.getAddress().getIndex());
                Item item = new Item(position, request, resolve(request.getAddress(), target));

                Group group = new Group(
                        target.index(), optionsOf(request, target.index().schema()));
                groups.computeIfAbsent(group, added -> new ArrayList<>()).add(item);
            } catch (KindredException e) {
                fail(new Item(position, request, request.getAddress()), e);
            }
        }
        groups.forEach(this::read);
        return Arrays.asList(results);
    }

    private static DocumentAddress resolve(DocumentAddress requested, DocumentTarget target) {
        IndexSchema schema = target.index().schema();
        DocumentAddress address = Addresses.resolve(requested, target).toBuilder()
                .setType(schema.resolveType(requested.getType()))
                .build();
        if (address.getRouting().isEmpty() && schema.relations().isEmpty()) {
            Addresses.checkRoutingOptional(schema, address);
        }
        return address;
    }

    private static ShardReadRequest optionsOf(GetRequest request, IndexSchema schema) {
        boolean brief = request.getSource().getOmit() && !schema.isTyped() && request.getStoredFieldsCount() == 0;
        return ShardReadRequest.newBuilder()
                .setDetail(brief ? ReadDetail.READ_LOCATION : ReadDetail.READ_SOURCE)
                .setRefresh(request.getRefresh())
                .setForGet(true)
                .setAsSearched(request.getAsSearched())
                .addAllStoredFields(request.getStoredFieldsList())
                .build();
    }

    private void read(Group group, List<Item> items) {
        Map<Integer, Set<Key>> keys = new HashMap<>();
        Set<Key> sought = new HashSet<>();
        for (Item item : items) {
            int shard = namedShard(item, group.index);
            (shard < 0 ? sought : keys.computeIfAbsent(shard, added -> new HashSet<>())).add(item.key());
        }
        for (int shard = 0; shard < group.index.shardCount() && !sought.isEmpty(); shard++) {
            keys.computeIfAbsent(shard, added -> new HashSet<>()).addAll(sought);
        }
        IndexShards shards = new IndexShards(cluster, group.index, requestIds);
        List<Integer> asked = List.copyOf(keys.keySet());
        Supplier<List<Outcome<List<LocatedDocument>>>> ask = () -> Scatter.each(
                asked,
                shard -> shards.read(
                        shard, List.copyOf(keys.getOrDefault(shard, Set.of())), group.options, memory::holdAnswer));
        // A document that is being moved could be seen on both of its shards, or on neither.
        List<Outcome<List<LocatedDocument>>> answers =
                sought.isEmpty() ? ask.get() : claims.holding(group.index.uuid(), Set.of(), sought, ask);

        ListMultimap<Key, LocatedDocument> stored = ArrayListMultimap.create();
        Map<Integer, KindredException> failures = new HashMap<>();
        for (int i = 0; i < asked.size(); i++) {
            switch (answers.get(i)) {
                case Outcome.Success<List<LocatedDocument>> found ->
                    found.value().forEach(document -> stored.put(document.key(), document));
                case Outcome.Failed<List<LocatedDocument>> failed -> failures.put(asked.get(i), failed.failure());
            }
        }
        Set<Key> answered = new HashSet<>();
        for (Item item : items) {
            try {
                LocatedDocument document = choose(item, group.index, stored.get(item.key()), failures);
                if (document != null && !answered.add(item.key())) {
                    // It was read once, but is sent as often as it is named.
                    memory.holdAnswer(document.found());
                }

                results[item.position] = resultOf(item, document, group.index.schema());
            } catch (KindredException e) {
                fail(item, e);
            }
        }
    }

    /** -1 if the document may be on any shard. */
    private static int namedShard(Item item, IndexMetadata index) {
        if (!item.address.getRouting().isEmpty()) {
            return index.shardOf(item.address.getRouting());
        }
        return index.shardCount() == 1 || index.schema().relations().isEmpty()
                ? index.shardOf(item.address.getId())
                : -1;
    }

    private static @Nullable LocatedDocument choose(
            Item item, IndexMetadata index, List<LocatedDocument> stored, Map<Integer, KindredException> failures) {
        int shard = namedShard(item, index);
        LocatedDocument document = LocatedDocument.only(
                stored.stream()
                        .filter(found -> shard < 0 || found.shard() == shard)
                        .toList(),
                item.address.getParent(),
                index);
        // A shard that is down matters only to a document that was not found elsewhere.
        KindredException failure = shard < 0 ? Iterables.getFirst(failures.values(), null) : failures.get(shard);
        if (document == null && failure != null) {
            throw failure;
        }
        return document;
    }

    private GetResult resultOf(Item item, @Nullable LocatedDocument document, IndexSchema schema) {
        if (document == null) {
            return GetResult.newBuilder().setAddress(item.address).build();
        }
        FoundDocument found = document.found();
        if (item.request.hasVersion() && item.request.getVersion() != found.getVersion()) {
            throw VersionConflicts.version(
                    item.address.getId(), found.getVersion(), "different than", item.request.getVersion());
        }
        GetResult.Builder result = GetResult.newBuilder()
                .setAddress(item.address.toBuilder()
                        .setRouting(found.getRouting())
                        .setParent(schema.relations().areTypes() ? found.getParent() : ""))
                .setFound(true)
                .setVersion(found.getVersion())
                .setStamp(document.stamp())
                .addAllFields(found.getFieldsList());
        SourceFilters filter = SourceFilters.of(item.request.getSource());
        if (!filter.omitsSource() && !found.getSource().isEmpty()) {

            DocumentLimits.checkReturnedSources(sourceBytes);
            result.setSource(filter.apply(found.getSource()));
            sourceBytes += result.getSource().size();
        }
        return result.build();
    }

    private void fail(Item item, KindredException cause) {
        results[item.position] = GetResult.newBuilder()
                .setAddress(item.address)
                .setFailure(cause.inIndex(item.address.getIndex()).failure())
                .build();
    }
}
