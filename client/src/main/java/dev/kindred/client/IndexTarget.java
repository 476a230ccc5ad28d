package dev.kindred.client;

import dev.kindred.client.errors.KindredClientException;
import dev.kindred.client.query.Queries;
import dev.kindred.client.query.Query;
import dev.kindred.client.schema.Codec;
import dev.kindred.client.schema.Schema;
import dev.kindred.proto.v1.BulkRequest;
import dev.kindred.proto.v1.BulkResponse;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.DocumentsGrpc;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Failure;
import dev.kindred.proto.v1.GetIndicesRequest;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.IndicesGrpc;
import dev.kindred.proto.v1.RefreshPolicy;
import dev.kindred.proto.v1.SearchTarget;
import dev.kindred.proto.v1.WriteRequest;
import dev.kindred.proto.v1.WriteResult;
import io.grpc.MethodDescriptor;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * An index, and the options of the calls made on it.
 *
 * @param seen whether the index is known to exist; shared by all views of it
 * @param routing empty leaves placement to the server
 */
record IndexTarget(
        Connection connection,
        String index,
        Schema schema,
        AtomicBoolean seen,
        Duration timeout,
        RefreshPolicy refresh,
        String routing) {
    IndexTarget withTimeout(Duration time) {
        return new IndexTarget(connection, index, schema, seen, Connection.positive(time), refresh, routing);
    }

    IndexTarget withRefresh() {
        return new IndexTarget(connection, index, schema, seen, timeout, RefreshPolicy.REFRESH_WAIT, routing);
    }

    IndexTarget withRouting(String key) {
        return new IndexTarget(connection, index, schema, seen, timeout, refresh, key);
    }

    Codec codec() {
        return schema.codec();
    }

    <Q, R> CompletableFuture<R> call(MethodDescriptor<Q, R> method, Q request, RetryPolicy retryPolicy) {
        return connection.call(method, request, retryPolicy, timeout);
    }

    IndexSelector selector() {
        return IndexSelector.newBuilder().addNames(index).build();
    }

    SearchTarget searched() {
        return SearchTarget.newBuilder()
                .setIndices(selector())
                .addAllRouting(routing.isEmpty() ? List.of() : List.of(routing))
                .build();
    }

    DocumentAddress place() {
        return DocumentAddress.newBuilder().setIndex(index).setRouting(routing).build();
    }

    DocumentAddress address(Object id) {
        return place().toBuilder().setId(codec().id(id)).build();
    }

    /** The matches that are of one class. */
    Query only(Class<?> type, Query query) {
        return codec().joinField()
                .<Query>map(join -> Queries.bool().must(query).filter(Queries.term(join, codec().relation(type))))
                .orElse(query);
    }

    CompletableFuture<Boolean> exists() {
        GetIndicesRequest request = GetIndicesRequest.newBuilder()
                .setIndices(selector().toBuilder().setIgnoreUnavailable(true))
                .build();
        return call(IndicesGrpc.getGetIndicesMethod(), request, RetryPolicy.FREELY)
                .thenApply(found -> {
                    seen.set(found.getIndicesCount() > 0);
                    return found.getIndicesCount() > 0;
                });
    }

    /** A write to a missing index would create it with no join field, which cannot be mended afterwards. */
    CompletableFuture<IndexTarget> existing() {
        if (seen.get()) {
            return CompletableFuture.completedFuture(this);
        }
        return exists().thenApply(exists -> {
            if (!exists) {
                throw KindredClientException.of(
                        ErrorCode.INDEX_NOT_FOUND,
                        "no such index [" + index + "]; call createIfAbsent before writing",
                        null);
            }
            return this;
        });
    }

    /** Every write of the SDK has an id, so one with no condition leaves the same document however often it applies. */
    CompletableFuture<WriteResult> write(DocumentWrite write) {
        RetryPolicy retryPolicy = write.hasCondition() || write.getIndex().getCreateOnly()
                ? RetryPolicy.DISTRUSTING_CONFLICTS
                : RetryPolicy.FREELY;
        WriteRequest request =
                WriteRequest.newBuilder().setWrite(write).setRefresh(refresh).build();
        return existing().thenCompose(target -> call(DocumentsGrpc.getWriteMethod(), request, retryPolicy));
    }

    /** Takes writes with no condition. A failure of the whole call becomes that of each write. */
    BulkResponse bulk(BulkRequest request) {
        try {
            return Connection.await(existing()
                    .thenCompose(target -> call(
                            DocumentsGrpc.getBulkMethod(),
                            request.toBuilder().setRefresh(refresh).build(),
                            RetryPolicy.FREELY)));
        } catch (KindredClientException e) {
            WriteResult failed = WriteResult.newBuilder()
                    .setFailure(Failure.newBuilder().setCode(e.code()).setReason(String.valueOf(e.getMessage())))
                    .build();
            return BulkResponse.newBuilder()
                    .addAllResults(Collections.nCopies(request.getWritesCount(), failed))
                    .build();
        }
    }
}
