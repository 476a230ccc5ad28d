package dev.kindred.documents;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** An index of farms, fields and crops on five shards, whose deletes cascade. A loan restricts its farm. */
record Land(Rest rest, String name) {
    private static final int SHARDS = 5;
    private static final IndexMetadata HASH = IndexMetadata.standalone(
            "land", IndexSettings.newBuilder().setNumberOfShards(SHARDS).build(), Mapping.getDefaultInstance());

    /** A stored document. A root's parent is empty, and its routing is its id. */
    record Member(String id, String parent, String routing, long value) {}

    static Land create(Rest rest, int replicas) {
        Land land = new Land(rest, EmbeddedCluster.uniqueName("land"));
        rest.ok("PUT", "/" + land.name, """
                {"settings": {"number_of_shards": %d, "number_of_replicas": %d},
                 "mappings": {"properties": {"n": {"type": "long"}, "kin": {"type": "join",
                   "relations": {"farm": ["field", "loan"], "field": "crop"},
                   "on_delete": {"field": "cascade", "crop": "cascade", "loan": "restrict"}}}}}""".formatted(SHARDS, replicas));
        return land;
    }

    static int shardOf(String routing) {
        return HASH.shardOf(routing);
    }

    /** The source of a document whose id starts with its relation, as in {@code crop7}. */
    static String source(String id, String parent, long value) {
        String relation = id.replaceAll("[^a-z].*", "");
        return parent.isEmpty()
                ? "{\"kin\":\"%s\",\"n\":%d}".formatted(relation, value)
                : "{\"kin\":{\"name\":\"%s\",\"parent\":\"%s\"},\"n\":%d}".formatted(relation, parent, value);
    }

    static String indexLines(String id, String parent, long value) {
        return "{\"index\":{\"_id\":\"" + id + "\"}}\n" + source(id, parent, value) + "\n";
    }

    static String reparentLines(String id, String parent, long value) {
        return "{\"update\":{\"_id\":\"%s\"}}\n{\"doc\":{\"kin\":{\"parent\":\"%s\"},\"n\":%d}}\n"
                .formatted(id, parent, value);
    }

    static String deleteLine(String id) {
        return "{\"delete\":{\"_id\":\"" + id + "\"}}\n";
    }

    Rest.Answer call(String method, String path, String body) {
        return rest.call(method, "/" + name + path, body);
    }

    /** The status of each item. */
    List<Integer> bulk(String... lines) {
        Rest.Answer answer = call("POST", "/_bulk", String.join("", lines));
        assertThat(answer.status()).as(answer.text()).isEqualTo(200);
        return statuses(answer);
    }

    static List<Integer> statuses(Rest.Answer bulk) {
        return bulk.json()
                .path("items")
                .valueStream()
                .map(item -> item.elements().next().path("status").asInt())
                .toList();
    }

    /** Every document by id. It fails if an id is held twice. */
    Map<String, Member> members() {
        rest.ok("POST", "/" + name + "/_refresh");
        Map<String, Member> members = new TreeMap<>();
        for (JsonNode hit : rest.search(name, "{\"size\": 10000}").at("/hits/hits")) {
            String id = hit.path("_id").asText();
            Member member = new Member(
                    id,
                    hit.at("/_source/kin/parent").asText(),
                    hit.path("_routing").asText(id),
                    hit.at("/_source/n").asLong());
            assertThat(members.put(id, member)).as("another copy of %s", member).isNull();
        }
        return members;
    }

    void drop() {
        rest.ok("DELETE", "/" + name);
    }
}
