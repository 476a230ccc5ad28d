package dev.kindred.client;

import dev.kindred.client.errors.KindredClientException;
import dev.kindred.proto.searches.SearchDefaults;
import dev.kindred.proto.v1.ClosePointInTimeRequest;
import dev.kindred.proto.v1.ClosePointInTimeResponse;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.OpenPointInTimeRequest;
import dev.kindred.proto.v1.SearchGrpc;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.SearchTarget;
import java.time.Duration;
import java.util.Set;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** A point in time of an index, to page through. Unlike a scroll's, each of its pages can be asked for again. */
final class PointInTime implements AutoCloseable {
    static final int PAGE_SIZE = 1_000;

    private static final Duration KEEP_ALIVE = Duration.ofMinutes(5);
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(2);
    private static final Set<ErrorCode> PAGE_TOO_LARGE = Set.of(ErrorCode.LIMIT_EXCEEDED, ErrorCode.OVERLOADED);

    private final IndexTarget target;
    private final String id;
    private final AtomicBoolean closed = new AtomicBoolean();

    PointInTime(IndexTarget target, SearchTarget searched) {
        this.target = target;
        OpenPointInTimeRequest request = OpenPointInTimeRequest.newBuilder()
                .setTarget(searched)
                .setKeepAliveMillis(KEEP_ALIVE.toMillis())
                .build();
        this.id = Connection.await(target.call(SearchGrpc.getOpenPointInTimeMethod(), request, RetryPolicy.FREELY))
                .getId();
    }

    /** Every hit of a search, fetched as it is read. No page is empty. */
    Stream<dev.kindred.proto.v1.Hits> pages(SearchRequest search, int pageSize, Runnable atEnd) {
        SearchRequest.Builder request = search.toBuilder()
                .clearTarget()
                .clearFrom()
                .clearAggregations()
                .setSize(pageSize)
                .setTrackTotalHits(SearchDefaults.COUNT_NONE);
        request.getPointInTimeBuilder().setId(id).setKeepAliveMillis(KEEP_ALIVE.toMillis());
        request.addSortBuilder().setField("_shard_doc");
        return StreamSupport.stream(new Pages(request, atEnd), false);
    }

    private final class Pages extends Spliterators.AbstractSpliterator<dev.kindred.proto.v1.Hits> {
        private final SearchRequest.Builder request;
        private final Runnable atEnd;
        private boolean ended;

        Pages(SearchRequest.Builder request, Runnable atEnd) {
            super(Long.MAX_VALUE, ORDERED | NONNULL);
            this.request = request;
            this.atEnd = atEnd;
        }

        @Override
        public boolean tryAdvance(Consumer<? super dev.kindred.proto.v1.Hits> action) {
            if (ended) {
                return false;
            }
            dev.kindred.proto.v1.Hits page = fetch();
            if (page.getHitsCount() < request.getSize()) {
                ended = true;
                atEnd.run();
            }
            if (page.getHitsCount() == 0) {
                return false;
            }
            request.clearSearchAfter()
                    .addAllSearchAfter(page.getHits(page.getHitsCount() - 1).getSortList());
            action.accept(page);
            return true;
        }

        /** A parallel stream would otherwise read a thousand pages ahead. */
        @Override
        public @Nullable Spliterator<dev.kindred.proto.v1.Hits> trySplit() {
            return null;
        }

        /** Large documents, or an index with a small result window, get smaller pages. */
        private dev.kindred.proto.v1.Hits fetch() {
            while (true) {
                try {
                    return Connection.await(
                                    target.call(SearchGrpc.getSearchMethod(), request.build(), RetryPolicy.FREELY))
                            .getHits();
                } catch (KindredClientException e) {
                    if (!PAGE_TOO_LARGE.contains(e.code()) || request.getSize() == 1) {
                        throw e;
                    }
                    request.setSize(Math.max(1, request.getSize() / 10));
                }
            }
        }
    }

    /** Never fails, since a point in time that is not closed expires. */
    @Override
    public void close() {
        if (!closed.getAndSet(true)) {
            ClosePointInTimeRequest request =
                    ClosePointInTimeRequest.newBuilder().addIds(id).build();
            target.withTimeout(CLOSE_TIMEOUT)
                    .call(SearchGrpc.getClosePointInTimeMethod(), request, RetryPolicy.FREELY)
                    .exceptionally(failure -> ClosePointInTimeResponse.getDefaultInstance())
                    .join();
        }
    }
}
