package dev.kindred.client.query;

import dev.kindred.client.schema.Codec;
import dev.kindred.client.schema.Field;
import java.util.List;
import java.util.function.BiConsumer;

/** Which documents from the other side of a join to return with each hit. Immutable. */
public final class InnerHits {
    static final int DEFAULT_SIZE = 3;

    private final BiConsumer<dev.kindred.proto.v1.InnerHits.Builder, Codec> recipe;

    private InnerHits(BiConsumer<dev.kindred.proto.v1.InnerHits.Builder, Codec> recipe) {
        this.recipe = recipe;
    }

    /** The first few, by score unless they are sorted. An index allows 100 unless it is set otherwise. */
    public static InnerHits top(int size) {
        return new InnerHits(
                (hits, codec) -> hits.setSize(size).getFetchBuilder().setSeqNoPrimaryTerm(true));
    }

    /** Skips the first ones. */
    public InnerHits from(int offset) {
        return new InnerHits(recipe.andThen((hits, codec) -> hits.setFrom(offset)));
    }

    /** Tells apart the inner hits of two joins to one class. */
    public InnerHits named(String name) {
        return new InnerHits(recipe.andThen((hits, codec) -> hits.setName(name)));
    }

    /** Orders them by each key in turn. */
    public InnerHits sort(Sort... keys) {
        List<Sort> added = List.of(keys);
        return new InnerHits(recipe.andThen((hits, codec) -> added.forEach(key -> hits.addSort(key.toProto(codec)))));
    }

    /** Returns the fragments of a field that match, escaped as HTML and marked with {@code <em>}. */
    public <T> InnerHits highlight(Field<T> field) {
        return new InnerHits(recipe.andThen((hits, codec) -> hits.getFetchBuilder()
                .getHighlightBuilder()
                .addFieldsBuilder()
                .setField(codec.path(field))
                .getOptionsBuilder()
                .setEscapeHtml(true)));
    }

    /** As {@link #highlight(Field)}, by path. */
    public InnerHits highlight(String field) {
        return highlight(Field.named(field));
    }

    dev.kindred.proto.v1.InnerHits toProto(Codec codec) {
        dev.kindred.proto.v1.InnerHits.Builder hits = dev.kindred.proto.v1.InnerHits.newBuilder();
        recipe.accept(hits, codec);
        return hits.build();
    }
}
