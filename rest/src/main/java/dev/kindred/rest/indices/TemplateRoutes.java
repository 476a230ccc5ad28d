package dev.kindred.rest.indices;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.DeleteTemplateRequest;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.GetTemplatesRequest;
import dev.kindred.proto.v1.IndexDefinition;
import dev.kindred.proto.v1.IndexTemplate;
import dev.kindred.proto.v1.IndicesGrpc;
import dev.kindred.proto.v1.PutTemplateRequest;
import dev.kindred.proto.v1.SimulateTemplateRequest;
import dev.kindred.proto.v1.SimulateTemplateResponse;
import dev.kindred.proto.v1.TemplateKind;
import dev.kindred.rest.http.Hint;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.Json;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonOutput;
import dev.kindred.rest.json.JsonValue;
import io.grpc.Channel;
import java.io.IOException;
import java.util.List;
import java.util.UUID;

/** The routes of one kind of template, which is named by its path: {@code /_index_template} and so on. */
public final class TemplateRoutes {
    private final TemplateKind kind;
    private final String noun;

    private TemplateRoutes(TemplateKind kind, String noun) {
        this.kind = kind;
        this.noun = noun;
    }

    public static void addTo(Router router) {
        TemplateRoutes composable = new TemplateRoutes(TemplateKind.TEMPLATE_KIND_COMPOSABLE, "index_template");
        composable.add(router);
        router.add(
                "POST",
                composable::simulate,
                "/_index_template/_simulate",
                "/_index_template/_simulate/{name}",
                "/_index_template/_simulate_index/{index}");
        new TemplateRoutes(TemplateKind.TEMPLATE_KIND_COMPONENT, "component_template").add(router);
        new TemplateRoutes(TemplateKind.TEMPLATE_KIND_LEGACY, "template").add(router);
    }

    public static List<IndexTemplate> list(Channel api, TemplateKind kind, List<String> names) {
        return IndicesGrpc.newBlockingStub(api)
                .getTemplates(GetTemplatesRequest.newBuilder()
                        .setKind(kind)
                        .addAllNames(names)
                        .build())
                .getTemplatesList();
    }

    private void add(Router router) {
        String named = "/_" + noun + "/{name}";
        router.add("PUT POST", this::put, named);
        router.add("DELETE", this::delete, named);
        router.add("GET HEAD", this::get, "/_" + noun, named);
    }

    private Route.Call put(RestRequest request) {
        PutTemplateRequest put = read(request, request.path("name"));
        return Route.acknowledged(api -> IndicesGrpc.newBlockingStub(api).putTemplate(put));
    }

    private Route.Call simulate(RestRequest request) {
        if (!request.hasBody()
                && request.optionalPath("name").isEmpty()
                && request.optionalPath("index").isEmpty()) {
            throw KindredException.illegalArgument("a simulation needs the name of a template, or one in the body");
        }
        String name = request.optionalPath("name").orElseGet(() -> "simulated-" + UUID.randomUUID());
        PutTemplateRequest addition = read(request, name);
        SimulateTemplateRequest.Builder simulate =
                SimulateTemplateRequest.newBuilder().setTemplate(name);
        request.optionalPath("index").ifPresent(simulate::setIndex);
        if (request.hasBody()) {
            simulate.setAddition(addition);
        }
        return api -> {
            SimulateTemplateResponse response = IndicesGrpc.newBlockingStub(api).simulateTemplate(simulate.build());
            return RestResponse.ok(json -> {
                if (response.hasDefinition()) {
                    writeSimulation(json, response);
                }
            });
        };
    }

