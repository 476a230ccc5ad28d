package dev.kindred.search;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.util.List;

/** An index of a test's own. JSON is written with single quotes, which read better in Java. */
final class TestIndex {
    private final Rest rest;
    private final String name;
    private final StringBuilder pending = new StringBuilder();

    TestIndex(Rest rest, String prefix, int shards, String mappings) {
        this.rest = rest;
        this.name = EmbeddedCluster.uniqueName(prefix);
        rest.ok(
                "PUT",
                "/" + name,
                json("{'settings': {'number_of_shards': %d}, 'mappings': %s}".formatted(shards, mappings)));
    }

    TestIndex(String prefix, int shards, String mappings) {
        this(EmbeddedCluster.lone().rest(), prefix, shards, mappings);
    }

    static String json(String singleQuoted) {
        return singleQuoted.replace('\'', '"');
    }

    static JsonNode tree(String singleQuoted) {
        return Rest.parse(json(singleQuoted));
    }

    String name() {
        return name;
    }

    TestIndex put(String id, String source) {
        return action("{'index': {'_id': '%s'}}\n%s\n".formatted(id, source.replace('\n', ' ')));
    }

    TestIndex delete(String id) {
        return action("{'delete': {'_id': '%s'}}\n".formatted(id));
    }

    TestIndex action(String lines) {
        pending.append(json(lines));
        return this;
    }

    /** Sends what was put so far, as one new segment of each shard. */
    TestIndex refresh() {
        rest.ok("POST", "/" + name + "/_bulk?refresh=true", pending.toString());
        pending.setLength(0);
        return this;
    }

    JsonNode search(String body) {
        return rest.search(name, json(body));
    }

    List<String> ids(String body) {
        return Rest.ids(search(body));
    }

    Rest.Answer call(String method, String endpoint, String body) {
        return rest.call(method, "/" + name + "/" + endpoint, json(body));
    }

    void drop() {
        rest.ok("DELETE", "/" + name);
    }
}
