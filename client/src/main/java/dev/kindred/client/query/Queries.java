package dev.kindred.client.query;

import dev.kindred.client.schema.Field;
import dev.kindred.proto.v1.BoolQuery;
import dev.kindred.proto.v1.MatchAllQuery;
import dev.kindred.proto.v1.MultiMatchQuery;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;

/**
 * Makes queries; import it statically. A field is named by a method reference, or by its path in the index.
 *
 * <pre>{@code
 * match(Question::title, "bread").and(hasChild(Answer.class, range(Answer::votes).gte(10)).innerHits())
 * }</pre>
 */
public final class Queries {
    private Queries() {}

    /** Every document. */
    public static Query all() {
        return new Query((query, codec) -> query.setMatchAll(MatchAllQuery.getDefaultInstance()));
    }

    /** Documents with any of the words of a text in a field. */
    public static <T> Match match(Field<T> field, String text) {
        return new Match((query, codec) ->
                query.getMatchBuilder().setField(codec.path(field)).setQuery(codec.value(text)));
    }

    /** As {@link #match(Field, String)}, by path. */
    public static Match match(String field, String text) {
        return match(Field.named(field), text);
    }

    /** Documents with any of the words of a text in any of several fields, scored by the best field. */
    @SafeVarargs
    public static <T> Match multiMatch(String text, Field<T>... fields) {
        List<Field<T>> searched = new ArrayList<>();
        for (Field<T> field : fields) {
            searched.add(field);
        }
        return multiMatch(text, searched);
    }

    /** As {@link #multiMatch(String, Field[])}, by paths. */
    public static Match multiMatch(String text, String... fields) {
        return multiMatch(text, Arrays.stream(fields).map(Field::named).toList());
    }

    private static Match multiMatch(String text, List<? extends Field<?>> fields) {
        return new Match((query, codec) -> {
            MultiMatchQuery.Builder match = query.getMultiMatchBuilder().setQuery(codec.value(text));
            fields.forEach(field -> match.addFieldsBuilder().setField(codec.path(field)));
        });
    }

    /** Documents with the words of a text, in order. */
    public static <T> Query phrase(Field<T> field, String text) {
        return new Query((query, codec) ->
                query.getMatchPhraseBuilder().setField(codec.path(field)).setQuery(codec.value(text)));
    }

    /** As {@link #phrase(Field, String)}, by path. */
    public static Query phrase(String field, String text) {
        return phrase(Field.named(field), text);
    }

    /** Searches every field for what a person typed, such as {@code "fried eggs" -bacon}. No syntax is refused. */
    public static Query simpleQueryString(String text) {
        return new Query((query, codec) -> query.getSimpleQueryStringBuilder().setQuery(text));
    }

    /** Documents with a point within a distance, such as "12km", of a place. */
    public static <T> Query near(Field<T> field, double lat, double lon, String distance) {
        return new Query((query, codec) -> query.getGeoDistanceBuilder()
                .setField(codec.path(field))
                .setDistance(distance)
                .getCenterBuilder()
                .setLat(lat)
                .setLon(lon));
    }

    /** As {@link #near(Field, double, double, String)}, by path. */
    public static Query near(String field, double lat, double lon, String distance) {
        return near(Field.named(field), lat, lon, distance);
    }

    /** Documents that hold exactly this value. */
    public static <T> Query term(Field<T> field, Object value) {
        return new Query((query, codec) ->
                query.getTermBuilder().setField(codec.exactPath(field)).setValue(codec.value(value)));
    }

    /** As {@link #term(Field, Object)}, by path. */
    public static Query term(String field, Object value) {
        return term(Field.named(field), value);
    }

    /** Documents that hold any of these values. */
    public static <T> Query terms(Field<T> field, Collection<?> values) {
        List<?> wanted = List.copyOf(values);
        return new Query((query, codec) -> query.getTermsBuilder()
                .setField(codec.exactPath(field))
                .addAllValues(wanted.stream().map(codec::value).toList()));
    }

    /** As {@link #terms(Field, Collection)}, by path. */
    public static Query terms(String field, Collection<?> values) {
        return terms(Field.named(field), values);
    }

    /** Joins across indices: documents that hold any of the keys that a query on another index finds. */
    public static <T> Query terms(Field<T> field, Keys keys) {
        return new Query((query, codec) ->
                query.getTermsBuilder().setField(codec.exactPath(field)).setLookup(keys.lookup()));
    }

