package dev.kindred.coordinator.reindex;

import com.google.common.collect.Lists;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.coordinator.cluster.Patience;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.BulkRequest;
import dev.kindred.proto.v1.ByQueryResponse;
import dev.kindred.proto.v1.ByQueryScope;
import dev.kindred.proto.v1.ClearScrollRequest;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.DocumentsGrpc;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.FetchOptions;
import dev.kindred.proto.v1.GetResult;
import dev.kindred.proto.v1.Hit;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.IndicesGrpc;
import dev.kindred.proto.v1.MultiGetRequest;
import dev.kindred.proto.v1.RefreshRequest;
import dev.kindred.proto.v1.ScrollRequest;
import dev.kindred.proto.v1.SearchGrpc;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.SearchResponse;
import dev.kindred.proto.v1.Sort;
import dev.kindred.proto.v1.SourceFilter;
import dev.kindred.proto.v1.WriteOutcome;
import dev.kindred.proto.v1.WriteResult;
import io.grpc.Channel;
import io.grpc.Context;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Scrolls through the matches of a query and writes something for each, a batch at a time. */
final class ByQueryRun {
    private static final Logger LOG = LoggerFactory.getLogger(ByQueryRun.class);

    private static final int DEFAULT_BATCH_SIZE = 1_000;
    private static final long DEFAULT_KEEP_ALIVE_MILLIS = 300_000;
    private static final int MAX_BULK_BYTES = 8 << 20;
    private static final int MAX_OVERLOAD_RETRIES = 8;
    private static final long FIRST_BACKOFF_MILLIS = 100;

    /** Deletes that {@code restrict} refused wait for the end, since the children may be among the matches too. */
    private static final int MAX_POSTPONED_DELETES = 100_000;

    private static final int MAX_REPORTED_FAILURES = 10_000;

    private final Channel api;
    private final ByQueryScope scope;
    private final long maxDocs;
    private final ByQueryResponse.Builder tally = ByQueryResponse.newBuilder();
    private final Set<String> writtenIndices = new HashSet<>();
    private List<DocumentWrite> postponed = new ArrayList<>();

    ByQueryRun(Channel api, ByQueryScope scope) {
        if ((scope.hasMaxDocs() && scope.getMaxDocs() < 1) || (scope.hasBatchSize() && scope.getBatchSize() < 1)) {
            throw KindredException.illegalArgument("[max_docs] and the size of a batch must be at least 1");
        }
        if (!(scope.getDocumentsPerSecond() >= 0)) {
            throw KindredException.illegalArgument("[requests_per_second] must be above 0");
        }
        this.api = api;
        this.scope = scope;
        this.maxDocs = scope.hasMaxDocs() ? scope.getMaxDocs() : Long.MAX_VALUE;
    }

    static DocumentAddress addressOf(Hit hit) {
        return DocumentAddress.newBuilder()
                .setIndex(hit.getIndex())
                .setType(hit.getType())
                .setId(hit.getId())
                .setRouting(hit.getRouting())
                .setParent(hit.getParent())
                .build();
    }

