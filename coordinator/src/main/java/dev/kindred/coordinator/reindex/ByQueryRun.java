package dev.kindred.coordinator.reindex;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.searches.SearchDefaults;
import dev.kindred.proto.v1.ByQueryResponse;
import dev.kindred.proto.v1.ByQueryScope;
import dev.kindred.proto.v1.ClearScrollRequest;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.FetchOptions;
import dev.kindred.proto.v1.Hit;
import dev.kindred.proto.v1.ScrollRequest;
import dev.kindred.proto.v1.SearchGrpc;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.SearchResponse;
import dev.kindred.proto.v1.Sort;
import dev.kindred.proto.v1.SourceFilter;
import dev.kindred.proto.v1.WriteResult;
import dev.kindred.runtime.memory.RequestShare;
import io.grpc.Channel;
import io.grpc.Context;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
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
    private final Channel api;
    private final ByQueryScope scope;
    private final long maxDocs;
    private final ByQueryResponse.Builder tally = ByQueryResponse.newBuilder();
    private final ByQueryWriter writer;

    /** @param cascading the indices in which one delete of this work may remove other matches */
    ByQueryRun(Channel api, ByQueryScope scope, Set<String> cascading) {
        if ((scope.hasMaxDocs() && scope.getMaxDocs() < 1) || (scope.hasBatchSize() && scope.getBatchSize() < 1)) {
            throw KindredException.illegalArgument("[max_docs] and the size of a batch must be at least 1");
        }
        if (!(scope.getDocumentsPerSecond() >= 0)) {
            throw KindredException.illegalArgument("[requests_per_second] must be above 0");
        }
        this.api = api;
        this.scope = scope;
        this.writer = new ByQueryWriter(api, scope, cascading, tally);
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
        SearchResponse page = RequestShare.apart(() -> search.search(firstPage(source)));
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
                ScrollRequest next = ScrollRequest.newBuilder()
                        .setScrollId(scrollId)
                        .setKeepAliveMillis(keepAliveMillis() + pauseMillis)
                        .build();
                page = RequestShare.apart(() -> search.scroll(next));
                scrollId = page.getScrollId().isEmpty() ? scrollId : page.getScrollId();
                if (page.getHits().getHitsCount() > 0) {
                    tally.setThrottledMillis(tally.getThrottledMillis() + pauseMillis);
                    ByQueryWriter.pause(pauseMillis);
                }
            }
        } finally {
            clearScroll(scrollId);
        }
        writer.finish();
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
                .setTrackTotalHits(SearchDefaults.COUNT_ALL)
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
                    writer.fail(WriteResult.newBuilder()
                            .setAddress(addressOf(hit))
                            .setFailure(e.failure())
                            .build());
                }
            }
            writer.write(writes);
        }
    }

    private long remaining() {
        return maxDocs - writer.accepted();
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

    private void clearScroll(String scrollId) {
        if (scrollId.isEmpty()) {
            return;
        }
        try {
            // In a forked gRPC context, so that it still runs when the call itself was cancelled.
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
