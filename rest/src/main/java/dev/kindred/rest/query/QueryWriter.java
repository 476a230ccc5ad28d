package dev.kindred.rest.query;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.kindred.proto.v1.BoostingQuery;
import dev.kindred.proto.v1.DecayFunction;
import dev.kindred.proto.v1.DisMaxQuery;
import dev.kindred.proto.v1.GeoBoundingBoxQuery;
import dev.kindred.proto.v1.GeoBox;
import dev.kindred.proto.v1.GeoDistanceQuery;
import dev.kindred.proto.v1.GeoDistances;
import dev.kindred.proto.v1.GeoPoint;
import dev.kindred.proto.v1.GeoPolygonQuery;
import dev.kindred.proto.v1.HasChildQuery;
import dev.kindred.proto.v1.Highlight;
import dev.kindred.proto.v1.MatchAllQuery;
import dev.kindred.proto.v1.MatchQuery;
import dev.kindred.proto.v1.MultiMatchQuery;
import dev.kindred.proto.v1.Query;
import dev.kindred.proto.v1.QueryStringQuery;
import dev.kindred.proto.v1.SimpleQueryStringQuery;
import dev.kindred.proto.v1.Sort;
import dev.kindred.proto.v1.SourceFilter;
import dev.kindred.proto.v1.TermsQuery;
import dev.kindred.proto.v1.Value;
import dev.kindred.proto.v1.WeightedField;
import dev.kindred.rest.json.Json;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Turns a query back into JSON. The messages follow the dialect closely, so this walks their descriptors and knows only
 * the places where the two differ; a new query or option usually needs nothing here.
 */
final class QueryWriter {
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    /** The queries that are keyed by their field. */
    private static final Set<String> KEYED_BY_FIELD = Set.of(
            "MatchQuery", "MatchPhraseQuery", "TermQuery", "RangeQuery", "PatternQuery", "RegexpQuery", "FuzzyQuery");

    /** The options whose own options are written in their place. */
    private static final Set<String> INLINED = Set.of("options", "fuzzy", "fetch");

    private static final Map<String, String> KEYS = Map.ofEntries(
            Map.entry("pattern", "value"),
            Map.entry("ids", "values"),
            Map.entry("scope", "_scope"),
            Map.entry("source", "_source"),
            Map.entry("synonym_phrases", "auto_generate_synonyms_phrase_query"));
    private static final Map<String, String> MATCH_KEYS =
            Map.of("transpositions", "fuzzy_transpositions", "rewrite", "fuzzy_rewrite");
    private static final Map<String, String> SYNTAX_KEYS = Map.of(
            "transpositions", "fuzzy_transpositions",
            "rewrite", "fuzzy_rewrite",
            "operator", "default_operator",
            "prefix_length", "fuzzy_prefix_length",
            "max_expansions", "fuzzy_max_expansions");

    private QueryWriter() {}

    static ObjectNode toJson(Query query) {
        FieldDescriptor kind =
                Query.getDescriptor().findFieldByNumber(query.getKindCase().getNumber());
        Message body = kind == null ? MatchAllQuery.getDefaultInstance() : (Message) query.getField(kind);
        ObjectNode options = body instanceof TermsQuery terms ? terms(terms) : members(body, Map.of());
        // Protobuf leaves out what is zero or empty, but the dialect requires these.
        if (body instanceof BoostingQuery boosting) {
            options.put("negative_boost", boosting.getNegativeBoost());
        } else if (body instanceof DisMaxQuery) {
            options.withArrayProperty("queries");
        } else if (body instanceof HasChildQuery join && join.getMaxChildren() == Integer.MAX_VALUE) {
            // It bounds nothing, and beside min_children: 0 it would be read back as "at least one".
            options.remove("max_children");
        }
        placeArea(body, options);
        if (query.hasBoost()) {
            options.put("boost", query.getBoost());
        }
        if (!query.getName().isEmpty()) {
            options.put("_name", query.getName());
        }
        boolean keyed = KEYED_BY_FIELD.contains(body.getDescriptorForType().getName());
        return NODES.objectNode()
                .set(kind == null ? "match_all" : kind.getName(), keyed ? keyByField(options) : options);
    }

    /** A query for points has its area under the name of its field. */
    private static void placeArea(Message query, ObjectNode options) {
        JsonNode area = switch (query) {
            case GeoDistanceQuery near -> {
                options.remove("center");
                yield toNode(near.getCenter());
            }
            case GeoBoundingBoxQuery within -> {
                options.remove("box");
                yield toNode(within.getBox());
            }
            case GeoPolygonQuery within -> {
                options.remove("points");
                yield NODES.objectNode().set("points", toNode(within.getPointsList()));
            }
            default -> null;
        };
        if (area != null) {
            String field = options.path("field").asText();
            options.remove("field");
            options.set(field, area);
        }
    }

