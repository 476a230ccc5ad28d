package dev.kindred.coordinator.reindex;

import com.google.common.collect.Lists;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.v1.BulkRequest;
import dev.kindred.proto.v1.ByQueryResponse;
import dev.kindred.proto.v1.ByQueryScope;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.DocumentsGrpc;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Failure;
import dev.kindred.proto.v1.GetResult;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.IndicesGrpc;
import dev.kindred.proto.v1.MultiGetRequest;
import dev.kindred.proto.v1.RefreshRequest;
import dev.kindred.proto.v1.WriteOutcome;
import dev.kindred.proto.v1.WriteResult;
import dev.kindred.runtime.time.BoundedWait;
import io.grpc.Channel;
import io.grpc.Context;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Sends the writes of one by-query request, and counts their results. */
final class ByQueryWriter {
    private static final int RETRY_BATCH_SIZE = 1_000;
    private static final int MAX_OVERLOAD_RETRIES = 8;
    private static final long FIRST_BACKOFF_MILLIS = 100;

    /** Deletes that {@code restrict} refused wait for the end, since the children may be among the matches too. */
    private static final int MAX_POSTPONED_DELETES = 100_000;

    private static final int MAX_REPORTED_FAILURES = 10_000;

    private final Channel api;
    private final ByQueryScope scope;
    private final Set<String> cascading;
    private final ByQueryResponse.Builder tally;
    private final Set<String> writtenIndices = new HashSet<>();
    private List<DocumentWrite> postponed = new ArrayList<>();

    ByQueryWriter(Channel api, ByQueryScope scope, Set<String> cascading, ByQueryResponse.Builder tally) {
        this.cascading = cascading;
        this.api = api;
        this.scope = scope;
        this.tally = tally;
    }

    void write(List<DocumentWrite> writes) {
        write(writes, true);
    }

    /** The writes that count towards {@code max_docs}. */
    long accepted() {
        return tally.getCreated() + tally.getUpdated() + tally.getDeleted() + postponed.size();
    }

    void finish() {
        retryPostponed();
        if (scope.getRefresh() && !writtenIndices.isEmpty()) {
            IndicesGrpc.newBlockingStub(api)
                    .refresh(RefreshRequest.newBuilder()
                            .setIndices(IndexSelector.newBuilder().addAllNames(writtenIndices))
                            .build());
        }
    }

    /** Fails at once if the call is cancelled meanwhile. */
    static void pause(long millis) {
        CountDownLatch cancelled = new CountDownLatch(1);
        Context.CancellationListener listener = context -> cancelled.countDown();
        Context.current().addListener(listener, Runnable::run);
        if (Uninterruptibles.awaitUninterruptibly(cancelled, millis, TimeUnit.MILLISECONDS)) {
            BoundedWait.checkCaller();
        }
        Context.current().removeListener(listener);
    }

    /** Each pass can free one more generation of parents. When one frees none, the last pass reports the rest. */
    private void retryPostponed() {
        boolean mayPostpone = true;
        while (!postponed.isEmpty()) {
            List<DocumentWrite> waiting = postponed;
            postponed = new ArrayList<>();
            for (List<DocumentWrite> part : Lists.partition(waiting, RETRY_BATCH_SIZE)) {
                write(part, mayPostpone);
            }
            mayPostpone = postponed.size() < waiting.size();
        }
    }

