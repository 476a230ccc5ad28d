package dev.kindred.search;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Splitter;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Plays the scripts in {@code field-types}, each on an index of its own. A line is a request, in JSON with single quotes.
 * The next may be its answer: after {@code =} that of OpenSearch 3.9, and after {@code !} one where Kindred differs or
 * where the words of a refusal matter. A request without an answer must succeed.
 *
 * <p>With {@code -Dkindred.opensearch.url}, it first records the {@code =} lines anew.
 */
class FieldTypesTest {
    private static final Path SCRIPTS = Path.of("src/test/resources/field-types");
    private static final double TOLERANCE = 1e-6;

    @ParameterizedTest
    @ValueSource(strings = {"strings", "flat", "unsigned", "ranges", "geo", "joins"})
    void answersAsTheScriptSays(String script) throws IOException {
        String peer = System.getProperty("kindred.opensearch.url");
        if (peer != null) {
            record(new Rest(peer), SCRIPTS.resolve(script + ".txt"));
        }
        // These have several shards, whose sort keys and partial aggregations then pass between nodes.
        play(List.of("unsigned", "geo").contains(script) ? EmbeddedCluster.trio() : EmbeddedCluster.lone(), script);
    }

    /** OpenSearch refuses this script's mapping, so nothing in it is recorded. */
    @Test
    void rarerOptionsAndExtremeValuesWork() throws IOException {
        play(EmbeddedCluster.lone(), "options");
    }

    private static void play(EmbeddedCluster cluster, String script) throws IOException {
        Path file = SCRIPTS.resolve(script + ".txt");
        Rest rest = cluster.rest();
        String index = EmbeddedCluster.uniqueName(script);
        List<String> lines = Files.readAllLines(file);
        List<String> wrong = new ArrayList<>();
        for (int i = 0; i < lines.size(); i++) {
            if (isRequest(lines.get(i))) {
                String next = i + 1 < lines.size() ? lines.get(i + 1) : "";
                String expected = next.startsWith("=") || next.startsWith("!") ? next.substring(2) : "";
                Rest.Answer answer = send(rest, index, lines.get(i));
                String actual = summary(answer, index, lines.get(i));
                if (!agrees(expected, actual, answer)) {
                    wrong.add(lines.get(i) + "\n  expected " + expected + "\n  but got  "
                            + (answer.status() < 400 ? actual : answer.status() + " " + answer.reason()) + "\n");
                }
            }
        }
        rest.ok("DELETE", "/" + index);

        assertThat(wrong).isEmpty();
    }

    private static void record(Rest peer, Path file) throws IOException {
        String index = EmbeddedCluster.uniqueName("recorded");
        List<String> lines = Files.readAllLines(file).stream()
                .filter(line -> !line.startsWith("="))
                .toList();
        List<String> recorded = new ArrayList<>();
        for (int i = 0; i < lines.size(); i++) {
            recorded.add(lines.get(i));
            if (isRequest(lines.get(i))
                    && (i + 1 == lines.size() || !lines.get(i + 1).startsWith("!"))) {
                String answer = summary(send(peer, index, lines.get(i)), index, lines.get(i));
                if (!answer.isEmpty()) {
                    recorded.add("= " + answer);
                }
            }
        }
        peer.ok("DELETE", "/" + index);
        Files.write(file, recorded);
    }

    private static boolean isRequest(String line) {
        return !line.isEmpty() && Character.isLetter(line.charAt(0));
    }

    private static Rest.Answer send(Rest rest, String index, String request) {
        List<String> parts = Splitter.on(' ')
                .limit(3)
                .splitToList(request.replace("SEARCH", "POST /INDEX/_search").replace("INDEX", index));
        return parts.size() == 2
                ? rest.call(parts.get(0), parts.get(1))
                : rest.call(parts.get(0), parts.get(1), TestIndex.json(parts.get(2)));
    }

    /** What is compared of an answer: the status of a failure, nothing of a write, and what a search found. */
    private static String summary(Rest.Answer answer, String index, String request) {
        if (answer.status() >= 400) {
            return Integer.toString(answer.status());
        }
        if (request.startsWith("PUT") || request.endsWith("_refresh")) {
            return "";
        }
        ObjectNode json = (ObjectNode) answer.json();
        if (json.has("hits")) {
            List<JsonNode> hits = new ArrayList<>();
            for (JsonNode hit : json.at("/hits/hits")) {
                hits.add(
                        hit.has("sort")
                                ? ((ObjectNode) hit).retain("_id", "sort", "fields")
                                : ((ObjectNode) hit).retain("_id", "_score", "fields", "highlight"));
            }
            if (!request.contains("'sort'")) {
                hits.sort(Comparator.comparing(hit -> hit.get("_id").asText()));
            }
            json.retain("aggregations").putArray("hits").addAll(hits);
        }
        return json.toString().replace(index, "INDEX").replace('"', '\'');
    }

    private static boolean agrees(String expected, String actual, Rest.Answer answer) {
        if (expected.startsWith("{") && actual.startsWith("{")) {
            return TestIndex.tree(expected).equals(FieldTypesTest::compareScalars, TestIndex.tree(actual));
        }
        int space = expected.indexOf(' ');
        return space < 0
                ? expected.equals(actual)
                : expected.substring(0, space).equals(actual)
                        && answer.reason().contains(expected.substring(space + 1));
    }

    private static int compareScalars(JsonNode left, JsonNode right) {
        boolean close = left.isFloatingPointNumber()
                && right.isFloatingPointNumber()
                && Math.abs(left.doubleValue() - right.doubleValue()) <= TOLERANCE * Math.abs(left.doubleValue());
        return close || left.equals(right) ? 0 : 1;
    }
}
