package dev.kindred.rest.indices;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Lists;
import com.google.common.collect.Multimap;
import com.google.common.collect.TreeMultimap;
import dev.kindred.proto.names.AliasNames;
import dev.kindred.proto.v1.Alias;
import dev.kindred.proto.v1.IndexDescription;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.IndexStates;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.json.Json;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** {@code _resolve/index}: the indices and the aliases that names and patterns stand for. */
final class ResolveRoute {
    private ResolveRoute() {}

    static Route.Call prepare(RestRequest request) {
        List<String> asked = request.pathList("index");
        AliasNames names = new AliasNames(asked);
        IndexSelector byPattern = request.indices().toBuilder().clearNames().build();
        IndexSelector all = byPattern.toBuilder()
                .setExpand(
                        IndexStates.newBuilder().setOpen(true).setClosed(true).setHidden(true))
                .build();
        return api -> {
            ObjectNode answer = Json.MAPPER.createObjectNode();
            ArrayNode indices = answer.putArray("indices");
            Multimap<String, String> members = TreeMultimap.create();
            Set<String> expanded = IndexRoutes.describe(api, byPattern).stream()
                    .map(IndexDescription::getName)
                    .collect(Collectors.toSet());
            for (IndexDescription index : IndexRoutes.describe(api, all)) {
                List<String> aliases = Lists.transform(index.getDefinition().getAliasesList(), Alias::getName);
                aliases.stream().filter(names::picks).forEach(alias -> members.put(alias, index.getName()));
                if (names.picks(index.getName())
                        && (expanded.contains(index.getName()) || asked.contains(index.getName()))) {
                    ObjectNode listed = indices.addObject().put("name", index.getName());
                    if (!aliases.isEmpty()) {
                        listed.putPOJO("aliases", aliases);
                    }
                    ArrayNode attributes = listed.putArray("attributes");
                    if (index.getClosed()) {
                        attributes.add("closed");
                    }
                    if (index.getDefinition().getSettings().getHidden()) {
                        attributes.add("hidden");
                    }
                    if (!index.getClosed()) {
                        attributes.add("open");
                    }
                }
            }
            ArrayNode aliases = answer.putArray("aliases");
            members.asMap()
                    .forEach((alias, of) ->
                            aliases.addObject().put("name", alias).putPOJO("indices", of));
            answer.putArray("data_streams");
            return RestResponse.of(answer);
        };
    }
}
