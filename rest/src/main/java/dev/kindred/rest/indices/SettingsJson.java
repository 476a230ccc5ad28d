package dev.kindred.rest.indices;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.collect.ImmutableMap;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.IndexDescription;
import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.UpdateIndexSettingsRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.json.Durations;
import dev.kindred.rest.json.Json;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.mapping.AnalysisJson;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Index settings, whose keys may be nested or dotted, with or without the prefix "index.". */
public final class SettingsJson {
    private static final String PREFIX = "index.";
    private static final String ANALYSIS = "analysis";
    private static final String SIMILARITY = "similarity";
    private static final String AUTO_EXPAND = "auto_expand_replicas";

    /** OpenSearch's way to say what an unset number of replicas means here: three copies, or as many as fit. */
    private static final String AS_MANY_AS_FIT = "0-2";

    private static final ImmutableMap<String, FieldDescriptor> SETTINGS =
            ImmutableMap.<String, FieldDescriptor>builder()
                    .put("number_of_shards", field(IndexSettings.NUMBER_OF_SHARDS_FIELD_NUMBER))
                    .put("number_of_replicas", field(IndexSettings.NUMBER_OF_REPLICAS_FIELD_NUMBER))
                    .put("number_of_routing_shards", field(IndexSettings.NUMBER_OF_ROUTING_SHARDS_FIELD_NUMBER))
                    .put("refresh_interval", field(IndexSettings.REFRESH_INTERVAL_MILLIS_FIELD_NUMBER))
                    .put("max_result_window", field(IndexSettings.MAX_RESULT_WINDOW_FIELD_NUMBER))
                    .put("max_inner_result_window", field(IndexSettings.MAX_INNER_RESULT_WINDOW_FIELD_NUMBER))
                    .put("mapping.total_fields.limit", field(IndexSettings.TOTAL_FIELDS_LIMIT_FIELD_NUMBER))
                    .put("join.allow_misrouted", field(IndexSettings.ALLOW_MISROUTED_FIELD_NUMBER))
                    .put("join.move_on_routing", field(IndexSettings.MOVE_ON_ROUTING_FIELD_NUMBER))
                    .put("blocks.write", field(IndexSettings.BLOCK_WRITES_FIELD_NUMBER))
                    .put("search.slowlog.threshold.query.warn", field(IndexSettings.SLOW_QUERY_MILLIS_FIELD_NUMBER))
                    .put("hidden", field(IndexSettings.HIDDEN_FIELD_NUMBER))
                    .put("blocks.read", field(IndexSettings.BLOCK_READS_FIELD_NUMBER))
                    .put("blocks.read_only", field(IndexSettings.READ_ONLY_FIELD_NUMBER))
                    .put("blocks.read_only_allow_delete", field(IndexSettings.READ_ONLY_ALLOW_DELETE_FIELD_NUMBER))
                    .put("blocks.metadata", field(IndexSettings.BLOCK_METADATA_FIELD_NUMBER))
                    .put("codec", field(IndexSettings.CODEC_FIELD_NUMBER))
                    .put("query.default_field", field(IndexSettings.DEFAULT_FIELDS_FIELD_NUMBER))
                    .buildOrThrow();

    private static final Pattern ANALYSIS_PART = Pattern.compile("analysis\\.[a-z_]+\\.[^.]+");
    private static final Pattern REPLICA_RANGE = Pattern.compile("([0-9]{1,4})-([0-9]{1,4}|all)");

    private SettingsJson() {}

    /** The settings that are given, and the names of those that are given as null. */
    public static UpdateIndexSettingsRequest.Builder read(JsonValue json) {
        UpdateIndexSettingsRequest.Builder update = UpdateIndexSettingsRequest.newBuilder();
        ObjectNode analysis = Json.MAPPER.createObjectNode();
        Map<String, JsonValue> settings = new LinkedHashMap<>();
        flatten("", json, settings);
        settings.forEach((key, value) -> {
            FieldDescriptor field = SETTINGS.get(key);
            if (value.isNull() && ANALYSIS_PART.matcher(key).matches()) {
                update.addReset(key);
            } else if (Set.of(ANALYSIS, SIMILARITY).contains(key.split("\\.", 2)[0])) {
                nest(analysis, key, value);
            } else if (field == null && value.isNull()) {
                update.addReset("hints." + key);
                SETTINGS.forEach((name, matched) -> {
                    if (Wildcards.matches(key, name)) {
                        update.addReset(matched.getName());
                    }
                });
            } else if (field == null) {
                update.getSettingsBuilder().putHints(key, String.join(",", value.asStrings()));
            } else if (value.isNull()) {
                update.addReset(field.getName());
            } else {
                update.getSettingsBuilder().setField(field, readValue(field, value));
            }
        });
        Matcher range = REPLICA_RANGE.matcher(update.getSettings().getHintsOrDefault(AUTO_EXPAND, ""));
        if (range.matches()) {
            expandReplicas(update, Integer.parseInt(range.group(1)), range.group(2));
        }
        if (analysis.has(ANALYSIS)) {
            update.getSettingsBuilder()
                    .setAnalysis(AnalysisJson.read(new JsonValue(analysis.get(ANALYSIS), "settings.analysis")));
        }
        if (analysis.has(SIMILARITY)) {
            update.getSettingsBuilder()
                    .getAnalysisBuilder()
                    .putAllSimilarities(AnalysisJson.readSimilarities(
                            new JsonValue(analysis.get(SIMILARITY), "settings.similarity")));
        }
        return update;
    }

