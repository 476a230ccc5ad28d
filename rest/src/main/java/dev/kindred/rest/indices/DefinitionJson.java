package dev.kindred.rest.indices;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.v1.Alias;
import dev.kindred.proto.v1.IndexDefinition;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.mapping.MappingJson;
import dev.kindred.rest.query.QueryJson;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** The body that creates an index: settings, mappings and aliases. Templates hold the same. */
public final class DefinitionJson {
    private DefinitionJson() {}

    /** Reads a whole body, and refuses any other key. */
    public static IndexDefinition read(JsonObject body) {
        IndexDefinition.Builder definition = IndexDefinition.newBuilder();
        body.read("settings", settings -> SettingsJson.read(settings).getSettings(), definition::setSettings);
        body.read("mappings", MappingJson::read, definition::setMapping);
        for (JsonObject.Member alias : body.optional("aliases")
                .map(aliases -> aliases.asObject().rest())
                .orElse(List.of())) {
            definition.addAliases(readAlias(alias.value().asObject()).setName(alias.name()));
        }
        body.finish();
        return definition.build();
    }

    /** Reads an alias's options, which are all of the keys that have not been read yet. */
    static Alias.Builder readAlias(JsonObject options) {
        Alias.Builder alias = Alias.newBuilder();
        options.read("filter", QueryJson::read, alias::setFilter);
        options.read("filter_joins", JsonValue::asBoolean, alias::setFilterJoins);
        options.read("is_hidden", JsonValue::asBoolean, alias::setIsHidden);
        options.read("is_write_index", JsonValue::asBoolean, alias::setIsWriteIndex);
        Optional<JsonValue> routing = options.optional("routing");
        options.optional("index_routing")
                .or(() -> routing)
                .map(JsonValue::asString)
                .ifPresent(alias::setIndexRouting);
        options.optional("search_routing")
                .or(() -> routing)
                .map(JsonValue::asCommaSeparated)
                .ifPresent(alias::addAllSearchRouting);
        options.finish();
        return alias;
    }

    static void writeAliasesField(JsonGenerator json, List<Alias> aliases) throws IOException {
        json.writeObjectFieldStart("aliases");
        for (Alias alias : aliases) {
            json.writeObjectFieldStart(alias.getName());
            if (alias.hasFilter()) {
                json.writeFieldName("filter");
                QueryJson.write(json, alias.getFilter());
            }
            if (alias.getFilterJoins()) {
                json.writeBooleanField("filter_joins", true);
            }
            if (alias.hasIndexRouting()) {
                json.writeStringField("index_routing", alias.getIndexRouting());
            }
            if (alias.getSearchRoutingCount() > 0) {
                json.writeStringField("search_routing", String.join(",", alias.getSearchRoutingList()));
            }
            if (alias.hasIsHidden()) {
                json.writeBooleanField("is_hidden", alias.getIsHidden());
            }
            if (alias.hasIsWriteIndex()) {
                json.writeBooleanField("is_write_index", alias.getIsWriteIndex());
            }
            json.writeEndObject();
        }
        json.writeEndObject();
    }

    static void writeMappingsField(JsonGenerator json, Mapping mapping) throws IOException {
        json.writeFieldName("mappings");
        MappingJson.write(json, mapping);
    }
}
