package dev.kindred.queries;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.io.IOException;
import java.io.InputStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs searches whose answers were recorded from OpenSearch 3.9, over the eight documents in {@code queries/}. Each line
 * of {@code answers.ndjson} is a search with the scores, highlights and matched names of its hits; each line of
 * {@code refusals.ndjson} is a search that OpenSearch refuses. {@link AnswerRecorder} records them again.
 */
class RecordedAnswersTest {
    private static final Rest REST = EmbeddedCluster.lone().rest();
    private static final String INDEX = EmbeddedCluster.uniqueName("recorded");

    @BeforeAll
    static void load() throws IOException {
        REST.ok("PUT", "/" + INDEX, resource("index.json"));
        REST.ok("POST", "/" + INDEX + "/_bulk?refresh=true", resource("documents.ndjson"));
    }

    @AfterAll
    static void drop() {
        REST.ok("DELETE", "/" + INDEX);
    }

    static Stream<String> answers() throws IOException {
        return resource("answers.ndjson").lines();
    }

    static Stream<String> refusals() throws IOException {
        return resource("refusals.ndjson").lines();
    }

    @ParameterizedTest
    @MethodSource("answers")
    void answersAlike(String line) {
        JsonNode recorded = Rest.parse(line);

        JsonNode answer = REST.search(INDEX, recorded.get("search").toString());

        assertThat(Rest.ids(answer)).as(line).containsExactlyInAnyOrderElementsOf(recorded.get("scores")::fieldNames);
        for (JsonNode hit : answer.at("/hits/hits")) {
            String id = hit.get("_id").asText();
            double score = recorded.get("scores").get(id).asDouble();
            assertThat(hit.get("_score").asDouble()).as(line).isCloseTo(score, within(1e-4 * score + 1e-12));
            assertThat(hit.path("highlight"))
                    .as(line)
                    .isEqualTo(recorded.path("highlight").path(id));
            assertThat(hit.path("matched_queries"))
                    .as(line)
                    .containsExactlyInAnyOrderElementsOf(
                            recorded.path("matched_queries").path(id));
        }
    }

    @ParameterizedTest
    @MethodSource("refusals")
    void refusesAlike(String search) {
        Rest.Answer answer = REST.call("POST", "/" + INDEX + "/_search", search);

        assertThat(answer.status()).as("%s: %s", search, answer.text()).isEqualTo(400);
    }

    private static String resource(String name) throws IOException {
        try (InputStream input = requireNonNull(RecordedAnswersTest.class.getResourceAsStream("/queries/" + name))) {
            return new String(input.readAllBytes(), UTF_8);
        }
    }
}
