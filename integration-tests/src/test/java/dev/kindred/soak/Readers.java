package dev.kindred.soak;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.ProcessCluster;
import java.util.List;
import java.util.Random;

/** Searches of every kind that holds something on a node: searchers, scratch space, caches and pins. */
final class Readers {
    private static final String SEARCH = "/" + Churn.INDEX + "/_search";

    /** Each has a word to fill in. */
    private static final List<String> SEARCHES = List.of("""
            {"query": {"has_child": {"type": "answer", "score_mode": "max", "inner_hits": {},
              "query": {"match": {"body": "%s"}}}}, "highlight": {"fields": {"body": {}}}}""", """
            {"query": {"has_parent": {"parent_type": "question", "query": {"match": {"body": "%s"}}}},
             "sort": [{"score": "desc"}]}""", """
            {"query": {"top_children": {"type": "answer", "query": {"match": {"body": "%s"}}}}}""", """
            {"query": {"bool": {"filter": {"range": {"score": {"gte": 30}}}, "must": {"has_child": {"type": "answer",
              "query": {"has_child": {"type": "comment", "query": {"match": {"body": "%s"}}}}}}}}}""", """
            {"size": 0, "query": {"match": {"body": "%s"}}, "aggs": {"tags": {"terms": {"field": "tag"}, "aggs":
              {"answers": {"children": {"type": "answer"}, "aggs": {"score": {"avg": {"field": "score"}}}}}}}}""");

    private final Insistent client;
    private final Random random;

    Readers(ProcessCluster cluster, Random random) {
        this.client = new Insistent(cluster, random);
        this.random = random;
    }

    static String nextPage(JsonNode page) {
        return "{\"scroll\":\"20s\",\"scroll_id\":\"" + page.path("_scroll_id").asText() + "\"}";
    }

    void search() {
        String body = SEARCHES.get(random.nextInt(SEARCHES.size())).formatted("w" + random.nextInt(Churn.WORDS));
        assertThat(client.ok("POST", SEARCH, body).at("/_shards/failed").asInt())
                .isZero();
    }

    /** Reads two pages. Half of the scrolls are then cleared, and the others left to expire. */
    void scroll() {
        JsonNode first = client.ok("POST", SEARCH + "?scroll=20s", "{\"size\":200}");
        Rest.Answer second =
                client.send("POST", "/_search/scroll", nextPage(first)).answer();
        // A restart takes the node's scrolls with it.
        assertThat(second.status()).as(second.text()).isIn(200, 404);
        assertThat(Rest.ids(first)).hasSize(200).noneMatch(Rest.ids(second.json())::contains);
        if (random.nextBoolean()) {
            client.send(
                    "DELETE",
                    "/_search/scroll",
                    "{\"scroll_id\":\"" + first.path("_scroll_id").asText() + "\"}");
        }
    }
}