    /** An unset number of replicas already follows the nodes, up to two. A range that leaves no choice there is a number. */
    private static void expandReplicas(UpdateIndexSettingsRequest.Builder update, int least, String most) {
        if (least > 2 || most.equals("0")) {
            update.getSettingsBuilder().setNumberOfReplicas(least);
        } else {
            update.addReset(field(IndexSettings.NUMBER_OF_REPLICAS_FIELD_NUMBER).getName())
                    .getSettingsBuilder()
                    .clearNumberOfReplicas();
        }
    }

    /** The settings by their full dotted names, with every value as text, as the dialect shows them. */
    static SortedMap<String, JsonNode> describe(IndexSettings settings) {
        SortedMap<String, JsonNode> described = new TreeMap<>();
        settings.getHintsMap().forEach((key, value) -> described.put(PREFIX + key, TextNode.valueOf(value)));
        SETTINGS.forEach((key, field) -> {
            if (field.isRepeated()) {
                if (settings.getRepeatedFieldCount(field) > 0) {
                    described.put(PREFIX + key, Json.MAPPER.valueToTree(settings.getField(field)));
                }
            } else if (settings.hasField(field)) {
                Object value = settings.getField(field);
                described.put(
                        PREFIX + key,
                        TextNode.valueOf(value instanceof Long millis ? Durations.format(millis) : value.toString()));
            }
        });
        Map<String, JsonValue> analysis = new HashMap<>();
        flatten(
                "",
                Json.parse(RestResponse.json(200, json -> AnalysisJson.writeSettings(json, settings.getAnalysis()))
                        .body()),
                analysis);
        analysis.forEach((key, value) -> {
            if (!value.isObject()) {
                described.put(
                        PREFIX + key,
                        value.isArray()
                                ? value.node()
                                : TextNode.valueOf(value.node().asText()));
            }
        });
        return described;
    }

    /** The settings of an existing index, with the facts that the dialect lists among them. */
    static SortedMap<String, JsonNode> describe(IndexDescription index) {
        IndexSettings settings = index.getDefinition().getSettings();
        SortedMap<String, JsonNode> described = describe(settings);
        described.putIfAbsent(PREFIX + "number_of_shards", TextNode.valueOf("1"));
        if (!settings.hasNumberOfReplicas()
                && settings.getHintsOrDefault(AUTO_EXPAND, "false").equals("false")) {
            described.put(PREFIX + AUTO_EXPAND, TextNode.valueOf(AS_MANY_AS_FIT));
        }
        described.put(PREFIX + "uuid", TextNode.valueOf(index.getUuid()));
        described.put(
                PREFIX + "provided_name",
                TextNode.valueOf(index.getProvidedName().isEmpty() ? index.getName() : index.getProvidedName()));
        described.putIfAbsent(PREFIX + "creation_date", TextNode.valueOf(Long.toString(index.getCreatedEpochMillis())));
        return described;
    }

    static void writeField(JsonGenerator json, Map<String, JsonNode> described, boolean flat) throws IOException {
        ObjectNode tree = Json.MAPPER.createObjectNode();
        if (flat) {
            tree.setAll(described);
        } else {
            described.forEach((key, value) -> nest(tree, key, new JsonValue(value, key)));
        }
        json.writeObjectField("settings", tree);
    }

    private static void flatten(String path, JsonValue object, Map<String, JsonValue> into) {
        for (JsonObject.Member member : object.asObject().rest()) {
            String key = path.isEmpty() ? member.name() : path + "." + member.name();
            boolean emptyAnalysisPart = member.value().node().isEmpty() && key.contains(ANALYSIS + ".");
            if (member.value().isObject() && !emptyAnalysisPart) {
                flatten(key, member.value(), into);
            } else if (into.put(key.startsWith(PREFIX) ? key.substring(PREFIX.length()) : key, member.value())
                    != null) {
                throw member.value().invalid("is given twice");
            }
        }
    }

    private static void nest(ObjectNode root, String key, JsonValue value) {
        String[] steps = key.split("\\.", -1);
        ObjectNode parent = root;
        for (int i = 0; i < steps.length - 1; i++) {
            if (parent.path(steps[i]).isValueNode() || parent.path(steps[i]).isArray()) {
                throw value.invalid("conflicts with the setting [" + steps[i] + "]");
            }
            parent = parent.withObjectProperty(steps[i]);
        }
        if (parent.putIfAbsent(steps[steps.length - 1], value.node()) != null) {
            throw value.invalid("conflicts with another setting");
        }
    }

    private static Object readValue(FieldDescriptor field, JsonValue value) {
        return switch (field.getJavaType()) {
            case STRING -> field.isRepeated() ? value.asCommaSeparated() : value.asString();
            case BOOLEAN -> value.asBoolean();
            case LONG -> value.asDuration().toMillis();
            default -> value.asInt();
        };
    }

    private static FieldDescriptor field(int number) {
        return IndexSettings.getDescriptor().findFieldByNumber(number);
    }
}
