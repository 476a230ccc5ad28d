package dev.kindred.rest.mapping;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.MapEntry;
import com.google.protobuf.Message;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Analysis;
import dev.kindred.proto.v1.AnalyzerDefinition;
import dev.kindred.proto.v1.CharFilterDefinition;
import dev.kindred.proto.v1.NameList;
import dev.kindred.proto.v1.NormalizerDefinition;
import dev.kindred.proto.v1.SimilarityDefinition;
import dev.kindred.proto.v1.TokenFilterDefinition;
import dev.kindred.proto.v1.TokenizerDefinition;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** The {@code analysis} of an index's settings. The {@code type} of a part is the name of its kind in the message. */
public final class AnalysisJson {
    private static final Map<String, String> OLD_NAMES = Map.of(
            "nGram", "ngram", "edgeNGram", "edge_ngram", "PathHierarchy", "path_hierarchy", "default", "standard");
    private static final String HINTS = "hints";

    /** The kinds that JSON spells as a {@code lowercase} filter with a {@code language}. */
    private static final String IN_A_LANGUAGE = "_lowercase";

    private AnalysisJson() {}

    public static Analysis read(JsonValue value) {
        JsonObject json = value.asObject();
        Analysis.Builder analysis = Analysis.newBuilder();
        FieldDefinitionReader.readMap(json, "analyzer", AnalysisJson::readAnalyzer, analysis::putAnalyzers);
        FieldDefinitionReader.readMap(json, "normalizer", AnalysisJson::readNormalizer, analysis::putNormalizers);
        FieldDefinitionReader.readMap(json, "char_filter", AnalysisJson::readCharFilter, analysis::putCharFilters);
        FieldDefinitionReader.readMap(json, "tokenizer", AnalysisJson::readTokenizer, analysis::putTokenizers);
        FieldDefinitionReader.readMap(json, "filter", AnalysisJson::readTokenFilter, analysis::putTokenFilters);
        json.finish();
        return analysis.build();
    }

    private static void write(JsonGenerator json, Analysis analysis) throws IOException {
        json.writeStartObject();
        FieldDefinitionWriter.writeMap(json, "analyzer", analysis.getAnalyzersMap(), AnalysisJson::writeDefinition);
        FieldDefinitionWriter.writeMap(json, "normalizer", analysis.getNormalizersMap(), AnalysisJson::writeDefinition);
        FieldDefinitionWriter.writeMap(
                json, "char_filter", analysis.getCharFiltersMap(), AnalysisJson::writeDefinition);
        FieldDefinitionWriter.writeMap(json, "tokenizer", analysis.getTokenizersMap(), AnalysisJson::writeDefinition);
        FieldDefinitionWriter.writeMap(json, "filter", analysis.getTokenFiltersMap(), AnalysisJson::writeDefinition);
        json.writeEndObject();
    }

    /** Reads the {@code similarity} of an index's settings. */
    public static Map<String, SimilarityDefinition> readSimilarities(JsonValue value) {
        Map<String, SimilarityDefinition> similarities = new TreeMap<>();
        for (JsonObject.Member named : value.asObject().rest()) {
            JsonObject json = named.value().asObject();
            String type = json.required("type").asString();
            if (!Set.of("BM25", "boolean").contains(type)) {
                throw KindredException.unsupported("the similarity type [" + type + "]");
            }
            SimilarityDefinition.Builder similarity = SimilarityDefinition.newBuilder();
            OptionsJson.read(json, similarity, Set.of());
            json.acceptOnly("discount_overlaps", true);
            json.finish();
            similarities.put(named.name(), similarity.build());
        }
        return similarities;
    }

    /** Writes an object with the keys {@code analysis} and {@code similarity}. */
    public static void writeSettings(JsonGenerator json, Analysis analysis) throws IOException {
        json.writeStartObject();
        json.writeFieldName("analysis");
        write(json, analysis);
        FieldDefinitionWriter.writeMap(json, "similarity", analysis.getSimilaritiesMap(), OptionsJson::writeObject);
        json.writeEndObject();
    }

    static CharFilterDefinition readCharFilter(JsonValue value) {
        JsonObject json = value.asObject();
        return readKind(
                        json,
                        CharFilterDefinition.newBuilder(),
                        json.required("type").asString())
                .build();
    }

    static TokenizerDefinition readTokenizer(JsonValue value) {
        JsonObject json = value.asObject();
        return readKind(
                        json,
                        TokenizerDefinition.newBuilder(),
                        json.required("type").asString())
                .build();
    }

