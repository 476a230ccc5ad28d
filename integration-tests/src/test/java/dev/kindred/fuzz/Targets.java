package dev.kindred.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.io.Resources;
import dev.kindred.testing.Commands;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;

/** The parsers that Kindred has of its own, each reached through a whole node. None may end in an internal error. */
final class Targets {
    private static final String SCRIPT =
            "ctx._source.kind = ctx._type + ':' + 1; ctx._id = \"a\" + ctx._source['votes']; ctx._routing = ctx._id;";
    private static final String TABLE =
            "Stock\nid;price;day;note\n007;1.234,50;23.04.2025;\"a;\"\"b\"\n8;2,25;2025-04-03T10:00Z;\n";
    private static final String LINES = "{\"id\": \"007\", \"price\": 1.50}\n{\"id\": 8, \"a\": [{}]}\n";

    private final EmbeddedCluster cluster;
    private final Rest rest;
    private final List<JsonNode> queries = lines("queries/answers.ndjson").stream()
            .map(recorded -> recorded.get("search"))
            .toList();
    private final List<JsonNode> searches = lines("fuzz/searches.ndjson");
    private final List<JsonNode> writes = lines("fuzz/writes.ndjson");
    private final JsonNode definition = Rest.parse(resource("queries/index.json"));

    enum Target {
        QUERY,
        SEARCH,
        BULK,
        MAPPING,
        SCRIPT,
        LOADER
    }

    Targets(EmbeddedCluster cluster) {
        this.cluster = cluster;
        this.rest = cluster.rest();
        for (String index : List.of("/fuzz", "/fuzz-written")) {
            rest.ok("PUT", index, definition.toString());
            rest.ok("POST", index + "/_bulk?refresh=true", resource("queries/documents.ndjson"));
        }
    }

    void tryOnce(Target target, Mutator mutator) throws IOException {
        switch (target) {
            case QUERY -> send("POST", "/fuzz/_search", mutator.mutate(queries).toString());
            case SEARCH ->
                send("POST", "/fuzz/_search", mutator.mutate(searches).toString());
            case BULK -> {
                String bulk = mutator.mutate(writes)
                        .valueStream()
                        .map(line -> line + "\n")
                        .collect(Collectors.joining());
                send("POST", "/fuzz-written/_bulk", mutator.below(4) == 0 ? mutator.mutate(bulk) : bulk);
            }
            case MAPPING -> define(mutator.mutate(List.of(definition)));
            case SCRIPT -> {
                ObjectNode reindex = (ObjectNode) Rest.parse(
                        "{\"source\": {\"index\": \"fuzz\"}, \"dest\": {\"index\": \"fuzz-copy\"}, \"max_docs\": 1}");
                send(
                        "POST",
                        "/_reindex",
                        reindex.put("script", mutator.mutate(SCRIPT)).toString());
            }
            case LOADER -> load(mutator.mutate(mutator.oneOf(List.of(TABLE, LINES))));
        }
    }

    /** A definition that is accepted must give an index that takes documents, or refuses them properly. */
    private void define(JsonNode mutated) {
        if (send("PUT", "/fuzz-defined", mutated.toString()).status() == 200) {
            send("POST", "/fuzz-defined/_bulk?refresh=true", resource("queries/documents.ndjson"));
            send("GET", "/fuzz-defined", "");
            rest.ok("DELETE", "/fuzz-defined");
        }
    }

    private void load(String text) throws IOException {
        Path file = Files.write(Files.createTempFile("kindred-fuzz", null), text.getBytes(UTF_8));
        try {
            Commands.Result result =
                    Commands.against(cluster.grpcAddress(0), "load", "fuzz-loaded", file, "--id", "id");
            assertThat(result.err()).as(text).doesNotContain("Exception", "java.");
        } finally {
            Files.delete(file);
        }
    }

    private Rest.Answer send(String method, String path, String body) {
        Rest.Answer answer = rest.call(method, path, body);
        assertThat(answer.status())
                .as("%s %s %s gave %s", method, path, body, answer.text())
                .isLessThan(500);
        assertThat(answer.json().findValuesAsText("type"))
                .as("%s %s %s gave %s", method, path, body, answer.text())
                .doesNotContain("exception", "unavailable_shards_exception");
        return answer;
    }

    private static List<JsonNode> lines(String name) {
        return resource(name).lines().map(Rest::parse).toList();
    }

    private static String resource(String name) {
        try {
            return Resources.toString(Resources.getResource(name), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
