package dev.kindred.rest.mapping;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Analysis;
import dev.kindred.proto.v1.AnalyzerDefinition;
import dev.kindred.proto.v1.CharFilterDefinition;
import dev.kindred.proto.v1.NormalizerDefinition;
import dev.kindred.proto.v1.TokenFilterDefinition;
import dev.kindred.proto.v1.TokenizerDefinition;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** The {@code analysis} of an index's settings. The {@code type} of a part is the name of its kind in the message. */
public final class AnalysisJson {
    private static final Map<String, String> OLD_NAMES =
            Map.of("nGram", "ngram", "edgeNGram", "edge_ngram", "PathHierarchy", "path_hierarchy");

    private AnalysisJson() {}

    public static Analysis read(JsonValue value) {
        JsonObject json = value.asObject();
        Analysis.Builder analysis = Analysis.newBuilder();
        readAll(json, "analyzer", AnalysisJson::readAnalyzer, analysis::putAnalyzers);
        readAll(json, "normalizer", AnalysisJson::readNormalizer, analysis::putNormalizers);
        readAll(json, "char_filter", AnalysisJson::readCharFilter, analysis::putCharFilters);
        readAll(json, "tokenizer", AnalysisJson::readTokenizer, analysis::putTokenizers);
        readAll(json, "filter", AnalysisJson::readTokenFilter, analysis::putTokenFilters);
        json.finish();
        return analysis.build();
    }

    /** Writes an object. */
    public static void write(JsonGenerator json, Analysis analysis) throws IOException {
        json.writeStartObject();
        writeAll(json, "analyzer", analysis.getAnalyzersMap());
        writeAll(json, "normalizer", analysis.getNormalizersMap());
        writeAll(json, "char_filter", analysis.getCharFiltersMap());
        writeAll(json, "tokenizer", analysis.getTokenizersMap());
        writeAll(json, "filter", analysis.getTokenFiltersMap());
        json.writeEndObject();
    }

    static CharFilterDefinition readCharFilter(JsonObject json) {
        return readKind(
                        json,
                        CharFilterDefinition.newBuilder(),
                        json.required("type").asString())
                .build();
    }

    static TokenizerDefinition readTokenizer(JsonObject json) {
        return readKind(
                        json,
                        TokenizerDefinition.newBuilder(),
                        json.required("type").asString())
                .build();
    }

    static TokenFilterDefinition readTokenFilter(JsonObject json) {
        String type = json.required("type").asString();
        Optional<JsonValue> stemmerName = type.equals("stemmer") ? json.optional("name") : Optional.empty();
        TokenFilterDefinition.Builder filter = readKind(json, TokenFilterDefinition.newBuilder(), type);
        stemmerName.ifPresent(name -> filter.getStemmerBuilder().setLanguage(name.asString()));
        return filter.build();
    }

    private static AnalyzerDefinition readAnalyzer(JsonObject json) {
        String type = json.optional("type").map(JsonValue::asString).orElse("custom");
        AnalyzerDefinition.Builder analyzer = AnalyzerDefinition.newBuilder();
        if (AnalyzerDefinition.getDescriptor().findFieldByName(type) != null) {
            return readKind(json, analyzer, type).build();
        }
        readKind(json, analyzer, "language").getLanguageBuilder().setName(type);
        return analyzer.build();
    }

    private static NormalizerDefinition readNormalizer(JsonObject json) {
        json.optional("type").ifPresent(type -> type.asChoice(Map.of("custom", true)));
        NormalizerDefinition.Builder normalizer = NormalizerDefinition.newBuilder();
        OptionsJson.read(json, normalizer, Set.of());
        json.finish();
        return normalizer.build();
    }

    private static <B extends Message.Builder> B readKind(JsonObject json, B definition, String type) {
        FieldDescriptor kind = definition.getDescriptorForType().findFieldByName(OLD_NAMES.getOrDefault(type, type));
        if (kind == null) {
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
        json.finish();
        definition.setField(kind, options.build());
        return definition;
    }

    private static <T> void readAll(
            JsonObject json, String key, Function<JsonObject, T> reader, BiConsumer<String, T> put) {
        json.optional(key)
                .ifPresent(all -> all.asObject()
                        .rest()
                        .forEach(one ->
                                put.accept(one.name(), reader.apply(one.value().asObject()))));
    }

    private static void writeAll(JsonGenerator json, String key, Map<String, ? extends Message> definitions)
            throws IOException {
        if (definitions.isEmpty()) {
            return;
        }
        json.writeObjectFieldStart(key);
        for (Map.Entry<String, Message> definition : new TreeMap<String, Message>(definitions).entrySet()) {
            json.writeObjectFieldStart(definition.getKey());
            writeDefinition(json, definition.getValue());
            json.writeEndObject();
        }
        json.writeEndObject();
    }

    private static void writeDefinition(JsonGenerator json, Message definition) throws IOException {
        if (definition instanceof NormalizerDefinition) {
            json.writeStringField("type", "custom");
            OptionsJson.write(json, definition, Set.of());
            return;
        }
        for (Map.Entry<FieldDescriptor, Object> kind : definition.getAllFields().entrySet()) {
            Message options = (Message) kind.getValue();
            json.writeStringField(
                    "type",
                    options instanceof AnalyzerDefinition.Language language
                            ? language.getName()
                            : kind.getKey().getName());
            OptionsJson.write(json, options, Set.of("name"));
        }
    }
}
