package dev.kindred.rest.query;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.MatchAllQuery;
import dev.kindred.proto.v1.MatchNoneQuery;
import dev.kindred.proto.v1.Query;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.json.Json;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Queries in the OpenSearch dialect, and in the spellings of earlier Elasticsearch versions. */
public final class QueryJson {
    private static final Map<String, BiConsumer<JsonValue, Query.Builder>> READERS = Map.ofEntries(
            plain("match_all", (body, query) -> query.setMatchAll(MatchAllQuery.getDefaultInstance())),
            plain("match_none", (body, query) -> query.setMatchNone(MatchNoneQuery.getDefaultInstance())),
            onField("match", "query", TextQueryJson::match),
            onField("match_phrase", "query", TextQueryJson::matchPhrase),
            onField("match_phrase_prefix", "query", TextQueryJson::matchPhrasePrefix),
            onField("match_bool_prefix", "query", TextQueryJson::matchBoolPrefix),
            plain("multi_match", TextQueryJson::multiMatch),
            plain("query_string", TextQueryJson::queryString),
            plain("simple_query_string", TextQueryJson::simpleQueryString),
            onField("term", "value", TermQueryJson::term),
            plain("terms", TermQueryJson::terms),
            plain("ids", TermQueryJson::ids),
            plain("exists", TermQueryJson::exists),
            onField("range", null, TermQueryJson::range),
            onField("prefix", "value", TermQueryJson::prefix),
            onField("wildcard", "value", TermQueryJson::wildcard),
            onField("regexp", "value", TermQueryJson::regexp),
            onField("fuzzy", "value", TermQueryJson::fuzzy),
            plain("geo_distance", GeoQueryJson::distance),
            plain("geo_bounding_box", GeoQueryJson::box),
            plain("geo_polygon", GeoQueryJson::polygon),
            plain("bool", CompoundQueryJson::bool),
            plain("constant_score", CompoundQueryJson::constantScore),
            plain("dis_max", CompoundQueryJson::disMax),
            plain("boosting", CompoundQueryJson::boosting),
            plain("wrapper", CompoundQueryJson::wrapper),
            plain("function_score", FunctionScoreJson::read),
            plain("nested", JoinQueryJson::nested),
            plain("has_child", JoinQueryJson::hasChild),
            plain("has_parent", JoinQueryJson::hasParent),
            plain("parent_id", JoinQueryJson::parentId),
            plain("top_children", JoinQueryJson::topChildren),
            plain("filtered", ClassicQueryJson::filtered),
            plain("missing", ClassicQueryJson::missing),
            plain("type", ClassicQueryJson::type),
            plain("fquery", ClassicQueryJson::namedQuery),
            plain("in", TermQueryJson::terms),
            onField("text", "query", TextQueryJson::match),
            onField("numeric_range", null, TermQueryJson::range),
            Map.entry("and", ClassicQueryJson::and),
            Map.entry("or", ClassicQueryJson::or),
            Map.entry("not", ClassicQueryJson::not),
            Map.entry("query", (value, query) -> query.mergeFrom(read(value))));

    private QueryJson() {}

    /** Reads the options of a query that is keyed by a field. */
    private interface FieldReader {
        void read(String field, JsonObject options, Query.Builder query);
    }

    /** Reads an object that names one query, such as {@code {"term": {"tag": "ale"}}}. Only its shape is checked. */
    public static Query read(JsonValue value) {
        if (value.isArray()) {
            throw value.invalid("must be one query, but is an array; combine several with [bool]");
        }
        JsonObject.Member named = value.asObject().single("query");
        BiConsumer<JsonValue, Query.Builder> reader = READERS.get(named.name());
        if (reader == null) {
            throw KindredException.unsupported("the query [" + named.name() + "], in [" + value.path() + "]");
        }
        Query.Builder query = Query.newBuilder();
        reader.accept(named.value(), query);
        return query.build();
    }

    /** The query that a URL gives with {@code q} and its companions. */
    public static Optional<Query> fromParameters(RestRequest request) {
        return request.parameter("q").map(text -> TextQueryJson.fromParameters(text.asString(), request));
    }

    /** Writes a query so that {@link #read} gives it back, in the short form where there is one. */
    public static void write(JsonGenerator json, Query query) throws IOException {
        Json.MAPPER.writeTree(json, QueryWriter.toJson(query));
    }

    static List<Query> readAll(JsonValue oneOrMany) {
        List<Query> queries = new ArrayList<>();
        for (JsonValue item : oneOrMany.asList()) {
            queries.add(read(item));
        }
        return queries;
    }

    /** Reads what every query may have, and refuses whatever is left. */
    static void finish(JsonObject body, Query.Builder query) {
        readCommon(body, query);
        body.finish();
    }

    static void readCommon(JsonObject body, Query.Builder query) {
        body.read("boost", JsonValue::asFloat, query::setBoost);
        readFilterOptions(body, query);
    }

    private static void readFilterOptions(JsonObject body, Query.Builder query) {
        body.read("_name", JsonValue::asString, query::setName);
        // Old filters carry these hints, which never changed an answer.
        body.optional("_cache");
        body.optional("_cache_key");
    }

    private static Map.Entry<String, BiConsumer<JsonValue, Query.Builder>> plain(
            String name, BiConsumer<JsonObject, Query.Builder> reader) {
        return Map.entry(name, (value, query) -> {
            JsonObject body = value.asObject();
            reader.accept(body, query);
            finish(body, query);
        });
    }

    /** @param shortKey the option that a bare value under the field stands for, if the query has a short form */
    private static Map.Entry<String, BiConsumer<JsonValue, Query.Builder>> onField(
            String name, @Nullable String shortKey, FieldReader reader) {
        return Map.entry(name, (value, query) -> {
            JsonObject body = value.asObject();
            if (value.node().size() > 1) {
                readFilterOptions(body, query);
            }
            JsonObject.Member field = body.single("field");
            JsonValue given = field.value();
            if (shortKey != null && !given.isObject()) {
                given = new JsonValue(JsonNodeFactory.instance.objectNode().set(shortKey, given.node()), given.path());
            }
            JsonObject options = given.asObject();
            reader.read(field.name(), options, query);
            finish(options, query);
        });
    }
}
