package dev.kindred.coordinator.security;

import static dev.kindred.proto.v1.Right.RIGHT_READ;
import static dev.kindred.proto.v1.Right.RIGHT_WRITE;

import dev.kindred.proto.v1.BulkRequest;
import dev.kindred.proto.v1.BulkResponse;
import dev.kindred.proto.v1.ByQueryScope;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.DocumentsGrpc;
import dev.kindred.proto.v1.FamiliesGrpc;
import dev.kindred.proto.v1.GetRequest;
import dev.kindred.proto.v1.GetResult;
import dev.kindred.proto.v1.MultiGetRequest;
import dev.kindred.proto.v1.MultiGetResponse;
import dev.kindred.proto.v1.ReindexGrpc;
import dev.kindred.proto.v1.Right;
import dev.kindred.proto.v1.WriteResult;
import java.util.HashSet;
import java.util.Set;

/** The rights needed to read and write documents, one by one or by query. */
final class DocumentRights {
    private DocumentRights() {}

    static void addTo(RpcPermissions rules) {
        rules.check(
                DocumentsGrpc.getWriteMethod(),
                (access, request) -> access.require(
                        RIGHT_WRITE, request.getWrite().getAddress().getIndex()));
        rules.check(
                DocumentsGrpc.getGetMethod(),
                (access, request) ->
                        access.require(RIGHT_READ, request.getAddress().getIndex()));
        rules.check(
                FamiliesGrpc.getGetFamilyMethod(),
                (access, request) ->
                        access.require(RIGHT_READ, request.getAddress().getIndex()));
        rules.check(
                FamiliesGrpc.getCheckJoinsMethod(),
                (access, request) -> access.require(RIGHT_READ, request.getIndex()));
        rules.add(DocumentsGrpc.getBulkMethod(), DocumentRights::bulk);
        rules.add(DocumentsGrpc.getMultiGetMethod(), DocumentRights::multiGet);

        rules.check(
                ReindexGrpc.getDeleteByQueryMethod(),
                (access, request) -> requireScope(access, RIGHT_WRITE, request.getScope()));
        rules.check(
                ReindexGrpc.getUpdateByQueryMethod(),
                (access, request) -> requireScope(access, RIGHT_WRITE, request.getScope()));
        rules.check(ReindexGrpc.getReindexMethod(), (access, request) -> {
            requireScope(access, RIGHT_READ, request.getScope());
            access.require(RIGHT_WRITE, request.getDestination().getIndex());
        });
    }

    private static Permit<BulkRequest, BulkResponse> bulk(Access access, BulkRequest request) {
        Set<String> writable = new HashSet<>();
        ItemPermits<DocumentWrite> writes = new ItemPermits<>(request.getWritesList(), write -> {
            String index = write.getAddress().getIndex();
            if (!writable.contains(index)) {
                access.require(RIGHT_WRITE, index);
                writable.add(index);
            }
            return write;
        });
        if (!writes.anyRefused()) {
            return Permit.of(request);
        }
        return new Permit<>(
                request.toBuilder().clearWrites().addAllWrites(writes.allowed()).build(),
                response -> response.toBuilder()
                        .setErrors(true)
                        .clearResults()
                        .addAllResults(writes.merge(
                                response.getResultsList(),
                                (write, failure) -> WriteResult.newBuilder()
                                        .setAddress(write.getAddress())
                                        .setFailure(failure)
                                        .build()))
                        .build());
    }

    private static Permit<MultiGetRequest, MultiGetResponse> multiGet(Access access, MultiGetRequest request) {
        ItemPermits<GetRequest> gets = new ItemPermits<>(request.getGetsList(), get -> {
            access.require(RIGHT_READ, get.getAddress().getIndex());
            return get;
        });
        return new Permit<>(
                request.toBuilder().clearGets().addAllGets(gets.allowed()).build(),
                response -> response.toBuilder()
                        .clearResults()
                        .addAllResults(gets.merge(
                                response.getResultsList(),
                                (get, failure) -> GetResult.newBuilder()
                                        .setAddress(get.getAddress())
                                        .setFailure(failure)
                                        .build()))
                        .build());
    }

    private static void requireScope(Access access, Right right, ByQueryScope scope) {
        access.requireAll(right, scope.getTarget().getIndices());
        access.requireLookups(scope);
    }
}
