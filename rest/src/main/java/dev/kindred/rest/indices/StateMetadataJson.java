package dev.kindred.rest.indices;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Lists;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.v1.Alias;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.IndexDescription;
import dev.kindred.proto.v1.IndexTemplate;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.proto.v1.TemplateKind;
import dev.kindred.rest.json.Json;
import dev.kindred.rest.json.JsonOutput;
import dev.kindred.rest.mapping.MappingJson;
import io.grpc.Channel;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** Indices and templates as {@code _cluster/state} shows them. */
public final class StateMetadataJson {
    private static final List<Block> BLOCKS = List.of(
            new Block("read_only", 5, "index read-only (api)", List.of("write", "metadata_write")),
            new Block("read", 7, "index read (api)", List.of("read")),
            new Block("write", 8, "index write (api)", List.of("write")),
            new Block("metadata", 9, "index metadata (api)", List.of("metadata_read", "metadata_write")),
            new Block("read_only_allow_delete", 12, "index read-only / allow delete (api)", List.of("write")));

    /** A setting under {@code index.blocks}, with the number and the words that the dialect has for it. */
    private record Block(String setting, int id, String description, List<String> levels) {}

    private StateMetadataJson() {}

    public static void writeIndices(JsonGenerator json, List<IndexDescription> indices, boolean flat)
            throws IOException {
        json.writeObjectFieldStart("indices");
        for (IndexDescription index : indices) {
            json.writeObjectFieldStart(index.getName());
            json.writeStringField("state", index.getClosed() ? "close" : "open");
            SettingsJson.writeField(json, SettingsJson.describe(index), flat);
            Mapping mapping = index.getDefinition().getMapping();
            if (mapping.getTypesCount() > 0 || mapping.equals(Mapping.getDefaultInstance())) {
                DefinitionJson.writeMappingsField(json, mapping);
            } else {
                json.writeObjectFieldStart("mappings");
                json.writeFieldName("_doc");
                MappingJson.write(json, mapping);
                json.writeEndObject();
            }
            JsonOutput.writeStringsField(
                    json, "aliases", Lists.transform(index.getDefinition().getAliasesList(), Alias::getName));
            json.writeEndObject();
        }
        json.writeEndObject();
    }

    /** Writes nothing for a key that may not read templates. */
    public static void writeTemplates(JsonGenerator json, Channel api, boolean flat) throws IOException {
        List<IndexTemplate> templates;
        try {
            templates = TemplateRoutes.list(api, TemplateKind.TEMPLATE_KIND_LEGACY, List.of());
        } catch (StatusRuntimeException e) {
            if (Statuses.toException(e).code() == ErrorCode.FORBIDDEN) {
                return;
            }
            throw e;
        }
        json.writeObjectFieldStart("templates");
        TemplateRoutes.writeLegacy(json, templates, flat);
        json.writeEndObject();
    }

    public static void writeBlocks(JsonGenerator json, List<IndexDescription> indices) throws IOException {
        ObjectNode blocks = Json.MAPPER.createObjectNode();
        for (IndexDescription index : indices) {
            Map<String, JsonNode> settings = SettingsJson.describe(index);
            for (Block block : BLOCKS) {
                JsonNode value = settings.get("index.blocks." + block.setting());
                if (value != null && value.asBoolean()) {
                    blocks.withObjectProperty("indices")
                            .withObjectProperty(index.getName())
                            .putObject(Integer.toString(block.id()))
                            .put("description", block.description())
                            .put("retryable", false)
                            .putPOJO("levels", block.levels());
                }
            }
        }
        json.writeObjectField("blocks", blocks);
    }
}
