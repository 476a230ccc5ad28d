package dev.kindred.rest.mapping;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.collect.Sets;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonOutput;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;

/** {@code _field_caps}: the types that fields have across indices, and what can be done with them. */
final class FieldCapsRoute {
    private record Capability(String index, boolean searchable, boolean aggregatable) {}

    private final List<String> patterns;
    private final boolean includeUnmapped;

    private FieldCapsRoute(List<String> patterns, boolean includeUnmapped) {
        this.patterns = patterns;
        this.includeUnmapped = includeUnmapped;
    }

    static Route.Call prepare(RestRequest request) {
        JsonObject body = request.json();
        List<String> patterns = request.parameter("fields")
                .or(() -> body.optional("fields"))
                .map(JsonValue::asCommaSeparated)
                .orElseThrow(() -> KindredException.illegalArgument("[fields] must name the fields, as in ?fields=*"));
        body.finish();
        FieldCapsRoute route = new FieldCapsRoute(patterns, request.flag("include_unmapped"));
        IndexSelector indices = request.indices();
        return api -> route.answer(MappingRoutes.fetch(api, indices));
    }

    private RestResponse answer(SortedMap<String, Mapping> mappings) {
        Map<String, Map<String, List<Capability>>> byPathAndType = new TreeMap<>();
        mappings.forEach((index, mapping) -> collect(index, ListedField.allOf(mapping), byPathAndType));
        return RestResponse.ok(json -> {
            JsonOutput.writeStringsField(json, "indices", mappings.keySet());
            json.writeObjectFieldStart("fields");
            for (Map.Entry<String, Map<String, List<Capability>>> field : byPathAndType.entrySet()) {
                json.writeObjectFieldStart(field.getKey());
                writeTypes(json, withUnmapped(field.getValue(), mappings.keySet()));
                json.writeEndObject();
            }
            json.writeEndObject();
        });
    }

    /** Takes the fields that fit a pattern, and the objects around them. */
    private void collect(
            String index, Map<String, ListedField> fields, Map<String, Map<String, List<Capability>>> byPathAndType) {
        Set<ListedField> wanted = Sets.newIdentityHashSet();
        fields.forEach((path, field) -> {
            if (!FieldTypes.isObject(field.definition().getType()) && Wildcards.matchesAny(patterns, path)) {
                wanted.add(field);
                for (int dot = path.indexOf('.'); dot > 0; dot = path.indexOf('.', dot + 1)) {
                    ListedField enclosing = requireNonNull(fields.get(path.substring(0, dot)));
                    if (FieldTypes.isObject(enclosing.definition().getType())) {
                        wanted.add(enclosing);
                    }
                }
            }
        });
        for (ListedField field : wanted) {
            FieldMapping target =
                    fields.getOrDefault(field.definition().getPath(), field).definition();
            byPathAndType
                    .computeIfAbsent(field.path(), path -> new TreeMap<>())
                    .computeIfAbsent(FieldTypes.nameOf(target.getType()), type -> new ArrayList<>())
                    .add(new Capability(index, FieldTypes.isIndexed(target), FieldTypes.hasDocValues(target)));
        }
    }

    private Map<String, List<Capability>> withUnmapped(Map<String, List<Capability>> byType, Set<String> indices) {
        Set<String> missing = new TreeSet<>(includeUnmapped ? indices : Set.of());
        byType.values().forEach(capabilities -> capabilities.forEach(one -> missing.remove(one.index())));
        if (!missing.isEmpty()) {
            byType.put(
                    "unmapped",
                    missing.stream()
                            .map(index -> new Capability(index, false, false))
                            .toList());
        }
        return byType;
    }

    private static void writeTypes(JsonGenerator json, Map<String, List<Capability>> byType) throws IOException {
        for (Map.Entry<String, List<Capability>> type : byType.entrySet()) {
            List<Capability> capabilities = type.getValue();
            json.writeObjectFieldStart(type.getKey());
            json.writeStringField("type", type.getKey());
            writeAbility(json, "searchable", capabilities, Capability::searchable);
            writeAbility(json, "aggregatable", capabilities, Capability::aggregatable);
            if (byType.size() > 1) {
                JsonOutput.writeStringsField(
                        json,
                        "indices",
                        capabilities.stream().map(Capability::index).toList());
            }
            json.writeEndObject();
        }
    }

    private static void writeAbility(JsonGenerator json, String name, List<Capability> all, Predicate<Capability> has)
            throws IOException {
        List<String> lacking =
                all.stream().filter(has.negate()).map(Capability::index).toList();
        json.writeBooleanField(name, lacking.isEmpty());
        if (!lacking.isEmpty() && lacking.size() < all.size()) {
            JsonOutput.writeStringsField(json, "non_" + name + "_indices", lacking);
        }
    }
}
