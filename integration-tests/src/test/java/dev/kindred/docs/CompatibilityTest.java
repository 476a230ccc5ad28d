package dev.kindred.docs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.io.Resources;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the server to the manual's table of compatibility: what it refuses, and the hints that it accepts. */
class CompatibilityTest {
    private static final String INDEX = EmbeddedCluster.uniqueName("dialect");
    private static final Rest REST = EmbeddedCluster.lone().rest();

    @BeforeAll
    static void createIndex() {
        REST.ok("PUT", "/" + INDEX, """
                {"settings": {"max_ngram_diff": 3, "max_shingle_diff": 3},
                 "mappings": {"properties": {
                   "text": {"type": "text", "term_vector": "with_positions_offsets", "index_options": "offsets"},
                   "tag": {"type": "keyword", "eager_global_ordinals": true}, "n": {"type": "integer"}}}}""");
        REST.ok("PUT", "/" + INDEX + "/_doc/1?refresh=true", """
                {"text": "green tea", "tag": "drink", "n": 4}""");
    }

    /** Each line has the name that the error must hold, a request, and its body if it has one. */
    static List<String> refusals() throws IOException {
        return Resources.readLines(Resources.getResource("dialect/refused.txt"), UTF_8);
    }

    @ParameterizedTest
    @MethodSource("refusals")
    void whatIsUnsupportedIsRefusedByName(String line) {
        String[] parts = line.replace("INDEX", INDEX).split(" \\| ");
        String[] request = parts[1].split(" ");
        Rest.Answer answer = REST.call(request[0], request[1], parts.length > 2 ? parts[2] : "");
        assertThat(answer.status()).as(answer.text()).isEqualTo(400);
        assertThat(answer.reason()).contains(parts[0]);
    }

    @Test
    void hintsLeaveTheAnswerOfASearchAsItIs() {
        JsonNode plain = REST.search(INDEX, """
                {"query": {"bool": {"must": {"match": {"text": "tea"}}, "filter": {"range": {"n": {"gt": 1}}}}},
                 "highlight": {"fields": {"text": {}}},
                 "aggs": {"tags": {"terms": {"field": "tag"}}}}""");
        JsonNode hinted = REST.ok(
                "POST",
                "/" + INDEX + "/_search?request_cache=true&batched_reduce_size=2&pre_filter_shard_size=1"
                        + "&max_concurrent_shard_requests=1&ccs_minimize_roundtrips=true&ignore_throttled=true",
                """
                {"query": {"bool": {"disable_coord": true, "must": {"match": {"text": "tea"}},
                                    "filter": {"range": {"n": {"gt": 1, "relation": "within"}, "_cache": true}}}},
                 "highlight": {"force_source": true, "fields": {"text": {}}},
                 "aggs": {"tags": {"terms": {"field": "tag", "collect_mode": "depth_first", "execution_hint": "map"}}}}""");

        assertThat(plain.at("/hits/hits/0/highlight/text/0").asText()).isEqualTo("green <em>tea</em>");
        assertThat(hinted.path("hits")).isEqualTo(plain.path("hits"));
        assertThat(hinted.path("aggregations")).isEqualTo(plain.path("aggregations"));
    }
}
