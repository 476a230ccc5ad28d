package dev.kindred.client.query;

import dev.kindred.client.schema.Codec;
import dev.kindred.client.schema.Field;
import dev.kindred.proto.v1.SortOrder;
import java.util.function.BiConsumer;

/** One key of an order. It ascends unless it says otherwise, and documents with no value go last. Immutable. */
public final class Sort {
    private final BiConsumer<dev.kindred.proto.v1.Sort.Builder, Codec> recipe;

    private Sort(BiConsumer<dev.kindred.proto.v1.Sort.Builder, Codec> recipe) {
        this.recipe = recipe;
    }

    /** By a field of the hit. */
    public static <T> Sort by(Field<T> field) {
        return new Sort((sort, codec) -> sort.setField(codec.exactPath(field)));
    }

    /** By a field of the hit, named by its path. */
    public static Sort by(String field) {
        return by(Field.named(field));
    }

    /** By score, best first. */
    public static Sort byScore() {
        return by("_score");
    }

    /** By the values of a field in the hit's children. */
    public static <C> Sort byChildren(Class<C> children, Field<C> field, Fold mode) {
        return by(field)
                .with((sort, codec) ->
                        sort.setMode(mode.sortMode()).getChildrenBuilder().setType(codec.relation(children)));
    }

    /** As {@link #byChildren(Class, Field, Fold)}, by path. */
    public static Sort byChildren(Class<?> children, String field, Fold mode) {
        return byChildren(children, Field.named(field), mode);
    }

    /** By how many children the hit has. */
    public static Sort byChildCount(Class<?> children) {
        return by("_count").with((sort, codec) -> sort.getChildrenBuilder().setType(codec.relation(children)));
    }

    /** By a field of the hit's parent. */
    public static <P> Sort byParent(Class<P> parent, Field<P> field) {
        return by(field).with((sort, codec) -> sort.getParentBuilder().setType(codec.relation(parent)));
    }

    /** As {@link #byParent(Class, Field)}, by path. */
    public static Sort byParent(Class<?> parent, String field) {
        return byParent(parent, Field.named(field));
    }

    /** By the distance in meters from a place to a point of the hit. */
    public static <T> Sort byDistance(Field<T> field, double lat, double lon) {
        return by(field)
                .with((sort, codec) -> sort.getGeoDistanceBuilder()
                        .addOriginsBuilder()
                        .setLat(lat)
                        .setLon(lon));
    }

    /** As {@link #byDistance(Field, double, double)}, by path. */
    public static Sort byDistance(String field, double lat, double lon) {
        return byDistance(Field.named(field), lat, lon);
    }

    /** Any sort of the gRPC API. */
    public static Sort raw(dev.kindred.proto.v1.Sort message) {
        return new Sort((sort, codec) -> sort.mergeFrom(message));
    }

    /** Greatest first. */
    public Sort descending() {
        return with((sort, codec) -> sort.setOrder(SortOrder.SORT_ORDER_DESC));
    }

    /** Puts documents with no value first. */
    public Sort missingFirst() {
        return missing("_first");
    }

    /** Sorts documents with no value as if they had this one. */
    public Sort missing(Object value) {
        return with((sort, codec) -> sort.setMissing(codec.value(value)));
    }

    /** In a sort by children or by the parent, counts only those that match. */
    public Sort where(Query filter) {
        return with((sort, codec) -> {
            if (!sort.hasChildren() && !sort.hasParent()) {
                throw new IllegalArgumentException("only a sort by children or by the parent can have a filter");
            }
            (sort.hasChildren() ? sort.getChildrenBuilder() : sort.getParentBuilder()).setFilter(filter.toProto(codec));
        });
    }

    /** The message, for a raw request. */
    public dev.kindred.proto.v1.Sort toProto(Codec codec) {
        dev.kindred.proto.v1.Sort.Builder sort = dev.kindred.proto.v1.Sort.newBuilder();
        recipe.accept(sort, codec);
        return sort.build();
    }

    private Sort with(BiConsumer<dev.kindred.proto.v1.Sort.Builder, Codec> change) {
        return new Sort(recipe.andThen(change));
    }
}
