package dev.kindred.rest.mapping;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.DeletePolicy;
import dev.kindred.proto.v1.DynamicMode;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.IndexDetail;
import dev.kindred.proto.v1.NameList;
import dev.kindred.proto.v1.PrefixLengths;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.GeoJson;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** Reads the definition of one field, in the spelling of any version of Elasticsearch or OpenSearch. */
final class FieldDefinitionReader {
    private static final String DETECTED_TYPE = "{dynamic_type}";
    static final Map<String, DynamicMode> DYNAMIC_MODES = Map.of(
            "true",
            DynamicMode.DYNAMIC_MODE_TRUE,
            "false",
            DynamicMode.DYNAMIC_MODE_FALSE,
            "strict",
            DynamicMode.DYNAMIC_MODE_STRICT);
    static final Map<String, IndexDetail> INDEX_DETAILS = Map.of(
            "docs",
            IndexDetail.INDEX_DETAIL_DOCS,
            "freqs",
            IndexDetail.INDEX_DETAIL_FREQS,
            "positions",
            IndexDetail.INDEX_DETAIL_POSITIONS,
            "offsets",
            IndexDetail.INDEX_DETAIL_OFFSETS);
    static final Map<String, DeletePolicy> DELETE_POLICIES = Map.of(
            "keep",
            DeletePolicy.DELETE_POLICY_KEEP,
            "cascade",
            DeletePolicy.DELETE_POLICY_CASCADE,
            "restrict",
            DeletePolicy.DELETE_POLICY_RESTRICT);

    private static final Map<String, Boolean> INDEXED =
            Map.of("true", true, "false", false, "analyzed", true, "not_analyzed", true, "no", false);
    private static final Map<String, Boolean> STORED = Map.of("true", true, "false", false, "yes", true, "no", false);

    private FieldDefinitionReader() {}

    static FieldMapping read(JsonValue value) {
        JsonObject json = value.asObject();
        if (json.optional("type")
                .filter(type -> type.asString().equals("multi_field"))
                .isPresent()) {
            return readMultiField(json);
        }
        FieldMapping.Builder field = FieldMapping.newBuilder();
        json.optional("type")
                .filter(type -> !type.asString().equals(DETECTED_TYPE))
                .ifPresent(type -> field.setType(typeOf(type, json)));
        OptionsJson.read(json, field, Set.of("index", "store", "norms"));
        json.read("index", index -> index.asChoice(INDEXED), field::setIndex);
        json.read("store", store -> store.asChoice(STORED), field::setStore);
        json.read("norms", norms -> norms.isObject() ? enabled(norms) : norms.asBoolean(), field::setNorms);
        json.read("omit_norms", omit -> !omit.asBoolean(), field::setNorms);
        json.read("index_analyzer", JsonValue::asString, field::setAnalyzer);
        json.read(
                "null_value",
                field.getType() == FieldType.FIELD_TYPE_GEO_POINT ? GeoJson::scalarOrPoint : JsonValue::asScalar,
                field::setNullValue);
        json.read("dynamic", mode -> mode.asChoice(DYNAMIC_MODES), field::setDynamic);
        json.read("index_options", detail -> detail.asChoice(INDEX_DETAILS), field::setIndexOptions);
        json.read("index_prefixes", FieldDefinitionReader::prefixLengths, field::setIndexPrefixes);
        readMap(json, "properties", FieldDefinitionReader::read, field::putProperties);
        readMap(json, "fields", FieldDefinitionReader::read, field::putFields);
        readMap(json, "meta", JsonValue::asString, field::putMeta);
        readMap(json, "relations", FieldDefinitionReader::names, field::putRelations);
        readMap(json, "on_delete", policy -> policy.asChoice(DELETE_POLICIES), field::putOnDelete);
        readMap(json, "allowed_fields", FieldDefinitionReader::names, field::putAllowedFields);
        if (json.optional("boost").map(JsonValue::asDouble).orElse(1.0) != 1) {
            throw KindredException.unsupported(
                    "a [boost] other than 1 in [" + json.value().path() + "]");
        }
        json.acceptOnly("include_in_all", false);
        json.acceptOnly("split_queries_on_whitespace", false);
        json.finish();
        return field.build();
    }

    /** In Elasticsearch 0.x, a field stands among its own multi-fields, under its own name. */
    private static FieldMapping readMultiField(JsonObject json) {
        Map<String, FieldMapping> fields = new HashMap<>();
        readMap(json, "fields", FieldDefinitionReader::read, fields::put);
        json.finish();
        String path = json.value().path();
        FieldMapping own = fields.remove(path.substring(path.lastIndexOf('.') + 1));
        if (own == null) {
            throw json.value().invalid("must have one of its [fields] under its own name");
        }
        return own.toBuilder().putAllFields(fields).build();
    }

    static <T> void readMap(JsonObject json, String key, Function<JsonValue, T> reader, BiConsumer<String, T> put) {
        // PHP clients write an empty object as an empty array.
        json.optional(key)
                .filter(all -> !(all.isArray() && all.asArray().isEmpty()))
                .ifPresent(all ->
                        all.asObject().rest().forEach(one -> put.accept(one.name(), reader.apply(one.value()))));
    }

    /** Reads an object that holds nothing but {@code enabled}, which is true if it is missing. */
    static boolean enabled(JsonValue value) {
        JsonObject json = value.asObject();
        boolean enabled = json.optional("enabled").map(JsonValue::asBoolean).orElse(true);
        json.finish();
        return enabled;
    }

    private static FieldType typeOf(JsonValue type, JsonObject field) {
        if (type.asString().equals("string")) {
            boolean whole = field.optional("index")
                    .filter(index -> index.asString().equalsIgnoreCase("not_analyzed"))
                    .isPresent();
            return whole ? FieldType.FIELD_TYPE_KEYWORD : FieldType.FIELD_TYPE_TEXT;
        }
        return FieldTypes.named(type.asString())
                .orElseThrow(() -> KindredException.unsupported("the field type [" + type.asString() + "] of ["
                        + field.value().path() + "]"));
    }

    private static PrefixLengths prefixLengths(JsonValue value) {
        JsonObject json = value.asObject();
        PrefixLengths.Builder lengths =
                PrefixLengths.newBuilder().setMinChars(2).setMaxChars(5);
        OptionsJson.read(json, lengths, Set.of());
        json.finish();
        return lengths.build();
    }

    private static NameList names(JsonValue value) {
        return NameList.newBuilder().addAllNames(value.asStrings()).build();
    }
}