    private static void writeSimulation(JsonGenerator json, SimulateTemplateResponse response) throws IOException {
        json.writeObjectFieldStart("template");
        SettingsJson.writeField(
                json, SettingsJson.describe(response.getDefinition().getSettings()), false);
        DefinitionJson.writeMappingsField(json, response.getDefinition().getMapping());
        DefinitionJson.writeAliasesField(json, response.getDefinition().getAliasesList());
        json.writeEndObject();
        json.writeArrayFieldStart("overlapping");
        for (IndexTemplate other : response.getOverlappingList()) {
            json.writeStartObject();
            json.writeStringField("name", other.getName());
            JsonOutput.writeStringsField(json, "index_patterns", other.getIndexPatternsList());
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private PutTemplateRequest read(RestRequest request, String name) {
        request.applyTimeouts();
        request.accept(Hint.CAUSE, Hint.INCLUDE_TYPE_NAME);
        JsonObject body = request.json();
        IndexTemplate.Builder template =
                IndexTemplate.newBuilder().setKind(kind).setName(name);
        body.read("version", JsonValue::asLong, template::setVersion);
        if (kind == TemplateKind.TEMPLATE_KIND_LEGACY) {
            template.addAllIndexPatterns(
                    body.required("index_patterns", "template").asStrings());
            request.read("order", JsonValue::asLong, template::setPriority);
            body.read("order", JsonValue::asLong, template::setPriority);
            template.setDefinition(DefinitionJson.read(body));
        } else {
            body.read("index_patterns", JsonValue::asStrings, template::addAllIndexPatterns);
            body.read("priority", JsonValue::asLong, template::setPriority);
            body.read("composed_of", JsonValue::asStrings, template::addAllComposedOf);
            body.read("_meta", meta -> meta.asObject().value().toBytes(), template::setMetaJsonBytes);
            body.read("template", definition -> DefinitionJson.read(definition.asObject()), template::setDefinition);
            body.finish();
        }
        return PutTemplateRequest.newBuilder()
                .setTemplate(template)
                .setCreateOnly(request.flag("create"))
                .build();
    }

    private Route.Call delete(RestRequest request) {
        request.applyTimeouts();
        DeleteTemplateRequest delete = DeleteTemplateRequest.newBuilder()
                .setKind(kind)
                .setName(request.path("name"))
                .build();
        return Route.acknowledged(api -> IndicesGrpc.newBlockingStub(api).deleteTemplate(delete));
    }

    private Route.Call get(RestRequest request) {
        request.readsClusterState();
        request.accept(Hint.INCLUDE_TYPE_NAME);
        boolean flat = request.flag("flat_settings");
        List<String> names = request.pathList("name");
        return api -> {
            List<IndexTemplate> templates = list(api, kind, names);
            int status = templates.isEmpty() && !names.isEmpty() ? 404 : 200;
            if (kind == TemplateKind.TEMPLATE_KIND_LEGACY) {
                return RestResponse.object(status, json -> writeLegacy(json, templates, flat));
            }
            if (status == 404 && names.stream().noneMatch(Wildcards::isPattern)) {
                throw new KindredException(ErrorCode.NOT_FOUND, "no such template " + names);
            }
            return RestResponse.object(status, json -> writeList(json, templates, flat));
        };
    }

    static void writeLegacy(JsonGenerator json, List<IndexTemplate> templates, boolean flat) throws IOException {
        for (IndexTemplate template : templates) {
            json.writeObjectFieldStart(template.getName());
            json.writeNumberField("order", template.getPriority());
            writeCommon(json, template);
            SettingsJson.writeField(
                    json, SettingsJson.describe(template.getDefinition().getSettings()), flat);
            DefinitionJson.writeMappingsField(json, template.getDefinition().getMapping());
            DefinitionJson.writeAliasesField(json, template.getDefinition().getAliasesList());
            json.writeEndObject();
        }
    }

    private void writeList(JsonGenerator json, List<IndexTemplate> templates, boolean flat) throws IOException {
        json.writeArrayFieldStart(noun + "s");
        for (IndexTemplate template : templates) {
            json.writeStartObject();
            json.writeStringField("name", template.getName());
            json.writeObjectFieldStart(noun);
            writeCommon(json, template);
            if (kind == TemplateKind.TEMPLATE_KIND_COMPOSABLE) {
                JsonOutput.writeStringsField(json, "composed_of", template.getComposedOfList());
            }
            if (template.hasPriority()) {
                json.writeNumberField("priority", template.getPriority());
            }
            if (!template.getMetaJson().isEmpty()) {
                json.writeObjectField(
                        "_meta", Json.parse(template.getMetaJson()).node());
            }
            if (template.hasDefinition()) {
                writeDefinition(json, template.getDefinition(), flat);
            }
            json.writeEndObject();
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private static void writeCommon(JsonGenerator json, IndexTemplate template) throws IOException {
        if (template.getIndexPatternsCount() > 0) {
            JsonOutput.writeStringsField(json, "index_patterns", template.getIndexPatternsList());
        }
        if (template.hasVersion()) {
            json.writeNumberField("version", template.getVersion());
        }
    }

    private static void writeDefinition(JsonGenerator json, IndexDefinition definition, boolean flat)
            throws IOException {
        json.writeObjectFieldStart("template");
        if (definition.hasSettings()) {
            SettingsJson.writeField(json, SettingsJson.describe(definition.getSettings()), flat);
        }
        if (definition.hasMapping()) {
            DefinitionJson.writeMappingsField(json, definition.getMapping());
        }
        if (definition.getAliasesCount() > 0) {
            DefinitionJson.writeAliasesField(json, definition.getAliasesList());
        }
        json.writeEndObject();
    }
}
