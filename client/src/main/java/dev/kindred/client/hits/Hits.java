package dev.kindred.client.hits;

import dev.kindred.client.schema.Codec;
import dev.kindred.proto.v1.HitTotal;
import java.util.Iterator;
import java.util.List;

/**
 * One page of matches, in order.
 *
 * @param <T> the class of the documents
 */
public final class Hits<T> implements Iterable<Hit<T>> {
    private final List<Hit<T>> hits;
    private final HitTotal total;

    private Hits(List<Hit<T>> hits, HitTotal total) {
        this.hits = hits;
        this.total = total;
    }

    /** Reads the hits of a raw response. */
    public static <T> Hits<T> of(dev.kindred.proto.v1.Hits message, Class<T> type, Codec codec) {
        return new Hits<>(
                message.getHitsList().stream()
                        .map(hit -> new Hit<>(hit, type, codec))
                        .toList(),
                message.getTotal());
    }

    /** The hits of this page. */
    public List<Hit<T>> list() {
        return hits;
    }

    /** Their documents. */
    public List<T> values() {
        return hits.stream().map(Hit::value).toList();
    }

    /** How many documents match on all pages; at least this many, unless {@link #totalIsExact}. */
    public long total() {
        return total.getValue();
    }

    /** False if counting stopped early, as it does at 10,000 unless the search asks otherwise. */
    public boolean totalIsExact() {
        return !total.getLowerBound();
    }

    @Override
    public Iterator<Hit<T>> iterator() {
        return hits.iterator();
    }

    @Override
    public String toString() {
        return "Hits[total=" + total() + ", hits=" + hits + "]";
    }
}
