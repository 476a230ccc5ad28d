package dev.kindred.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.NodeSpec;
import dev.kindred.testing.processes.ProcessCluster;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A small bulk that rewrites more than the heap, on many shards at once, is applied, and replayed after a kill. */
class LargeUpdatesTest {
    private static final int SHARDS = Integer.getInteger("kindred.shards", 16);
    private static final int DOCUMENTS = Integer.getInteger("kindred.documents", 32);
    private static final int MEGABYTES = Integer.getInteger("kindred.megabytes", 1);
    private static final int UPDATES = Integer.getInteger("kindred.updates", 700);

    @Test
    void theNodeSurvivesAndReplays(@TempDir Path folder) {
        try (ProcessCluster cluster = new ProcessCluster(folder, NodeSpec.combined("lone"))) {
            cluster.listAsMasters();
            NodeProcess node = cluster.startAll().node("lone");
            node.rest().ok("PUT", "/large", """
                    {"settings": {"number_of_shards": %d},
                     "mappings": {"dynamic": false, "properties": {"n": {"type": "long"}}}}""".formatted(SHARDS));
            String source = "{\"n\": -1, \"body\": \"" + "plum and fig".repeat(83_000 * MEGABYTES) + "\"}";
            for (int id = 0; id < DOCUMENTS; id++) {
                node.rest().ok("PUT", "/large/_doc/" + id, source);
            }
            node.rest().ok("POST", "/large/_flush");

            assertThat(update(node, n -> "{\"doc\": {\"n\": " + n + "}}")
                            .path("errors")
                            .asBoolean(true))
                    .isFalse();
            // These change nothing, but each is answered with its whole source until the bulk has returned 64 MB.
            JsonNode returning = update(node, n -> "{\"doc\": {}, \"_source\": [\"n\"]}");
            assertThat(returning.findValues("update"))
                    .filteredOn(item -> !item.has("error"))
                    .hasSizeBetween(64 / MEGABYTES, 2 + 130 / MEGABYTES)
                    .allSatisfy(item -> assertThat(item.at("/get/_source/n").asInt())
                            .isEqualTo(lastUpdateOf(item.path("_id").asInt())));
            node.kill();

            cluster.startAll().awaitGreen();
            for (int id = 0; id < DOCUMENTS; id++) {
                JsonNode found = node.rest(Duration.ofMinutes(3)).ok("GET", "/large/_doc/" + id + "?_source=n");
                assertThat(found.at("/_source/n").asInt()).isEqualTo(lastUpdateOf(id));
                assertThat(found.path("_version").asInt()).isEqualTo(2 + lastUpdateOf(id) / DOCUMENTS);
            }
        }
    }

    private static int lastUpdateOf(int id) {
        return id + (UPDATES - 1 - id) / DOCUMENTS * DOCUMENTS;
    }

    private static JsonNode update(NodeProcess node, IntFunction<String> body) {
        String bulk = IntStream.range(0, UPDATES)
                .mapToObj(n -> "{\"update\": {\"_id\": \"" + n % DOCUMENTS + "\"}}\n" + body.apply(n) + "\n")
                .collect(Collectors.joining());
        return node.rest(Duration.ofMinutes(3))
                .call("POST", "/large/_bulk", bulk)
                .json();
    }
}
