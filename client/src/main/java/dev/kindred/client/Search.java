package dev.kindred.client;

import dev.kindred.client.aggregations.Aggregation;
import dev.kindred.client.errors.NotFoundException;
import dev.kindred.client.errors.UnavailableException;
import dev.kindred.client.hits.Hit;
import dev.kindred.client.hits.Hits;
import dev.kindred.client.query.Query;
import dev.kindred.client.query.Sort;
import dev.kindred.client.schema.Field;
import dev.kindred.proto.searches.SearchDefaults;
import dev.kindred.proto.v1.FetchOptions;
import dev.kindred.proto.v1.SearchGrpc;
import dev.kindred.proto.v1.SearchRequest;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * A search that is ready to run, any number of times. Immutable: each option returns a new search.
 *
 * @param <T> the class of the hits
 */
public final class Search<T> {
    private final IndexTarget target;
    private final Class<T> type;
    private final SearchRequest request;

    private Search(IndexTarget target, Class<T> type, SearchRequest request) {
        this.target = target;
        this.type = type;
        this.request = request;
    }

    static <T> Search<T> of(IndexTarget target, Class<T> type, Query query) {
        return new Search<>(
                target,
                type,
                SearchRequest.newBuilder()
                        .setTarget(target.searched())
                        .setQuery(query.toProto(target.codec()))
                        .setFetch(FetchOptions.newBuilder().setSeqNoPrimaryTerm(true))
                        .build());
    }

    /** Orders the hits by each key in turn, instead of by score. */
    public Search<T> sort(Sort... keys) {
        return customize(search -> Arrays.stream(keys).forEach(key -> search.addSort(key.toProto(target.codec()))));
    }

    /** Skips the first hits. With the size, it may reach 10,000; {@link #after} and {@link #stream} go further. */
    public Search<T> from(int offset) {
        return customize(search -> search.setFrom(offset));
    }

    /** The most hits to return. The default is 10 for a page, and all for a stream. */
    public Search<T> size(int hits) {
        return customize(search -> search.setSize(hits));
    }

    /** Starts after a hit of the same sorted search. End the sort with a unique field, or ties are skipped. */
    public Search<T> after(Hit<T> last) {
        if (last.raw().getSortCount() == 0) {
            throw new IllegalArgumentException("only a search with a sort can go on after a hit");
        }
        return customize(
                search -> search.clearSearchAfter().addAllSearchAfter(last.raw().getSortList()));
    }

    /** Counts every match, instead of stopping at 10,000. */
    public Search<T> exactTotal() {
        return customize(search -> search.setTrackTotalHits(SearchDefaults.COUNT_ALL));
    }

    /** Returns the fragments of a field that match, escaped as HTML and marked with {@code <em>}. */
    public Search<T> highlight(Field<T> field) {
        return customize(search -> search.getFetchBuilder()
                .getHighlightBuilder()
                .addFieldsBuilder()
                .setField(target.codec().path(field))
                .getOptionsBuilder()
                .setEscapeHtml(true));
    }

    /** As {@link #highlight(Field)}, by path. */
    public Search<T> highlight(String field) {
        return highlight(Field.named(field));
    }

    /** Computes these over all the matches. Read each with {@link SearchResult#get}. */
    public Search<T> aggregate(Aggregation<?>... aggregations) {
        return customize(search ->
                Arrays.stream(aggregations).forEach(each -> search.addAggregations(each.toProto(target.codec()))));
    }

    /** Sets options that have no method here, on the request's message. */
    public Search<T> customize(Consumer<SearchRequest.Builder> change) {
        SearchRequest.Builder changed = request.toBuilder();
        change.accept(changed);
        return new Search<>(target, type, changed.build());
    }

    /** Runs it, for one page. If a shard cannot be searched, it fails rather than leave hits out. */
    public SearchResult<T> fetch() {
        return Connection.await(fetchAsync());
    }

    /** As {@link #fetch}, without waiting. Cancelling the future, or one derived from it, stops the search. */
    public CompletableFuture<SearchResult<T>> fetchAsync() {
        return target.call(SearchGrpc.getSearchMethod(), request, RetryPolicy.FREELY)
                .thenApply(response -> new SearchResult<>(response, type, target.codec()));
    }

    /** Runs it, for the documents of one page. */
    public List<T> list() {
        return fetch().hits().values();
    }

    /**
     * Every hit, however many, as of this moment, fetched a page at a time as the stream is read. With no sort they
     * come in no particular order, which is fastest, and have no scores.
     *
     * <p>Close a stream that is not read to its end, or the cluster holds its point in time for five minutes. If it
     * lies unread that long, or a node that holds the point in time stops, it throws {@link NotFoundException} or
     * {@link UnavailableException}; it never just ends.
     */
    public Stream<Hit<T>> stream() {
        if (request.getAggregationsCount() > 0 || request.getSearchAfterCount() > 0) {
            throw new IllegalArgumentException("a stream cannot have aggregations, or start after a hit; use fetch");
        }
        if (request.getFrom() < 0 || request.getSize() < 0) {
            throw new IllegalArgumentException("from and size cannot be negative");
        }
        long limit = request.hasSize() ? request.getSize() : Long.MAX_VALUE;
        int pageSize =
                (int) Math.min(PointInTime.PAGE_SIZE, Math.min(limit, PointInTime.PAGE_SIZE) + request.getFrom() + 1);
        PointInTime pointInTime = new PointInTime(target, request.getTarget());
        return pointInTime
                .pages(request, pageSize, pointInTime::close)
                .flatMap(page -> Hits.of(page, type, target.codec()).list().stream())
                .skip(request.getFrom())
                .limit(limit)
                .onClose(pointInTime::close);
    }
}