    /** As {@link #terms(Field, Keys)}, by path. */
    public static Query terms(String field, Keys keys) {
        return terms(Field.named(field), keys);
    }

    /** The documents with these ids. */
    public static Query ids(Collection<?> ids) {
        List<?> wanted = List.copyOf(ids);
        return new Query((query, codec) ->
                query.getIdsBuilder().addAllIds(wanted.stream().map(codec::id).toList()));
    }

    /** Documents with a value between the bounds that follow. */
    public static <T> Range range(Field<T> field) {
        return new Range((query, codec) -> query.getRangeBuilder().setField(codec.exactPath(field)));
    }

    /** As {@link #range(Field)}, by path. */
    public static Range range(String field) {
        return range(Field.named(field));
    }

    /** Documents with a value in a field. */
    public static <T> Query exists(Field<T> field) {
        return new Query((query, codec) -> query.getExistsBuilder().setField(codec.path(field)));
    }

    /** As {@link #exists(Field)}, by path. */
    public static Query exists(String field) {
        return exists(Field.named(field));
    }

    /** Documents with a value that starts with a text. */
    public static <T> Query prefix(Field<T> field, String start) {
        return new Query((query, codec) ->
                query.getPrefixBuilder().setField(codec.exactPath(field)).setPattern(start));
    }

    /** As {@link #prefix(Field, String)}, by path. */
    public static Query prefix(String field, String start) {
        return prefix(Field.named(field), start);
    }

    /** Documents with a value that fits a pattern, in which {@code *} is any text and {@code ?} one character. */
    public static <T> Query wildcard(Field<T> field, String pattern) {
        return new Query((query, codec) ->
                query.getWildcardBuilder().setField(codec.exactPath(field)).setPattern(pattern));
    }

    /** As {@link #wildcard(Field, String)}, by path. */
    public static Query wildcard(String field, String pattern) {
        return wildcard(Field.named(field), pattern);
    }

    /** Every document, scored by a number of its own, which must not be negative. One with no value scores 0. */
    public static <T> Query scoreBy(Field<T> field) {
        return new Query((query, codec) -> query.getFunctionScoreBuilder()
                .setQuery(all().toProto(codec))
                .addFunctionsBuilder()
                .getFieldValueFactorBuilder()
                .setField(codec.path(field))
                .setMissing(0));
    }

    /** As {@link #scoreBy(Field)}, by path. */
    public static Query scoreBy(String field) {
        return scoreBy(Field.named(field));
    }

    /** A combination of the clauses that follow. */
    public static Bool bool() {
        return new Bool((query, codec) -> query.setBool(BoolQuery.getDefaultInstance()));
    }

    /** Documents that do not match. */
    public static Query not(Query excluded) {
        return bool().mustNot(excluded);
    }

    /** Documents in whose nested field one object matches the whole query. */
    public static <T> Query nested(Field<T> field, Query matching) {
        return new Query((query, codec) ->
                query.getNestedBuilder().setPath(codec.path(field)).setQuery(matching.toProto(codec)));
    }

    /** As {@link #nested(Field, Query)}, by path. */
    public static Query nested(String field, Query matching) {
        return nested(Field.named(field), matching);
    }

    /** Parents with a child of this class that matches. Nest joins to reach grandchildren. */
    public static HasChild hasChild(Class<?> child, Query matching) {
        return new HasChild((query, codec) ->
                query.getHasChildBuilder().setType(codec.relation(child)).setQuery(matching.toProto(codec)));
    }

    /** Children whose parent, of this class, matches. */
    public static HasParent hasParent(Class<?> parent, Query matching) {
        return new HasParent((query, codec) -> query.getHasParentBuilder()
                .setParentType(codec.relation(parent))
                .setQuery(matching.toProto(codec)));
    }

    /** The children, of this class, of one parent. */
    public static Query parentId(Class<?> child, Object parentId) {
        return new Query((query, codec) ->
                query.getParentIdBuilder().setType(codec.relation(child)).setId(codec.id(parentId)));
    }

    /** The parents of the best matching children of this class. */
    public static TopChildren topChildren(Class<?> child, Query matching) {
        return new TopChildren((query, codec) ->
                query.getTopChildrenBuilder().setType(codec.relation(child)).setQuery(matching.toProto(codec)));
    }

    /** Any query of the gRPC API. It combines with the others. */
    public static Query raw(dev.kindred.proto.v1.Query message) {
        return new Query((query, codec) -> query.mergeFrom(message));
    }
}
