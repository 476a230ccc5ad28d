package dev.kindred.client;

import dev.kindred.client.aggregations.Aggregation;
import dev.kindred.client.hits.Hit;
import dev.kindred.client.hits.Hits;
import dev.kindred.client.schema.Codec;
import dev.kindred.proto.v1.SearchResponse;
import java.util.Iterator;

/**
 * The answer to a search. Iterating it gives the hits.
 *
 * @param <T> the class of the hits
 */
public final class SearchResult<T> implements Iterable<Hit<T>> {
    private final SearchResponse response;
    private final Hits<T> hits;
    private final Codec codec;

    SearchResult(SearchResponse response, Class<T> type, Codec codec) {
        this.response = response;
        this.hits = Hits.of(response.getHits(), type, codec);
        this.codec = codec;
    }

    /** The page of hits, and the number of matches. */
    public Hits<T> hits() {
        return hits;
    }

    /** The result of an aggregation that the search asked for. */
    public <R> R get(Aggregation<R> aggregation) {
        return aggregation.read(response.getAggregationsList(), codec);
    }

    /** The message, for what has no method here. */
    public SearchResponse raw() {
        return response;
    }

    @Override
    public Iterator<Hit<T>> iterator() {
        return hits.iterator();
    }

    @Override
    public String toString() {
        return hits.toString();
    }
}
