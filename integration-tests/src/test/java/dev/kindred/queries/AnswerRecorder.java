package dev.kindred.queries;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.testing.Rest;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/**
 * Asks an OpenSearch for the answers that {@link RecordedAnswersTest} expects, and writes them again. It runs only when
 * it is named. On that server it creates one index with a new name, and deletes it afterwards.
 */
class AnswerRecorder {
    private static final String URL_PROPERTY = "kindred.opensearch.url";
    private static final Path FOLDER = Path.of("src/test/resources/queries");

    /** Scores are compared to four digits, so six are enough to keep. */
    private static final MathContext SCORE_DIGITS = new MathContext(6);

    private static final ObjectWriter ONE_LINE =
            Rest.JSON.writer(new DefaultPrettyPrinter(Separators.createDefaultInstance()
                            .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
                            .withObjectEntrySpacing(Separators.Spacing.AFTER)
                            .withArrayValueSpacing(Separators.Spacing.AFTER)
                            .withObjectEmptySeparator("")
                            .withArrayEmptySeparator(""))
                    .withObjectIndenter(DefaultPrettyPrinter.NopIndenter.instance)
                    .withArrayIndenter(DefaultPrettyPrinter.NopIndenter.instance));

    @Test
    void record() throws IOException {
        String url = System.getProperty(URL_PROPERTY, "");
        assertThat(url)
                .as("-D%s must give the URL of an OpenSearch", URL_PROPERTY)
                .isNotEmpty();
        Rest server = new Rest(url.replaceFirst("/$", ""));
        assertThat(server.ok("GET", "/").path("version").has("kindred_version"))
                .withFailMessage("%s is a Kindred, which must not record the answers that it is tested against", url)
                .isFalse();

        String index = "kindred-recording-" + UUID.randomUUID();
        server.ok("PUT", "/" + index, Files.readString(FOLDER.resolve("index.json")));
        try {
            server.ok(
                    "POST", "/" + index + "/_bulk?refresh=true", Files.readString(FOLDER.resolve("documents.ndjson")));
            checkRefusals(server, index);
            recordAnswers(server, index);
        } finally {
            server.ok("DELETE", "/" + index);
        }
    }

    /** OpenSearch answers some bad searches with a 500, where Kindred gives a 400. */
    private static void checkRefusals(Rest server, String index) throws IOException {
        assertThat(Files.readAllLines(FOLDER.resolve("refusals.ndjson")))
                .allSatisfy(search -> assertThat(server.call("POST", "/" + index + "/_search", search)
                                .status())
                        .isIn(400, 500));
    }

    private static void recordAnswers(Rest server, String index) throws IOException {
        Path file = FOLDER.resolve("answers.ndjson");
        List<String> lines = new ArrayList<>();
        for (String line : Files.readAllLines(file)) {
            JsonNode search = Rest.parse(line).required("search");
            lines.add(toLine(search, server.search(index, search.toString())));
        }
        Files.write(file, lines);
    }

    /** Hits and names are sorted, so that recording the same answers again changes no line. */
    private static String toLine(JsonNode search, JsonNode answer) throws JsonProcessingException {
        ObjectNode line = Rest.JSON.createObjectNode().set("search", search);
        ObjectNode scores = line.putObject("scores");
        List<JsonNode> hits = answer.at("/hits/hits")
                .valueStream()
                .sorted(Comparator.comparing(hit -> hit.get("_id").asText()))
                .toList();
        for (JsonNode hit : hits) {
            String id = hit.get("_id").asText();
            scores.put(
                    id,
                    new BigDecimal(hit.get("_score").asDouble())
                            .round(SCORE_DIGITS)
                            .doubleValue());
            if (hit.has("highlight")) {
                line.withObjectProperty("highlight").set(id, hit.get("highlight"));
            }
            if (hit.has("matched_queries")) {
                ArrayNode names = line.withObjectProperty("matched_queries").putArray(id);
                hit.get("matched_queries")
                        .valueStream()
                        .map(JsonNode::asText)
                        .sorted()
                        .forEach(names::add);
            }
        }
        return ONE_LINE.writeValueAsString(line);
    }
}
