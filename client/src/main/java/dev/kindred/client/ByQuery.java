package dev.kindred.client;

import dev.kindred.client.bulk.WriteStream;
import dev.kindred.client.query.Query;
import dev.kindred.client.schema.Changes;
import dev.kindred.proto.v1.DeleteByQueryRequest;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.RefreshPolicy;
import dev.kindred.proto.v1.ReindexGrpc;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.WriteResult;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;

/** Changes all the documents that a query matched at one moment. */
final class ByQuery {
    private ByQuery() {}

    static CompletableFuture<Long> delete(IndexTarget target, Query query) {
        DeleteByQueryRequest.Builder request = DeleteByQueryRequest.newBuilder();
        request.getScopeBuilder()
                .setTarget(target.searched())
                .setQuery(query.toProto(target.codec()))
                .setRefresh(target.refresh() != RefreshPolicy.REFRESH_LATER);
        return target.call(ReindexGrpc.getDeleteByQueryMethod(), request.build(), RetryPolicy.NEVER)
                .thenApply(response -> {
                    Failures failures = new Failures();
                    response.getFailuresList()
                            .forEach(result ->
                                    failures.addIfFailed(result.getAddress().getId(), result));
                    failures.report();
                    return response.getDeleted();
                });
    }

    /** It runs in the client, since the server's scripts cannot assign lists or objects, nor change a parent. */
    static CompletableFuture<Long> update(IndexTarget target, Class<?> type, Query query, Changes changes) {
        DocumentWrite template = target.codec()
                .update(
                        type,
                        changes,
                        target.place().toBuilder().setRouting("own").build());
        SearchRequest.Builder search = SearchRequest.newBuilder().setQuery(query.toProto(target.codec()));
        search.getFetchBuilder().getSourceBuilder().setOmit(true);
        return target.connection().inBackground(() -> updateAll(target, search.build(), template));
    }

    private static long updateAll(IndexTarget target, SearchRequest search, DocumentWrite template) {
        boolean staysInPlace = !template.getAddress().getRouting().isEmpty();
        AtomicLong updated = new AtomicLong();
        Failures failures = new Failures();
        BiConsumer<String, WriteResult> tally = (id, result) -> {
            if (!result.hasFailure()) {
                updated.incrementAndGet();
            } else if (result.getFailure().getCode() != ErrorCode.DOCUMENT_NOT_FOUND) {
                failures.add(Failures.of(id, result));
            }
        };
        try (PointInTime pointInTime = new PointInTime(target, target.searched());
                WriteStream<String> stream = new WriteStream<>(target::bulk, WriteStream.BatchSize.DEFAULT, tally)) {
            pointInTime
                    .pages(search, PointInTime.PAGE_SIZE, () -> {})
                    .flatMap(page -> page.getHitsList().stream())
                    .forEach(hit -> {
                        DocumentWrite.Builder write = template.toBuilder();
                        write.getAddressBuilder()
                                .setIndex(hit.getIndex())
                                .setId(hit.getId())
                                .setRouting(staysInPlace ? hit.getRouting() : "");
                        stream.add(hit.getId(), write.build());
                    });
        }
        failures.report();
        return updated.get();
    }
}
