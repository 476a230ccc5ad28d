package dev.kindred.rest.mapping;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.collect.Maps;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.GetIndicesRequest;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.IndicesGrpc;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.proto.v1.PutMappingRequest;
import dev.kindred.rest.http.Hint;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import io.grpc.Channel;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;

/** Reading and changing mappings, with {@code _field_caps} and {@code _analyze}. */
public final class MappingRoutes {
    private MappingRoutes() {}

    public static void addTo(Router router) {
        for (String word : List.of("_mapping", "_mappings")) {
            String[] ofIndex = {
                "/{index}/" + word,
                "/{index}/" + word + "/{type}",
                "/{index}/{type}/" + word,
                "/{index}/" + word + "/_doc",
                "/{index}/_doc/" + word
            };
            router.add("PUT POST", MappingRoutes::put, ofIndex);
            router.add("GET", MappingRoutes::get, ofIndex);
            router.add("GET", MappingRoutes::get, "/" + word, "/" + word + "/{type}");
        }
        router.add(
                "PUT POST",
                request -> putType(request, "_default_"),
                "/{index}/_mapping/_default_",
                "/{index}/_default_/_mapping");
        router.add("HEAD", MappingRoutes::typeExists, "/{index}/_mapping/{type}");
        router.add(
                "GET",
                MappingRoutes::getFields,
                "/_mapping/field/{fields}",
                "/{index}/_mapping/field/{fields}",
                "/{index}/_mapping/{type}/field/{fields}");
        router.add("GET POST", FieldCapsRoute::prepare, "/_field_caps", "/{index}/_field_caps");
        router.add("GET POST", AnalyzeRoute::prepare, "/_analyze", "/{index}/_analyze");
    }

    /** The mapping of each index, by name. */
    static SortedMap<String, Mapping> fetch(Channel api, IndexSelector indices) {
        SortedMap<String, Mapping> mappings = new TreeMap<>();
        IndicesGrpc.newBlockingStub(api)
                .getIndices(GetIndicesRequest.newBuilder().setIndices(indices).build())
                .getIndicesList()
                .forEach(index ->
                        mappings.put(index.getName(), index.getDefinition().getMapping()));
        return mappings;
    }

    private static Route.Call put(RestRequest request) {
        return request.optionalPath("type")
                .map(type -> putType(request, type))
                .orElseGet(() -> submit(request, MappingJson.read(bodyOf(request))));
    }

    /** The body may or may not repeat the name of the type around its mapping. */
    private static Route.Call putType(RestRequest request, String type) {
        JsonValue body = bodyOf(request);
        List<JsonObject.Member> members = body.asObject().rest();
        boolean wrapped = members.size() == 1 && members.getFirst().name().equals(type);
        Mapping mapping = MappingJson.readType(wrapped ? members.getFirst().value() : body);
        return submit(request, Mapping.newBuilder().putTypes(type, mapping).build());
    }

    private static JsonValue bodyOf(RestRequest request) {
        if (!request.hasBody()) {
            throw new KindredException(ErrorCode.MALFORMED_REQUEST, "the request needs a mapping as its body");
        }
        return request.json().value();
    }

    private static Route.Call submit(RestRequest request, Mapping mapping) {
        request.applyTimeouts();
        request.accept(Hint.INCLUDE_TYPE_NAME);
        request.acceptOnly("write_index_only", "false");
        PutMappingRequest put = PutMappingRequest.newBuilder()
                .setIndices(request.indices())
                .setMapping(mapping)
                .build();
        return Route.acknowledged(api -> IndicesGrpc.newBlockingStub(api).putMapping(put));
    }

    private static Route.Call get(RestRequest request) {
        Function<Channel, SortedMap<String, Mapping>> selection = select(request);
        List<String> types = request.pathList("type");
        return api -> {
            SortedMap<String, Mapping> mappings = selection.apply(api);
            if (mappings.isEmpty() && !types.isEmpty()) {
                throw new KindredException(ErrorCode.NOT_FOUND, "no such type " + types);
            }
            return byIndex(mappings, MappingJson::write);
        };
    }

    private static Route.Call typeExists(RestRequest request) {
        Function<Channel, SortedMap<String, Mapping>> selection = select(request);
        return api -> RestResponse.exists(!selection.apply(api).isEmpty());
    }

    private static Route.Call getFields(RestRequest request) {
        Function<Channel, SortedMap<String, Mapping>> selection = select(request);
        request.acceptOnly("include_defaults", "false");
        List<String> patterns = request.pathList("fields");
        return api -> byIndex(selection.apply(api), (json, mapping) -> writeFields(json, mapping, patterns));
    }

    /** The mappings that a path addresses. If it names types, they hold only those, and an index with none is left out. */
    private static Function<Channel, SortedMap<String, Mapping>> select(RestRequest request) {
        request.readsClusterState();
        request.accept(Hint.INCLUDE_TYPE_NAME);
        IndexSelector indices = request.indices();
        List<String> types = request.pathList("type");
        return api -> {
            SortedMap<String, Mapping> mappings = fetch(api, indices);
            if (!types.isEmpty()) {
                mappings.replaceAll((index, mapping) -> Mapping.newBuilder()
                        .putAllTypes(Maps.filterKeys(mapping.getTypesMap(), type -> Wildcards.matchesAny(types, type)))
                        .build());
                mappings.values().removeIf(mapping -> mapping.getTypesCount() == 0);
            }
            return mappings;
        };
    }

    private static RestResponse byIndex(
            Map<String, Mapping> mappings, FieldDefinitionWriter.ValueWriter<Mapping> writer) {
        return RestResponse.ok(json -> {
            for (Map.Entry<String, Mapping> index : mappings.entrySet()) {
                FieldDefinitionWriter.writeMap(json, index.getKey(), Map.of("mappings", index.getValue()), writer);
            }
        });
    }

    private static void writeFields(JsonGenerator json, Mapping mapping, List<String> patterns) throws IOException {
        json.writeStartObject();
        for (Map.Entry<String, Mapping> type : new TreeMap<>(mapping.getTypesMap()).entrySet()) {
            json.writeFieldName(type.getKey());
            writeFields(json, type.getValue(), patterns);
        }
        for (ListedField field :
                ListedField.allOf(mapping.toBuilder().clearTypes().build()).values()) {
            if (!FieldTypes.isObject(field.definition().getType()) && Wildcards.matchesAny(patterns, field.path())) {
                json.writeObjectFieldStart(field.path());
                json.writeStringField("full_name", field.path());
                FieldDefinitionWriter.writeMap(
                        json, "mapping", Map.of(field.name(), field.definition()), FieldDefinitionWriter::write);
                json.writeEndObject();
            }
        }
        json.writeEndObject();
    }
}