    /** @param source the part of each hit's source that the writes need */
    ByQueryResponse run(SourceFilter source, Function<Hit, DocumentWrite> toWrite) {
        long startNanos = System.nanoTime();
        SearchGrpc.SearchBlockingStub search = SearchGrpc.newBlockingStub(api);
        SearchResponse page = search.search(firstPage(source));
        String scrollId = page.getScrollId();
        try {
            tally.setTotal(Math.min(maxDocs, page.getHits().getTotal().getValue()));
            while (page.getHits().getHitsCount() > 0) {
                long batchStartNanos = System.nanoTime();
                tally.setBatches(tally.getBatches() + 1);
                writeHits(page.getHits().getHitsList(), toWrite);
                if (tally.getFailuresCount() > 0 || remaining() == 0) {
                    break;
                }
                long pauseMillis = pauseAfter(page.getHits().getHitsCount(), batchStartNanos);
                page = search.scroll(ScrollRequest.newBuilder()
                        .setScrollId(scrollId)
                        .setKeepAliveMillis(keepAliveMillis() + pauseMillis)
                        .build());
                scrollId = page.getScrollId().isEmpty() ? scrollId : page.getScrollId();
                if (page.getHits().getHitsCount() > 0) {
                    tally.setThrottledMillis(tally.getThrottledMillis() + pauseMillis);
                    pause(pauseMillis);
                }
            }
        } finally {
            clearScroll(scrollId);
        }
        retryPostponed();
        if (scope.getRefresh() && !writtenIndices.isEmpty()) {
            IndicesGrpc.newBlockingStub(api)
                    .refresh(RefreshRequest.newBuilder()
                            .setIndices(IndexSelector.newBuilder().addAllNames(writtenIndices))
                            .build());
        }
        return tally.setTookMillis(TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos))
                .build();
    }

    private SearchRequest firstPage(SourceFilter source) {
        int batchSize = scope.hasBatchSize() ? scope.getBatchSize() : DEFAULT_BATCH_SIZE;
        SearchRequest.Builder request = SearchRequest.newBuilder()
                .setTarget(scope.getTarget())
                .setSize(scope.getProceedOnConflict() ? batchSize : (int) Math.min(batchSize, maxDocs))
                .addAllSort(
                        scope.getSortCount() > 0
                                ? scope.getSortList()
                                : List.of(Sort.newBuilder().setField("_doc").build()))
                .setTrackTotalHits(Integer.MAX_VALUE)
                .setAllowPartialResults(false)
                .setScrollKeepAliveMillis(keepAliveMillis())
                .setFetch(FetchOptions.newBuilder()
                        .setSource(source)
                        .setVersion(true)
                        .setSeqNoPrimaryTerm(true));
        if (scope.hasQuery()) {
            request.setQuery(scope.getQuery());
        }
        if (scope.hasSlice()) {
            request.setSlice(scope.getSlice());
        }
        return request.build();
    }

    private void writeHits(List<Hit> hits, Function<Hit, DocumentWrite> toWrite) {
        Iterator<Hit> next = hits.iterator();
        while (next.hasNext() && remaining() > 0) {
            List<DocumentWrite> writes = new ArrayList<>();
            long bytes = 0;
            while (next.hasNext() && writes.size() < remaining() && bytes < MAX_BULK_BYTES) {
                Hit hit = next.next();
                try {
                    writes.add(toWrite.apply(hit));
                    bytes += writes.getLast().getSerializedSize();
                } catch (KindredException e) {
                    fail(WriteResult.newBuilder()
                            .setAddress(addressOf(hit))
                            .setFailure(e.failure())
                            .build());
                }
            }
            write(writes, true);
        }
    }

    /** Each pass can free one more generation of parents. When one frees none, the last pass reports the rest. */
    private void retryPostponed() {
        boolean mayPostpone = true;
        while (!postponed.isEmpty()) {
            List<DocumentWrite> waiting = postponed;
            postponed = new ArrayList<>();
            for (List<DocumentWrite> part : Lists.partition(waiting, DEFAULT_BATCH_SIZE)) {
                write(part, mayPostpone);
            }
            mayPostpone = postponed.size() < waiting.size();
        }
    }

    private void write(List<DocumentWrite> all, boolean mayPostpone) {
        List<DocumentWrite> writes = all;
        for (int attempt = 0; !writes.isEmpty(); attempt++) {
            List<WriteResult> results = DocumentsGrpc.newBlockingStub(api)
                    .bulk(BulkRequest.newBuilder()
                            .addAllWrites(writes)
                            .setRequiredCopies(scope.getRequiredCopies())
                            .build())
                    .getResultsList();
            List<DocumentWrite> refused = new ArrayList<>();
            List<WriteResult> staleDeletes = new ArrayList<>();
            for (int i = 0; i < writes.size(); i++) {
                DocumentWrite write = writes.get(i);
                ErrorCode code = results.get(i).getFailure().getCode();
                if (code == ErrorCode.OVERLOADED && attempt < MAX_OVERLOAD_RETRIES) {
                    refused.add(write);
                } else if (write.hasDelete() && code == ErrorCode.VERSION_CONFLICT) {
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

    /** A match that is gone, as when its parent's delete cascaded to it, is deleted and no conflict. */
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
        if (result.hasFailure()) {
            ErrorCode code = result.getFailure().getCode();
            boolean conflict = code == ErrorCode.VERSION_CONFLICT;
            tally.setVersionConflicts(tally.getVersionConflicts() + (conflict ? 1 : 0));
            if (!conflict || !scope.getProceedOnConflict()) {
                fail(result);
            }
            return;
        }
        writtenIndices.add(result.getAddress().getIndex());
        switch (result.getOutcome()) {
            case WRITE_CREATED -> tally.setCreated(tally.getCreated() + 1);
            case WRITE_DELETED, WRITE_NOT_FOUND -> tally.setDeleted(tally.getDeleted() + 1);
            case WRITE_UPDATED, WRITE_NOOP, UNRECOGNIZED -> tally.setUpdated(tally.getUpdated() + 1);
        }
    }

    private void fail(WriteResult result) {
        if (tally.getFailuresCount() < MAX_REPORTED_FAILURES) {
            tally.addFailures(result);
        }
    }

    private long remaining() {
        return maxDocs - tally.getCreated() - tally.getUpdated() - tally.getDeleted() - postponed.size();
    }

    private long keepAliveMillis() {
        return scope.hasKeepAliveMillis() ? scope.getKeepAliveMillis() : DEFAULT_KEEP_ALIVE_MILLIS;
    }

    private long pauseAfter(int documents, long batchStartNanos) {
        if (scope.getDocumentsPerSecond() == 0) {
            return 0;
        }
        int dueMillis = (int) (1_000.0 * documents / scope.getDocumentsPerSecond());
        return Math.max(0, dueMillis - TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - batchStartNanos));
    }

    /** Fails at once if the call is cancelled meanwhile. */
    private static void pause(long millis) {
        CountDownLatch cancelled = new CountDownLatch(1);
        Context.CancellationListener listener = context -> cancelled.countDown();
        Context.current().addListener(listener, Runnable::run);
        if (Uninterruptibles.awaitUninterruptibly(cancelled, millis, TimeUnit.MILLISECONDS)) {
            Patience.checkCaller();
        }
        Context.current().removeListener(listener);
    }

    private void clearScroll(String scrollId) {
        if (scrollId.isEmpty()) {
            return;
        }
        try {
            // Forked, so that it still runs when the call itself was cancelled.
            Context.current()
                    .fork()
                    .run(() -> SearchGrpc.newBlockingStub(api)
                            .clearScroll(ClearScrollRequest.newBuilder()
                                    .addScrollIds(scrollId)
                                    .build()));
        } catch (StatusRuntimeException e) {
            LOG.debug("A scroll could not be cleared, and is left to expire", e);
        }
    }
}
