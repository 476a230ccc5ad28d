package dev.kindred.soak;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.MapDifference;
import com.google.common.collect.Maps;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.ProcessCluster;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Collectors;

/**
 * Keeps a constant number of families in an index: each bulk adds some, updates others and deletes the oldest. It knows
 * what every document must be, and checks that against each answer, so a lost write shows when its family is next touched.
 */
final class Churn {
    static final String INDEX = "families";
    static final String MAPPINGS = """
            {"properties": {
              "kin": {"type": "join", "relations": {"question": "answer", "answer": "comment"}},
              "tag": {"type": "keyword"},
              "score": {"type": "integer"},
              "body": {"type": "text"}}}""";
    static final int WORDS = 2_000;

    private static final int FAMILIES = 3_000;
    private static final int ANSWERS_PER_FAMILY = 3;
    private static final int FAMILIES_PER_BULK = 4;
    private static final int UPDATES_PER_BULK = 8;
    private static final int FAMILIES_PER_FILLING_BULK = 200;

    private final Insistent client;
    private final Random random;
    /** The oldest first. */
    private final List<List<Document>> families = new ArrayList<>();

    private long acknowledgedWrites;

    private static final class Document {
        final String id;
        final String kin;
        final String routing;
        int score;
        long version;
        /** A write of it was sent twice, so its version is unknown. The first may still land, so it is not updated again. */
        boolean inDoubt;

        Document(String id, String kin, String routing) {
            this.id = id;
            this.kin = kin;
            this.routing = routing;
        }
    }

    private record Write(String action, Document document, String source) {
        String lines() {
            return "{\"%s\":{\"_id\":\"%s\",\"routing\":\"%s\"}}\n%s"
                    .formatted(action, document.id, document.routing, source);
        }
    }

    Churn(ProcessCluster cluster, Random random) {
        this.client = new Insistent(cluster, random);
        this.random = random;
    }

    /** Creates the index, at the size that it will keep. */
    void fill() {
        client.ok("PUT", "/" + INDEX, "{\"settings\":{\"number_of_shards\":2},\"mappings\":" + MAPPINGS + "}");
        while (families.size() < FAMILIES) {
            send(newFamilies(FAMILIES_PER_FILLING_BULK), "");
        }
    }

    void step() {
        List<Write> writes = new ArrayList<>();
        for (int i = 0; i < FAMILIES_PER_BULK; i++) {
            families.removeFirst().reversed().forEach(document -> writes.add(new Write("delete", document, "")));
        }
        random.ints(0, families.size())
                .distinct()
                .limit(UPDATES_PER_BULK)
                .mapToObj(families::get)
                .map(family -> family.get(random.nextInt(family.size())))
                .filter(document -> !document.inDoubt)
                .forEach(document -> writes.add(update(document)));
        writes.addAll(newFamilies(FAMILIES_PER_BULK));
        boolean refresh = random.nextInt(20) == 0;
        send(writes, refresh ? "?refresh=true" : "");
        if (refresh) {
            checkJoin(families.getLast());
        }
    }

    long acknowledgedWrites() {
        return acknowledgedWrites;
    }

    /** Checks that every node's copies hold exactly the documents that were acknowledged. */
    void audit(List<NodeProcess> nodes) {
        client.ok("POST", "/" + INDEX + "/_refresh", "");
        Map<String, Integer> expected = families.stream()
                .flatMap(List::stream)
                .collect(Collectors.toMap(found -> found.id, found -> found.score));
        for (NodeProcess node : nodes) {
            assertThat(Maps.difference(expected, scoresOn(node)))
                    .as("the documents on %s", node)
                    .matches(MapDifference::areEqual);
        }
    }

    private static Map<String, Integer> scoresOn(NodeProcess node) {
        Map<String, Integer> scores = new HashMap<>();
        JsonNode page = node.rest()
                .ok(
                        "POST",
                        "/" + INDEX + "/_search?scroll=1m&preference=_only_nodes:" + node.name(),
                        "{\"size\":5000,\"_source\":[\"score\"]}");
        while (!page.at("/hits/hits").isEmpty()) {
            for (JsonNode hit : page.at("/hits/hits")) {
                assertThat(scores.put(
                                hit.path("_id").asText(),
                                hit.at("/_source/score").asInt()))
                        .as("a duplicate of %s", hit)
                        .isNull();
            }
            page = node.rest().ok("POST", "/_search/scroll", Readers.nextPage(page));
        }
        return scores;
    }

    private List<Write> newFamilies(int count) {
        List<Write> writes = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            String root = newId();
            List<Document> family = new ArrayList<>(List.of(new Document(root, "\"question\"", root)));
            for (int j = 0; j < ANSWERS_PER_FAMILY; j++) {
                family.add(childOf(family.getFirst(), "answer"));
                family.add(childOf(family.getLast(), "comment"));
            }
            families.add(family);
            family.forEach(document -> writes.add(create(document)));
        }
        return writes;
    }

    private Document childOf(Document parent, String relation) {
        return new Document(
                newId(), "{\"name\":\"%s\",\"parent\":\"%s\"}".formatted(relation, parent.id), parent.routing);
    }

    private String newId() {
        return new UUID(random.nextLong(), random.nextLong()).toString();
    }

    private Write create(Document document) {
        document.score = random.nextInt(100);
        String body = random.ints(20, 0, WORDS).mapToObj(word -> "w" + word).collect(Collectors.joining(" "));
        return new Write(
                "index",
                document,
                "{\"kin\":%s,\"tag\":\"t%d\",\"score\":%d,\"body\":\"%s\"}\n"
                        .formatted(document.kin, random.nextInt(50), document.score, body));
    }

    private Write update(Document document) {
        document.score += 1 + random.nextInt(10);
        return new Write("update", document, "{\"doc\":{\"score\":" + document.score + "}}\n");
    }

    private void send(List<Write> writes, String parameters) {
        Insistent.Reply reply = client.send(
                "POST",
                "/" + INDEX + "/_bulk" + parameters,
                writes.stream().map(Write::lines).collect(Collectors.joining()));
        JsonNode items = reply.ok().path("items");
        for (int i = 0; i < writes.size(); i++) {
            Write write = writes.get(i);
            Document document = write.document();
            JsonNode item = items.path(i).path(write.action());
            boolean deletedBefore = reply.repeated() && write.action().equals("delete");
            assertThat(item.path("status").asInt()).as("%s", item).isIn(200, deletedBefore ? 404 : 201);
            document.version++;
            document.inDoubt |= reply.repeated();
            if (!document.inDoubt) {
                assertThat(item.path("_version").asLong()).as("%s", item).isEqualTo(document.version);
            }
        }
        acknowledgedWrites += writes.size();
    }

    private void checkJoin(List<Document> family) {
        String query = """
                {"query": {"has_child": {"type": "answer", "query":
                  {"has_child": {"type": "comment", "query": {"ids": {"values": ["%s"]}}}}}}}""".formatted(family.getLast().id);
        assertThat(Rest.ids(client.ok("POST", "/" + INDEX + "/_search", query)))
                .as("the root of a family that was written with a refresh")
                .containsExactly(family.getFirst().id);
    }
}
