package dev.kindred.client;

import dev.kindred.client.bulk.WriteStream;
import dev.kindred.client.query.Queries;
import dev.kindred.client.query.Query;
import dev.kindred.client.query.Sort;
import dev.kindred.client.schema.Codec;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.DocumentsGrpc;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.FamiliesGrpc;
import dev.kindred.proto.v1.FamilyMember;
import dev.kindred.proto.v1.FamilyRequest;
import dev.kindred.proto.v1.GetRequest;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.SourceFilter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Writes and reads the descendants of a document. */
final class Families {
    /** The most children of one relation that the server returns for a member. */
    private static final int MAX_CHILDREN = 10_000;

    private Families() {}

    /** A generation waits for the one before, so that no child is written under a parent that failed. */
    static void writeDescendants(IndexTarget target, List<List<DocumentWrite>> generations) {
        Failures failures = new Failures();
        try (WriteStream<String> stream =
                new WriteStream<>(target::bulk, WriteStream.BatchSize.DEFAULT, failures::addIfFailed)) {
            for (List<DocumentWrite> generation : generations) {
                generation.forEach(write -> stream.add(write.getAddress().getId(), write));
                stream.flush();
                failures.report();
            }
        }
    }

    /**
     * A family is read from a searcher, so its shard is refreshed first. A get does that, as it needs only read rights.
     */
    static CompletableFuture<Optional<FamilyMember>> read(IndexTarget target, Class<?> type, DocumentAddress stored) {
        DocumentAddress top = stored.getRouting().isEmpty()
                ? stored.toBuilder().setRouting(stored.getId()).build()
                : stored;
        GetRequest refresh = GetRequest.newBuilder()
                .setAddress(top)
                .setRefresh(true)
                .setSource(SourceFilter.newBuilder().setOmit(true))
                .build();
        return target.call(DocumentsGrpc.getGetMethod(), refresh, RetryPolicy.FREELY)
                .thenCompose(refreshed -> readRefreshed(target, type, top));
    }

    /** Asks for the family in one call, and pages through a point in time if it is too large for that. */
    private static CompletableFuture<Optional<FamilyMember>> readRefreshed(
            IndexTarget target, Class<?> type, DocumentAddress top) {
        FamilyRequest request = FamilyRequest.newBuilder()
                .setAddress(top)
                .setDepth(depth(target.codec(), type))
                .setSize(MAX_CHILDREN)
                .build();
        Supplier<CompletableFuture<Optional<FamilyMember>>> inPages =
                () -> target.connection().inBackground(() -> readInPages(target, type, top));
        CompletableFuture<Optional<FamilyMember>> atOnce = Connection.recover(
                target.call(FamiliesGrpc.getGetFamilyMethod(), request, RetryPolicy.FREELY)
                        .thenApply(Optional::of),
                ErrorCode.DOCUMENT_NOT_FOUND,
                () -> CompletableFuture.completedFuture(Optional.empty()));
        return Connection.recover(
                atOnce.thenCompose(family -> family.map(Families::isWhole).orElse(true)
                        ? CompletableFuture.completedFuture(family)
                        : inPages.get()),
                ErrorCode.LIMIT_EXCEEDED,
                inPages);
    }

    private static int depth(Codec codec, Class<?> type) {
        return codec.heldClasses(type).stream()
                .mapToInt(child -> 1 + depth(codec, child))
                .max()
                .orElse(0);
    }

    private static boolean isWhole(FamilyMember member) {
        return member.getChildrenList().stream()
                .allMatch(children -> children.getMembersCount() == children.getTotal()
                        && children.getMembersList().stream().allMatch(Families::isWhole));
    }

    private static Optional<FamilyMember> readInPages(IndexTarget target, Class<?> type, DocumentAddress top) {
        IndexTarget shard = target.withRouting(top.getRouting());
        try (PointInTime pointInTime = new PointInTime(shard, shard.searched())) {
            return members(shard, pointInTime, type, Queries.ids(List.of(top.getId()))).stream()
                    .findFirst();
        }
    }

    /** The documents of a class that match, in the order of their writes, each with its descendants. */
    private static List<FamilyMember> members(IndexTarget target, PointInTime pointInTime, Class<?> type, Query query) {
        Codec codec = target.codec();
        Map<String, Map<String, List<FamilyMember>>> byRelationAndParent = new HashMap<>();
        for (Class<?> child : codec.heldClasses(type)) {
            byRelationAndParent.put(
                    codec.relation(child),
                    members(target, pointInTime, child, Queries.hasParent(type, query)).stream()
                            .collect(Collectors.groupingBy(
                                    member -> codec.parentId(member.getSource()).orElseThrow())));
        }
        SearchRequest search = SearchRequest.newBuilder()
                .setQuery(target.only(type, query).toProto(codec))
                .addSort(Sort.by("_seq_no").toProto(codec))
                .build();
        return pointInTime
                .pages(search, PointInTime.PAGE_SIZE, () -> {})
                .flatMap(page -> page.getHitsList().stream())
                .map(hit -> {
                    FamilyMember.Builder member = FamilyMember.newBuilder().setSource(hit.getSource());
                    member.getAddressBuilder().setId(hit.getId());
                    byRelationAndParent.forEach((relation, byParent) -> member.addChildrenBuilder()
                            .setRelation(relation)
                            .addAllMembers(byParent.getOrDefault(hit.getId(), List.of())));
                    return member.build();
                })
                .toList();
    }
}
