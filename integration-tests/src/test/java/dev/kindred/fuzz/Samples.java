package dev.kindred.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.io.Resources;
import dev.kindred.testing.Rest;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Valid input for each parser. */
final class Samples {
    static final JsonNode DEFINITION = Rest.parse(resource("queries/index.json"));
    static final List<JsonNode> DEFINITIONS = Stream.concat(
                    Stream.of(DEFINITION), lines("fuzz/definitions.ndjson").stream())
            .toList();
    static final String DOCUMENTS = resource("queries/documents.ndjson");
    static final List<JsonNode> QUERIES = lines("queries/answers.ndjson").stream()
            .map(recorded -> recorded.get("search"))
            .toList();
    static final List<JsonNode> SEARCHES = lines("fuzz/searches.ndjson");
    /** Each is an array of the lines of a bulk. */
    static final List<JsonNode> BULKS = lines("fuzz/writes.ndjson");

    static final List<String> SCRIPTS = List.of(
            "ctx._source.kind = ctx._type + ':' + 1; ctx._id = \"a\" + ctx._source['votes']; ctx._routing = ctx._id;",
            "ctx._source.origin.x = ctx._source.votes + 1.5 + -2; ctx._source.tags = null; ctx._source.b = true");
    static final List<String> FILES = List.of(
            "Stock\nid;price;day;note\n007;1.234,50;23.04.2025;\"a;\"\"b\"\n8;2,25;2025-04-03T10:00Z;\n",
            "\uFEFFid\tsold\tday\r\n1\ttrue\t12/31/2024 10:00\r\n\r\n2\tn/a\t01/02/2025 11:30\r\nTotal\t3\t",
            "{\"id\": \"007\", \"price\": 1.50}\n{\"id\": 8, \"a\": [{}]}\n",
            "[{\"id\": 1, \"day\": \"2025-04-03\"}, {\"id\": 2e3}]");

    private Samples() {}

    static String toLines(JsonNode bulk) {
        return bulk.valueStream().map(line -> line + "\n").collect(Collectors.joining());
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
