package dev.kindred.rest.mapping;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.DynamicTemplate;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.proto.v1.SourceFilter;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonOutput;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The {@code mappings} of an index, with or without types. */
public final class MappingJson {
    /** The name that Elasticsearch 6 and 7 give the only type of an index. It means no type. */
    private static final String NO_TYPE = "_doc";

    private static final Set<String> OPTIONS = Set.of(
            "properties",
            "dynamic",
            "date_detection",
            "numeric_detection",
            "dynamic_date_formats",
            "dynamic_templates",
            "derived");
    private static final Set<String> NOT_PLAIN = Set.of("routing_required", "meta_json", "parent_type");
    private static final Set<String> NOT_PLAIN_IN_TEMPLATES = Set.of("name", "regex");

    private MappingJson() {}

    /** An object whose keys are not those of a mapping holds types. */
    public static Mapping read(JsonValue value) {
        List<JsonObject.Member> members = value.asObject().rest();
        if (members.isEmpty() || !members.stream().allMatch(MappingJson::isType)) {
            return readType(value);
        }
        if (members.size() == 1 && members.getFirst().name().equals(NO_TYPE)) {
            return readType(members.getFirst().value());
        }
        Mapping.Builder mapping = Mapping.newBuilder();
        members.forEach(type -> mapping.putTypes(type.name(), readType(type.value())));
        return mapping.build();
    }

    /** Writes an object. */
    public static void write(JsonGenerator json, Mapping mapping) throws IOException {
        json.writeStartObject();
        for (Map.Entry<String, Mapping> type : new TreeMap<>(mapping.getTypesMap()).entrySet()) {
            json.writeFieldName(type.getKey());
            write(json, type.getValue());
        }
        if (mapping.hasDynamic()) {
            json.writeStringField(
                    "dynamic", FieldDefinitionWriter.wordOf(FieldDefinitionReader.DYNAMIC_MODES, mapping.getDynamic()));
        }
        if (mapping.hasMetaJson()) {
            JsonOutput.writeRawField(json, "_meta", mapping.getMetaJsonBytes());
        }
        if (!mapping.getParentType().isEmpty()) {
            FieldDefinitionWriter.writeMap(
                    json, "_parent", Map.of("type", mapping.getParentType()), JsonGenerator::writeString);
        }
        if (mapping.getRoutingRequired() || !mapping.getParentType().isEmpty()) {
            FieldDefinitionWriter.writeMap(json, "_routing", Map.of("required", true), JsonGenerator::writeBoolean);
        }
        if (!mapping.getSource().equals(SourceFilter.getDefaultInstance())) {
            json.writeObjectFieldStart("_source");
            if (mapping.getSource().getOmit()) {
                json.writeBooleanField("enabled", false);
            }
            OptionsJson.write(json, mapping.getSource(), Set.of("omit"));
            json.writeEndObject();
        }
        writeTemplates(json, mapping.getDynamicTemplatesList());
        OptionsJson.write(json, mapping, NOT_PLAIN);
        FieldDefinitionWriter.writeMap(json, "properties", mapping.getPropertiesMap(), FieldDefinitionWriter::write);
        json.writeEndObject();
    }

    /** Reads the mapping of one type, or of an index that has none. */
    static Mapping readType(JsonValue value) {
        JsonObject json = value.asObject();
        Mapping.Builder mapping = Mapping.newBuilder();
        OptionsJson.read(json, mapping, NOT_PLAIN);
        FieldDefinitionReader.readMap(json, "properties", FieldDefinitionReader::read, mapping::putProperties);
        json.read("dynamic", mode -> mode.asChoice(FieldDefinitionReader.DYNAMIC_MODES), mapping::setDynamic);
        json.read("_meta", meta -> meta.asObject().value().toBytes(), mapping::setMetaJsonBytes);
        json.read("_routing", MappingJson::readRouting, mapping::setRoutingRequired);
        json.read("_parent", MappingJson::readParent, mapping::setParentType);
        json.optional("dynamic_templates")
                .ifPresent(all -> all.asArray().forEach(one -> mapping.addDynamicTemplates(readTemplate(one))));
        json.read("_source", MappingJson::readSource, mapping::setSource);
        // An exists query reads the field itself, so there is no list of names to leave out.
        json.optional("_field_names").ifPresent(FieldDefinitionReader::enabled);
        json.acceptEmpty("derived");
        if (json.optional("_size").map(FieldDefinitionReader::enabled).orElse(false)) {
            throw KindredException.unsupported("enabling [_size]");
        }
        if (json.optional("_all").map(FieldDefinitionReader::enabled).orElse(false)) {
            throw KindredException.unsupported("enabling [_all]; use [copy_to]");
        }
        json.finish();
        return mapping.build();
    }

    private static boolean isType(JsonObject.Member member) {
        String name = member.name();
        boolean metadata = name.startsWith("_") && !name.equals(NO_TYPE) && !name.equals("_default_");
        return !metadata && !OPTIONS.contains(name) && member.value().isObject();
    }

    private static SourceFilter readSource(JsonValue value) {
        JsonObject json = value.asObject();
        SourceFilter.Builder source = SourceFilter.newBuilder();
        json.read("enabled", enabled -> !enabled.asBoolean(), source::setOmit);
        json.read("includes", JsonValue::asStrings, source::addAllIncludes);
        json.read("excludes", JsonValue::asStrings, source::addAllExcludes);
        // Copies recover from the Raft log, which holds whole documents.
        json.optional("recovery_source_includes").ifPresent(JsonValue::asStrings);
        json.optional("recovery_source_excludes").ifPresent(JsonValue::asStrings);
        json.finish();
        return source.build();
    }

    private static boolean readRouting(JsonValue value) {
        JsonObject json = value.asObject();
        boolean required = json.optional("required").map(JsonValue::asBoolean).orElse(false);
        json.finish();
        return required;
    }

    private static String readParent(JsonValue value) {
        JsonObject json = value.asObject();
        String type = json.required("type").asString();
        // As in a join field, there are no global ordinals for this to build.
        json.optional("eager_global_ordinals").ifPresent(JsonValue::asBoolean);
        json.finish();
        return type;
    }

    private static DynamicTemplate readTemplate(JsonValue value) {
        JsonObject.Member named = value.asObject().single("template");
        JsonObject json = named.value().asObject();
        DynamicTemplate.Builder template = DynamicTemplate.newBuilder().setName(named.name());
        OptionsJson.read(json, template, NOT_PLAIN_IN_TEMPLATES);
        json.read(
                "match_pattern",
                pattern -> pattern.asChoice(Map.of("simple", false, "regex", true)),
                template::setRegex);
        template.setMapping(FieldDefinitionReader.read(json.required("mapping")));
        json.finish();
        return template.build();
    }

    private static void writeTemplates(JsonGenerator json, List<DynamicTemplate> templates) throws IOException {
        if (templates.isEmpty()) {
            return;
        }
        json.writeArrayFieldStart("dynamic_templates");
        for (DynamicTemplate template : templates) {
            json.writeStartObject();
            json.writeObjectFieldStart(template.getName());
            OptionsJson.write(json, template, NOT_PLAIN_IN_TEMPLATES);
            if (template.getRegex()) {
                json.writeStringField("match_pattern", "regex");
            }
            json.writeFieldName("mapping");
            FieldDefinitionWriter.write(json, template.getMapping());
            json.writeEndObject();
            json.writeEndObject();
        }
        json.writeEndArray();
    }
}