    private static ObjectNode distanceSort(Sort sort) {
        GeoDistances distances = sort.getGeoDistance();
        ObjectNode options = members(
                sort.toBuilder()
                        .clearField()
                        .clearGeoDistance()
                        .clearUnmappedType()
                        .build(),
                Map.of());
        options.put("unit", distances.getUnit())
                .put("distance_type", distances.getPlane() ? "plane" : "arc")
                .put("ignore_unmapped", !sort.getUnmappedType().isEmpty());
        return NODES.objectNode()
                .set("_geo_distance", options.set(sort.getField(), toNode(distances.getOriginsList())));
    }

    private static ObjectNode keyByField(ObjectNode options) {
        String field = options.path("field").asText();
        options.remove("field");
        boolean bare = options.size() == 1 && (options.has("value") || options.has("query"));
        return NODES.objectNode().set(field, bare ? options.elements().next() : options);
    }

    private static ObjectNode terms(TermsQuery terms) {
        ArrayNode values = NODES.arrayNode();
        terms.getValuesList().forEach(value -> values.add(scalar(value)));
        return NODES.objectNode().set(terms.getField(), terms.hasLookup() ? toNode(terms.getLookup()) : values);
    }

    private static ObjectNode members(Message message, Map<String, String> keys) {
        ObjectNode json = NODES.objectNode();
        message.getAllFields().forEach((field, value) -> {
            String name = field.getName();
            if (INLINED.contains(name)) {
                json.setAll(members((Message) value, keysWithin(message, keys)));
            } else if (value instanceof DecayFunction decay) {
                json.setAll(decay(decay));
            } else if (name.equals("zero_terms_match_all")) {
                json.put("zero_terms_query", "all");
            } else if (name.equals("flags")) {
                json.put(
                        name,
                        ((List<?>) value)
                                .stream().map(flag -> toNode(flag).asText()).collect(Collectors.joining("|")));
            } else if (!(value
                    instanceof Highlight)) { // a stored query is a filter, which returns no hits to highlight
                json.set(keys.getOrDefault(name, KEYS.getOrDefault(name, name)), toNode(value));
            }
        });
        return json;
    }

    private static Map<String, String> keysWithin(Message owner, Map<String, String> inherited) {
        if (owner instanceof QueryStringQuery || owner instanceof SimpleQueryStringQuery) {
            return SYNTAX_KEYS;
        }
        return owner instanceof MatchQuery || owner instanceof MultiMatchQuery ? MATCH_KEYS : inherited;
    }

    private static ObjectNode decay(DecayFunction decay) {
        ObjectNode options = members(decay.toBuilder().clearCurve().build(), Map.of());
        JsonNode mode = options.remove("multi_value_mode");
        ObjectNode body = keyByField(options);
        if (mode != null) {
            body.set("multi_value_mode", mode);
        }
        return NODES.objectNode()
                .set(toNode(decay.getCurve().getValueDescriptor()).asText(), body);
    }

    private static JsonNode toNode(Object value) {
        return switch (value) {
            case Query query -> toJson(query);
            case Value scalar -> scalar(scalar);
            case WeightedField field ->
                NODES.textNode(field.hasBoost() ? field.getField() + "^" + field.getBoost() : field.getField());
            case GeoPoint point -> NODES.objectNode().put("lat", point.getLat()).put("lon", point.getLon());
            case GeoBox box ->
                NODES.objectNode()
                        .put("top", box.getTop())
                        .put("left", box.getLeft())
                        .put("bottom", box.getBottom())
                        .put("right", box.getRight());
            case Sort sort when sort.hasGeoDistance() -> distanceSort(sort);
            case Sort sort -> keyByField(members(sort, Map.of()));
            case SourceFilter filter when filter.getOmit() -> NODES.booleanNode(false);
            case Message message -> members(message, Map.of());
            case EnumValueDescriptor word ->
                NODES.textNode(EnumWords.word(word.getType().getName(), word.getName()));
            case List<?> items ->
                NODES.arrayNode().addAll(items.stream().map(QueryWriter::toNode).toList());
            default -> Json.MAPPER.valueToTree(value);
        };
    }

    private static JsonNode scalar(Value value) {
        if (value.hasUnsignedLongValue()) {
            return NODES.textNode(Long.toUnsignedString(value.getUnsignedLongValue()));
        }
        return value.getAllFields().values().stream()
                .findFirst()
                .map(QueryWriter::toNode)
                .orElse(NODES.nullNode());
    }
}