    static TokenFilterDefinition readTokenFilter(JsonValue value) {
        JsonObject json = value.asObject();
        String type = json.required("type").asString();
        if (type.equals("lowercase") && json.has("language")) {
            type = json.required("language").asChoice(Map.of("greek", "greek", "irish", "irish", "turkish", "turkish"))
                    + IN_A_LANGUAGE;
        }
        Optional<JsonValue> stemmerName =
                Set.of("stemmer", "snowball").contains(type) ? json.optional("name") : Optional.empty();
        TokenFilterDefinition.Builder filter = readKind(json, TokenFilterDefinition.newBuilder(), type);
        stemmerName.ifPresent(name -> (filter.hasStemmer() ? filter.getStemmerBuilder() : filter.getSnowballBuilder())
                .setLanguage(name.asString()));
        return filter.build();
    }

    private static AnalyzerDefinition readAnalyzer(JsonValue value) {
        JsonObject json = value.asObject();
        String type = json.optional("type").map(JsonValue::asString).orElse("custom");
        AnalyzerDefinition.Builder analyzer = AnalyzerDefinition.newBuilder();
        if (AnalyzerDefinition.getDescriptor().findFieldByName(type) != null || type.equals("default")) {
            return readKind(json, analyzer, type).build();
        }
        readKind(json, analyzer, "language").getLanguageBuilder().setName(type);
        return analyzer.build();
    }

    private static NormalizerDefinition readNormalizer(JsonValue value) {
        JsonObject json = value.asObject();
        json.optional("type").ifPresent(type -> type.asChoice(Map.of("custom", true)));
        NormalizerDefinition.Builder normalizer = NormalizerDefinition.newBuilder();
        OptionsJson.read(json, normalizer, Set.of());
        json.finish();
        return normalizer.build();
    }

    private static <B extends Message.Builder> B readKind(JsonObject json, B definition, String type) {
        FieldDescriptor kind = definition.getDescriptorForType().findFieldByName(OLD_NAMES.getOrDefault(type, type));
        if (kind == null || kind.getName().equals(HINTS)) {
            throw KindredException.unsupported(
                    "the type [" + type + "] of [" + json.value().path() + "]");
        }
        Message.Builder options = definition.newBuilderForField(kind);
        OptionsJson.read(json, options, Set.of("name"));
        FieldDescriptor stopWords = kind.getMessageType().findFieldByName("stopwords");
        if (stopWords != null && json.has("stopwords") && options.getRepeatedFieldCount(stopWords) == 0) {
            // In the message, an empty list means the default words.
            options.addRepeatedField(stopWords, "_none_");
        }
        FieldDescriptor hints = definition.getDescriptorForType().findFieldByName(HINTS);
        for (JsonObject.Member hint : json.rest()) {
            Message.Builder entry = definition.newBuilderForField(hints);
            entry.setField(entry.getDescriptorForType().findFieldByName("key"), hint.name())
                    .setField(
                            entry.getDescriptorForType().findFieldByName("value"),
                            NameList.newBuilder()
                                    .addAllNames(hint.value().asStrings())
                                    .build());
            definition.addRepeatedField(hints, entry.build());
        }
        definition.setField(kind, options.build());
        return definition;
    }

    private static void writeDefinition(JsonGenerator json, Message definition) throws IOException {
        json.writeStartObject();
        writeOptions(json, definition);
        json.writeEndObject();
    }

    private static void writeOptions(JsonGenerator json, Message definition) throws IOException {
        if (definition instanceof NormalizerDefinition) {
            json.writeStringField("type", "custom");
            OptionsJson.write(json, definition, Set.of());
            return;
        }
        for (Map.Entry<FieldDescriptor, Object> kind : definition.getAllFields().entrySet()) {
            String name = kind.getKey().getName();
            if (kind.getValue() instanceof List<?> hints) {
                writeHints(json, hints);
                continue;
            }
            if (name.endsWith(IN_A_LANGUAGE)) {
                json.writeStringField("type", "lowercase");
                json.writeStringField("language", name.substring(0, name.indexOf('_')));
                continue;
            }
            Message options = (Message) kind.getValue();
            json.writeStringField(
                    "type", options instanceof AnalyzerDefinition.Language language ? language.getName() : name);
            OptionsJson.write(json, options, Set.of("name"));
        }
    }

    private static void writeHints(JsonGenerator json, List<?> entries) throws IOException {
        for (Object item : entries) {
            MapEntry<?, ?> hint = (MapEntry<?, ?>) item;
            List<String> values = ((NameList) hint.getValue()).getNamesList();
            json.writeFieldName(hint.getKey().toString());
            OptionsJson.writeValue(json, values.size() == 1 ? values.getFirst() : values);
        }
    }
}
