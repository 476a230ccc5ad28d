package dev.kindred.coordinator.documents;

import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.coordinator.memory.AnswerMemory;
import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.documents.DocumentLimits;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.BulkRequest;
import dev.kindred.proto.v1.BulkResponse;
import dev.kindred.proto.v1.DocumentsGrpc;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.GetRequest;
import dev.kindred.proto.v1.GetResult;
import dev.kindred.proto.v1.MultiGetRequest;
import dev.kindred.proto.v1.MultiGetResponse;
import dev.kindred.proto.v1.WriteRequest;
import dev.kindred.proto.v1.WriteResult;
import io.grpc.stub.StreamObserver;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** The public Documents service. A lone write or get takes the path of a bulk of one. */
public final class DocumentsService extends DocumentsGrpc.DocumentsImplBase {
    private final Cluster cluster;
    private final KeyClaims claims = new KeyClaims();
    private final RequestIds requestIds = new RequestIds();
    private final Writes writes;
    private final AnswerMemory memory;

    public DocumentsService(Cluster cluster, AnswerMemory memory) {
        this.memory = memory;
        this.cluster = cluster;
        this.writes = new Writes(cluster, claims, requestIds);
    }

    @Override
    public void write(WriteRequest request, StreamObserver<WriteResult> observer) {
        WriteResult result = writes.run(List.of(request.getWrite()), request.getRefresh(), request.getRequiredCopies())
                .getFirst();
        if (result.hasFailure()) {
            throw new KindredException(result.getFailure());
        }
        Replies.reply(observer, result);
    }

    @Override
    public void bulk(BulkRequest request, StreamObserver<BulkResponse> observer) {
        long startNanos = System.nanoTime();
        if (request.getWritesCount() == 0) {
            throw KindredException.illegalArgument("the bulk has no actions");
        }
        DocumentLimits.checkBulkSize(request.getWritesCount());
        List<WriteResult> results =
                writes.run(request.getWritesList(), request.getRefresh(), request.getRequiredCopies());
        Replies.reply(
                observer,
                BulkResponse.newBuilder()
                        .addAllResults(results)
                        .setErrors(results.stream().anyMatch(WriteResult::hasFailure))
                        .setTookMillis(TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos))
                        .build());
    }

    @Override
    public void get(GetRequest request, StreamObserver<GetResult> observer) {
        try (AnswerMemory.Lease lease = memory.lease()) {
            GetResult result = new Gets(cluster, claims, requestIds, lease, List.of(request))
                    .run()
                    .getFirst();
            if (result.hasFailure()) {
                throw new KindredException(result.getFailure());
            }
            Replies.reply(observer, result);
        }
    }

    @Override
    public void multiGet(MultiGetRequest request, StreamObserver<MultiGetResponse> observer) {
        if (request.getGetsCount() == 0) {
            throw KindredException.illegalArgument("the multi-get names no documents");
        }
        if (request.getGetsCount() > DocumentLimits.MAX_MULTI_GETS) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "a multi-get may name at most " + DocumentLimits.MAX_MULTI_GETS + " documents");
        }
        try (AnswerMemory.Lease lease = memory.lease()) {
            List<GetResult> results = new Gets(cluster, claims, requestIds, lease, request.getGetsList()).run();
            Replies.reply(
                    observer,
                    MultiGetResponse.newBuilder().addAllResults(results).build());
        }
    }
}
