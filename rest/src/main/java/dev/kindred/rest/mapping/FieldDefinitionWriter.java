package dev.kindred.rest.mapping;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.NameList;
import dev.kindred.rest.json.JsonOutput;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Writes the definition of one field as OpenSearch does. */
final class FieldDefinitionWriter {
    interface ValueWriter<T> {
        void write(JsonGenerator json, T value) throws IOException;
    }

    private FieldDefinitionWriter() {}

    static void write(JsonGenerator json, FieldMapping field) throws IOException {
        json.writeStartObject();
        if (field.hasType() && (field.getType() != FieldType.FIELD_TYPE_OBJECT || field.getPropertiesCount() == 0)) {
            json.writeStringField("type", FieldTypes.nameOf(field.getType()));
        }
        OptionsJson.write(json, optionsShown(field), Set.of());
        if (field.hasNullValue()) {
            json.writeFieldName("null_value");
            JsonOutput.writeScalar(json, field.getNullValue());
        }
        if (field.hasDynamic()) {
            json.writeStringField("dynamic", wordOf(FieldDefinitionReader.DYNAMIC_MODES, field.getDynamic()));
        }
        if (field.hasIndexOptions()) {
            json.writeStringField(
                    "index_options", wordOf(FieldDefinitionReader.INDEX_DETAILS, field.getIndexOptions()));
        }
        if (field.hasIndexPrefixes()) {
            json.writeFieldName("index_prefixes");
            OptionsJson.writeObject(json, field.getIndexPrefixes());
        }
        writeMap(json, "meta", field.getMetaMap(), JsonGenerator::writeString);
        writeMap(json, "relations", field.getRelationsMap(), FieldDefinitionWriter::writeChildren);
        writeMap(
                json,
                "on_delete",
                field.getOnDeleteMap(),
                (out, policy) -> out.writeString(wordOf(FieldDefinitionReader.DELETE_POLICIES, policy)));
        writeMap(json, "allowed_fields", field.getAllowedFieldsMap(), FieldDefinitionWriter::writeNames);
        writeMap(json, "fields", field.getFieldsMap(), FieldDefinitionWriter::write);
        writeMap(json, "properties", field.getPropertiesMap(), FieldDefinitionWriter::write);
        json.writeEndObject();
    }

    /** Writes an object in order of key, unless it is empty. */
    static <T> void writeMap(JsonGenerator json, String key, Map<String, T> members, ValueWriter<T> writer)
            throws IOException {
        if (members.isEmpty()) {
            return;
        }
        json.writeObjectFieldStart(key);
        for (Map.Entry<String, T> member : new TreeMap<>(members).entrySet()) {
            json.writeFieldName(member.getKey());
            writer.write(json, member.getValue());
        }
        json.writeEndObject();
    }

    static <T> String wordOf(Map<String, T> words, T value) {
        return words.keySet().stream()
                .filter(word -> value.equals(words.get(word)))
                .findAny()
                .orElseThrow();
    }

    /** OpenSearch spells out some defaults and hides others. */
    private static FieldMapping.Builder optionsShown(FieldMapping field) {
        FieldMapping.Builder shown = field.toBuilder();
        if (!field.hasAnalyzer() && (field.hasSearchAnalyzer() || field.hasSearchQuoteAnalyzer())) {
            shown.setAnalyzer("default");
        }
        if (!field.hasSearchAnalyzer() && field.hasSearchQuoteAnalyzer()) {
            shown.setSearchAnalyzer(shown.getAnalyzer());
        }
        if (!field.hasEagerGlobalOrdinals() && field.getType() == FieldType.FIELD_TYPE_JOIN) {
            shown.setEagerGlobalOrdinals(true);
        }
        if (field.getType() == FieldType.FIELD_TYPE_WILDCARD
                || field.getType() == FieldType.FIELD_TYPE_SEARCH_AS_YOU_TYPE) {
            shown.setDocValues(FieldTypes.hasDocValues(field));
        }
        if (field.getType() == FieldType.FIELD_TYPE_SEARCH_AS_YOU_TYPE && !field.hasMaxShingleSize()) {
            shown.setMaxShingleSize(FieldTypes.DEFAULT_SHINGLE_SIZE);
        }
        if (field.getEnabled()) {
            shown.clearEnabled();
        }
        if (!field.getIncludeInParent()) {
            shown.clearIncludeInParent();
        }
        return field.getIncludeInRoot() ? shown : shown.clearIncludeInRoot();
    }

    private static void writeChildren(JsonGenerator json, NameList children) throws IOException {
        if (children.getNamesCount() == 1) {
            json.writeString(children.getNames(0));
        } else {
            writeNames(json, children);
        }
    }

    private static void writeNames(JsonGenerator json, NameList names) throws IOException {
        json.writeArray(names.getNamesList().toArray(String[]::new), 0, names.getNamesCount());
    }
}