    private void write(List<DocumentWrite> all, boolean mayPostpone) {
        List<DocumentWrite> writes = all;
        for (int attempt = 0; !writes.isEmpty(); attempt++) {
            List<WriteResult> results = send(writes);
            List<DocumentWrite> refused = new ArrayList<>();
            List<WriteResult> staleDeletes = new ArrayList<>();
            for (int i = 0; i < writes.size(); i++) {
                DocumentWrite write = writes.get(i);
                ErrorCode code = results.get(i).getFailure().getCode();
                if (code == ErrorCode.OVERLOADED && attempt < MAX_OVERLOAD_RETRIES) {
                    refused.add(write);
                } else if (write.hasDelete()
                        && code == ErrorCode.VERSION_CONFLICT
                        && cascading.contains(write.getAddress().getIndex())) {
                    staleDeletes.add(results.get(i));
                } else if (write.hasDelete()
                        && code == ErrorCode.HAS_CHILDREN
                        && mayPostpone
                        && postponed.size() < MAX_POSTPONED_DELETES) {
                    postponed.add(write);
                } else {
                    count(results.get(i));
                }
            }
            countStaleDeletes(staleDeletes);
            if (!refused.isEmpty()) {
                tally.setRetries(tally.getRetries() + 1);
                pause(FIRST_BACKOFF_MILLIS << attempt);
            }
            writes = refused;
        }
    }

    private List<WriteResult> send(List<DocumentWrite> writes) {
        DocumentsGrpc.DocumentsBlockingStub documents = DocumentsGrpc.newBlockingStub(api);
        if (scope.hasBatchTimeoutMillis()) {
            documents = documents.withDeadlineAfter(scope.getBatchTimeoutMillis(), TimeUnit.MILLISECONDS);
        }
        try {
            return documents
                    .bulk(BulkRequest.newBuilder()
                            .addAllWrites(writes)
                            .setRequiredCopies(scope.getRequiredCopies())
                            .build())
                    .getResultsList();
        } catch (StatusRuntimeException e) {
            BoundedWait.checkCaller();
            Failure failure = Statuses.toException(e).failure();
            if (failure.getCode() != ErrorCode.TIMED_OUT) {
                throw e;
            }
            // The caller still gets the count of what earlier batches did.
            return Lists.transform(
                    writes,
                    write -> WriteResult.newBuilder()
                            .setAddress(write.getAddress())
                            .setFailure(failure)
                            .build());
        }
    }

    /** Where deletes cascade, a missing match was deleted with its parent. It counts as deleted, not as a conflict. */
    private void countStaleDeletes(List<WriteResult> conflicts) {
        if (conflicts.isEmpty()) {
            return;
        }
        MultiGetRequest.Builder gets = MultiGetRequest.newBuilder();
        conflicts.forEach(conflict -> gets.addGetsBuilder()
                .setAddress(conflict.getAddress())
                .getSourceBuilder()
                .setOmit(true));
        List<GetResult> now =
                DocumentsGrpc.newBlockingStub(api).multiGet(gets.build()).getResultsList();
        for (int i = 0; i < conflicts.size(); i++) {
            boolean gone = !now.get(i).getFound() && !now.get(i).hasFailure();
            count(
                    gone
                            ? conflicts.get(i).toBuilder()
                                    .clearFailure()
                                    .setOutcome(WriteOutcome.WRITE_DELETED)
                                    .build()
                            : conflicts.get(i));
        }
    }

    private void count(WriteResult result) {
        switch (result.getOutcome()) {
            case WRITE_FAILED -> countFailure(result);
            case WRITE_CREATED -> tally.setCreated(tally.getCreated() + 1);
            case WRITE_DELETED, WRITE_NOT_FOUND -> tally.setDeleted(tally.getDeleted() + 1);
            case WRITE_UPDATED, WRITE_NOOP, UNRECOGNIZED -> tally.setUpdated(tally.getUpdated() + 1);
        }
        if (!result.hasFailure()) {
            writtenIndices.add(result.getAddress().getIndex());
        }
    }

    private void countFailure(WriteResult result) {
        ErrorCode code = result.getFailure().getCode();
        boolean conflict = code == ErrorCode.VERSION_CONFLICT || code == ErrorCode.HAS_CHILDREN;
        tally.setVersionConflicts(tally.getVersionConflicts() + (conflict ? 1 : 0));
        if (!conflict || !scope.getProceedOnConflict()) {
            fail(result);
        }
    }

    void fail(WriteResult result) {
        if (tally.getFailuresCount() < MAX_REPORTED_FAILURES) {
            tally.addFailures(result);
        }
    }
}
