package dev.kindred.client.hits;

import dev.kindred.client.schema.Codec;
import dev.kindred.client.schema.Field;
import java.util.List;

/**
 * A document that a search found.
 *
 * @param <T> its class
 */
public final class Hit<T> {
    private final dev.kindred.proto.v1.Hit hit;
    private final Codec codec;
    private final T value;

    Hit(dev.kindred.proto.v1.Hit hit, Class<T> type, Codec codec) {
        this.hit = hit;
        this.codec = codec;
        this.value = codec.read(type, hit.getId(), hit.getSource());
    }

    /** The document's id. */
    public String id() {
        return hit.getId();
    }

    /** The document. Its collections of children are empty. */
    public T value() {
        return value;
    }

    /** How well it matches. NaN if the hits are sorted by something else. */
    public float score() {
        return hit.hasScore() ? hit.getScore() : Float.NaN;
    }

    /** The write that the search saw. */
    public Revision revision() {
        return new Revision(hit.getSeqNo(), hit.getPrimaryTerm());
    }

    /** The names of the named queries that it matches. */
    public List<String> matchedQueries() {
        return hit.getMatchedQueriesList();
    }

    /** The fragments of a highlighted field. Empty if nothing in it matched. */
    public List<String> highlights(Field<T> field) {
        String path = codec.path(field);
        return hit.getHighlightsList().stream()
                .filter(highlight -> highlight.getField().equals(path))
                .flatMap(highlight -> highlight.getFragmentsList().stream())
                .toList();
    }

    /** As {@link #highlights(Field)}, by path. */
    public List<String> highlights(String field) {
        return highlights(Field.named(field));
    }

    /**
     * The documents of a class that matched on the other side of a join.
     *
     * @throws IllegalArgumentException if the query did not ask for them
     */
    public <I> Hits<I> innerHits(Class<I> type) {
        return innerHits(codec.relation(type), type);
    }

    /** As {@link #innerHits(Class)}, for inner hits that were given a name. */
    public <I> Hits<I> innerHits(String name, Class<I> type) {
        return hit.getInnerHitsList().stream()
                .filter(inner -> inner.getName().equals(name))
                .findFirst()
                .map(inner -> Hits.of(inner.getHits(), type, codec))
                .orElseThrow(() -> new IllegalArgumentException("the hit has no inner hits named [" + name
                        + "]; call innerHits on that join, and on the joins around it"));
    }

    /** The message, for what has no method here. */
    public dev.kindred.proto.v1.Hit raw() {
        return hit;
    }

    @Override
    public String toString() {
        return "Hit[id=" + id() + ", score=" + score() + ", value=" + value + "]";
    }
}
