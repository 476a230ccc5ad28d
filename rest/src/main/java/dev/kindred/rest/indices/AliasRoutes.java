package dev.kindred.rest.indices;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.AliasNames;
import dev.kindred.proto.v1.Alias;
import dev.kindred.proto.v1.AliasAction;
import dev.kindred.proto.v1.IndexDescription;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.IndicesGrpc;
import dev.kindred.proto.v1.UpdateAliasesRequest;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.stream.Stream;

/** Lists and changes aliases. */
public final class AliasRoutes {
    private AliasRoutes() {}

    public static void addTo(Router router) {
        router.add("POST", AliasRoutes::update, "/_aliases");
        router.add("GET", ResolveRoute::prepare, "/_resolve/index/{index}");
        router.add(
                "PUT POST",
                AliasRoutes::put,
                "/{index}/_alias/{name}",
                "/{index}/_aliases/{name}",
                "/_alias/{name}",
                "/_aliases/{name}");
        router.add("PUT", AliasRoutes::put, "/{index}/_alias", "/{index}/_aliases", "/_alias");
        router.add("DELETE", AliasRoutes::delete, "/{index}/_alias/{name}", "/{index}/_aliases/{name}");
        router.add(
                "GET HEAD",
                AliasRoutes::get,
                "/_alias",
                "/_aliases",
                "/_alias/{name}",
                "/{index}/_alias",
                "/{index}/_aliases",
                "/{index}/_alias/{name}");
    }

    private static Route.Call update(RestRequest request) {
        JsonObject body = request.json();
        List<AliasAction> actions = body.required("actions").asArray().stream()
                .flatMap(AliasRoutes::readAction)
                .toList();
        body.finish();
        return submit(request, actions);
    }

    private static Stream<AliasAction> readAction(JsonValue json) {
        JsonObject.Member action = json.asObject().single("action");
        JsonObject options = action.value().asObject();
        AliasAction.Builder onIndices = AliasAction.newBuilder()
                .addAllIndices(options.required("index", "indices").asStrings());
        switch (action.name()) {
            case "add" -> {
                List<String> names = options.required("alias", "aliases").asStrings();
                Alias.Builder alias = DefinitionJson.readAlias(options);
                return names.stream()
                        .map(name ->
                                onIndices.setAdd(alias.setName(name).build()).build());
            }
            case "remove" -> {
                onIndices
                        .getRemoveBuilder()
                        .addAllNames(options.required("alias", "aliases").asStrings());
                options.read("must_exist", JsonValue::asBoolean, onIndices.getRemoveBuilder()::setMustExist);
            }
            case "remove_index" -> onIndices.setRemoveIndex(AliasAction.RemoveIndex.getDefaultInstance());
            default -> throw KindredException.unsupported("the alias action [" + action.name() + "]");
        }
        options.finish();
        return Stream.of(onIndices.build());
    }

    private static Route.Call put(RestRequest request) {
        JsonObject body = request.json();
        List<String> indices =
                body.optional("index").map(JsonValue::asCommaSeparated).orElse(request.pathList("index"));
        Optional<String> name = body.optional("alias").map(JsonValue::asString).or(() -> request.optionalPath("name"));
        if (indices.isEmpty() || name.isEmpty()) {
            throw KindredException.illegalArgument(
                    "an alias needs an [index] and a name, in the path or as [alias] in the body");
        }
        Alias.Builder alias = DefinitionJson.readAlias(body).setName(name.get());
        return submit(
                request,
                List.of(AliasAction.newBuilder()
                        .addAllIndices(indices)
                        .setAdd(alias)
                        .build()));
    }

    private static Route.Call delete(RestRequest request) {
        AliasAction.Builder action = AliasAction.newBuilder().addAllIndices(request.pathList("index"));
        action.getRemoveBuilder().addAllNames(request.pathList("name"));
        return submit(request, List.of(action.build()));
    }

    private static Route.Call submit(RestRequest request, List<AliasAction> actions) {
        request.applyTimeouts();
        return Route.acknowledged(api -> IndicesGrpc.newBlockingStub(api)
                .updateAliases(
                        UpdateAliasesRequest.newBuilder().addAllActions(actions).build()));
    }

    private static Route.Call get(RestRequest request) {
        request.readsClusterState();
        IndexSelector selector = request.indices("all");
        AliasNames names = new AliasNames(request.pathList("name"));
        boolean head = request.method().equals("HEAD");
        return api -> {
            Map<String, List<Alias>> found = new LinkedHashMap<>();
            SortedSet<String> missing = names.required();
            for (IndexDescription index : IndexRoutes.describe(api, selector)) {
                List<Alias> aliases = index.getDefinition().getAliasesList().stream()
                        .filter(alias -> names.picks(alias.getName()))
                        .toList();
                aliases.forEach(alias -> missing.remove(alias.getName()));
                if (names.items().isEmpty() || !aliases.isEmpty()) {
                    found.put(index.getName(), aliases);
                }
            }
            return head ? RestResponse.exists(missing.isEmpty() && !found.isEmpty()) : render(found, missing);
        };
    }

    private static RestResponse render(Map<String, List<Alias>> found, SortedSet<String> missing) {
        return RestResponse.object(missing.isEmpty() ? 200 : 404, json -> {
            if (!missing.isEmpty()) {
                json.writeStringField(
                        "error",
                        (missing.size() == 1 ? "alias [" : "aliases [") + String.join(",", missing) + "] missing");
                json.writeNumberField("status", 404);
            }
            for (Map.Entry<String, List<Alias>> index : found.entrySet()) {
                json.writeObjectFieldStart(index.getKey());
                DefinitionJson.writeAliasesField(json, index.getValue());
                json.writeEndObject();
            }
        });
    }
}
